#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <sys/types.h>

#include "tb/host/progress.h"

namespace macirq::tb {

/// Another program, started with no shell between. It runs while the caller goes on.
class Process {
 public:
  struct Ended {
    bool found;  ///< whether there was such a program
    bool ok;
    std::string output;  ///< standard output and standard error
  };

  /// Standard output goes to the file `product`, if one is given.
  Process(std::vector<std::string> command, const std::filesystem::path& folder,
          const std::filesystem::path& product = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  Ended wait(Progress* progress = nullptr);

 private:
  pid_t process_ = 0;
  int pipe_ = -1;
};

}  // namespace macirq::tb
