#pragma once

#include <stdexcept>

#include "tb/host/files.h"
#include "tests/support/program.h"

namespace macirq::test {

inline const std::vector<std::string> via_files = {"via6522.sv", "via6522_control.sv",
                                                   "via6522_shifter.sv", "via6522_timer1.sv",
                                                   "via6522_timer2.sv"};
inline const std::vector<std::string> sampler_files = {"nubus_sampler.sv", "nubus_slave.sv"};

struct RtlEdit {
  std::string file;
  std::string right;
  std::string wrong;
};

/// Files of rtl/ in a temporary folder, with edits made in order.
class RtlCopy : public Folder {
 public:
  /// Throws unless the text of each edit stands exactly once in its file.
  explicit RtlCopy(const std::vector<std::string>& files, const std::vector<RtlEdit>& edits = {}) {
    for (const std::string& file : files)
      write(file, tb::read_file(MACIRQ_SOURCE_DIR "/rtl/" + file, 1));
    for (const RtlEdit& edit : edits) {
      std::string text = read(edit.file);
      const std::size_t at = text.find(edit.right);
      if (at == std::string::npos || at != text.rfind(edit.right))
        throw std::runtime_error(edit.file + " does not have exactly one " + edit.right);
      write(edit.file, text.replace(at, edit.right.size(), edit.wrong));
    }
  }

  /// The paths, as --set takes a list.
  std::string list() const {
    std::string all;
    for (const std::string& name : names()) all += (all.empty() ? "" : ",") + path(name);
    return all;
  }
};

}  // namespace macirq::test
