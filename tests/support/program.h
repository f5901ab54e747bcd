#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace macirq::test {

const char* program_under_test();
bool is_sanitized();

struct Finished {
  int status;
  std::string out;
  std::string err;
};

/// A temporary folder in which to run programs as a user would.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  std::string path(const std::string& name) const { return (root_ / "work" / name).string(); }
  void write(const std::string& name, const std::string& content) const;
  std::string read(const std::string& name) const;
  std::vector<std::string> names() const;

  /// The status is 127 if there is no such program.
  Finished run(std::vector<std::string> command) const;
  Finished macirq(std::vector<std::string> arguments) const;

 private:
  std::filesystem::path root_;
};

}  // namespace macirq::test
