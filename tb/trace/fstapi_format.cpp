// FST by GTKWave's library, which comes with Verilator up to 5.046.
#include <cerrno>
#include <fstream>
#include <system_error>

#include <fstapi.h>
#include <unistd.h>
#include <zlib.h>

#include "tb/trace/dump_format.h"

// The build puts this in the place of zlib's call. The library asks for the slowest level, which
// took a quarter of a traced run.
extern "C" int macirq_compress_quickly(Bytef* to, uLongf* room, const Bytef* from, uLong size,
                                       int /*level*/) {
  return compress2(to, room, from, size, Z_BEST_SPEED);
}

namespace macirq::tb {

namespace {

class FstFormat : public DumpFormat {
 public:
  explicit FstFormat(const std::string& path)
      : path_(path), writer_(fstWriterCreate(path.c_str(), 1)) {
    if (writer_ == nullptr) fail();
    unlink((path + ".hier").c_str());  // the library's scratch file, which it keeps open
    fstWriterSetPackType(writer_, FST_WR_PT_LZ4);
    fstWriterSetTimescaleFromString(writer_, "1ns");
    fstWriterSetVersion(writer_, "macirq");
    fstWriterSetDate(writer_, "");
  }

  void enter_scope(const std::string& name) override {
    fstWriterSetScope(writer_, FST_ST_VCD_MODULE, name.c_str(), nullptr);
  }
  void leave_scope() override { fstWriterSetUpscope(writer_); }
  void declare(const Variable& variable) override {
    const std::string name =
        variable.width > 1 ? variable.name + " " + variable.range() : variable.name;
    fstWriterCreateVar(writer_,
                       variable.width == Variable::text ? FST_VT_GEN_STRING : FST_VT_VCD_WIRE,
                       FST_VD_IMPLICIT, variable.width, name.c_str(), 0);
  }

  void stamp(Nanoseconds now) override {
    if (held_ > most_held) {
      fstWriterFlushContext(writer_);
      held_ = 0;
    }
    end_ = static_cast<std::uint64_t>(now.count());
    fstWriterEmitTimeChange(writer_, end_);
  }

  void change_bits(Handle variable, const std::string& digits) override {
    fstWriterEmitValueChange(writer_, raw(variable) + 1, digits.data());
    held_ += digits.size() + overhead;
  }
  void change_text(Handle variable, const std::string& text) override {
    fstWriterEmitVariableLengthValueChange(writer_, raw(variable) + 1, text.data(),
                                           static_cast<std::uint32_t>(text.size()));
    held_ += text.size() + overhead;
  }

  // The library ignores errors, so the file is read back: what it writes last is needed to open it.
  void close(const std::string& remark) override {
    if (!remark.empty()) fstWriterSetComment(writer_, remark.c_str());
    fstWriterClose(writer_);
    auto* reader = fstReaderOpen(path_.c_str());
    const bool is_whole = reader != nullptr && fstReaderGetEndTime(reader) == end_;
    fstReaderClose(reader);
    if (is_whole) return;
    errno = 0;
    std::ofstream(path_, std::ios::app) << std::string(1 << 16, ' ');  // to learn the cause
    fail();
  }

 private:
  // Left to itself, the library holds 128 MB of changes before it writes any.
  static constexpr std::size_t most_held = 2 << 20;
  static constexpr std::size_t overhead = 5;

  [[noreturn]] static void fail() {
    throw std::system_error(errno != 0 ? errno : EIO, std::generic_category(),
                            "cannot write the trace");
  }

  std::string path_;
  decltype(fstWriterCreate("", 0)) writer_;  // its type differs between releases
  std::size_t held_ = 0;
  std::uint64_t end_ = 0;
};

}  // namespace

FstSupport fst_support() { return FstSupport::whole; }

std::unique_ptr<DumpFormat> open_fst(const std::string& path) {
  return std::make_unique<FstFormat>(path);
}

}  // namespace macirq::tb
