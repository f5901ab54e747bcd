#pragma once

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/programs/containers.h"
#include "tests/support/tools.h"

namespace macirq::test {

/// Builds 68k programs in a folder and runs them there, as a user would. It skips the test if there
/// is no cross compiler.
class Workshop : public testing::Test {
 protected:
  using Json = nlohmann::json;
  using Words = std::vector<std::string>;

  /// A machine for each processor whose frames and trap tables differ.
  static inline const Words both_machines = {"plus", "macii"};
  /// Runs the file "code" as the program "mine". Further keys of the program may follow.
  static inline const std::string one_program =
      "duration = '200ms'\n[[program]]\nname = 'mine'\nfile = 'code'\n";

  /// An application that shares the processor with it.
  static inline const std::string neighbour =
      "[[app]]\nname = 'other'\nbackground = true\nsleep = 0\nwork = '2ms'\n";

  void SetUp() override;

  /// Links the ELF file "code" at 1 MB. Later arguments win over that.
  void compile(const Words& arguments) const;
  /// The source begins at the entry `start`, and may use the macros of prelude.s.
  void assemble(const std::string& source, const Words& arguments = {}) const;
  /// The bytes of position-independent code.
  std::string raw_code(const std::string& source) const;

  /// The code in these is position-independent too.
  struct Application {
    std::string main;
    std::vector<ForkItem> resources{};
    std::string second_segment{};  ///< whose entry is at 42(a5)
    std::size_t flags = 0x1080;    ///< of its 'SIZE': it may run in the background
    std::size_t partition = 128 << 10;
    std::size_t globals = 512;
  };
  void write_application(const Application& application, const std::string& file = "code") const;
  /// Writes "code" as a file with one 'INIT'.
  void write_init(const std::string& source, std::vector<ForkItem> resources = {}) const;

  Finished macirq_run(const std::string& toml, const Words& options = {}) const;
  /// The JSON result. The exit status must go with its violations.
  Json result_of(const std::string& toml, const Words& options = {}) const;
  Json result_on(const std::string& machine, const std::string& toml = one_program) const {
    return result_of(toml, {"--machine", machine});
  }
  /// The source passes its own checks on each machine, breaks no rule, and comes to its end.
  void expect_to_hold(const std::string& source, const Words& machines = both_machines,
                      const std::string& toml = one_program) const;

  /// The same for the file "code" as it stands. Returns the last result.
  Json expect_file_to_hold(const Words& machines = both_machines,
                           const std::string& toml = one_program) const;
  Words rules_broken(const std::string& toml = one_program) const {
    return each(result_of(toml).at("violations"), "rule");
  }

  static std::string text(const Json& value) { return value.get<std::string>(); }
  static std::int64_t whole(const Json& value) { return value.get<std::int64_t>(); }
  /// That field of each item.
  static Words each(const Json& list, const std::string& field);

  Folder folder;
};

}  // namespace macirq::test
