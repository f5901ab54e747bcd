// For a build without Verilator's files.
#include <stdexcept>

#include "tb/trace/dump_format.h"

namespace macirq::tb {

FstSupport fst_support() { return FstSupport::none; }

std::unique_ptr<DumpFormat> open_fst(const std::string& /*path*/) {
  throw std::logic_error("this build cannot write FST");
}

}  // namespace macirq::tb
