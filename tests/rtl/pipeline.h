// For tests that give the program some RTL, as a user would.
#pragma once

#include <sstream>

#include <gmock/gmock.h>

#include "tests/support/tools.h"
#include "tests/support/verdicts.h"

namespace macirq::test {

inline const std::string encoder_ports =
    "input clk_i, rst_ni, via1_irq_ni, via2_irq_ni, scc_irq_ni, nmi_ni, output [2:0] ipl_no";

inline std::string logic_with(const std::string& scc_level) {
  return "assign ipl_no = ~(!nmi_ni ? 3'd7 : !scc_irq_ni ? " + scc_level +
         " : !via2_irq_ni ? 3'd2 : {2'b0, !via1_irq_ni});\n";
}

// The body begins on line 2.
inline std::string module_of(const std::string& body, const std::string& head = "enc",
                             const std::string& ports = encoder_ports) {
  return "module " + head + " (" + ports + ");\n" + body + "endmodule\n";
}

inline std::string encoder_with(const std::string& line_2 = "") {
  return module_of(line_2 + "\n" + logic_with("3'd4"));
}

class Pipeline : public NeedsVerilator {
 protected:
  using Words = std::vector<std::string>;

  /// Runs encoder.levels, with variables added to the environment.
  Finished check(const Words& options, Words command = {}) const {
    command.insert(command.begin(), "env");
    command.insert(command.end(), {program_under_test(), "validate", "--only", "encoder.levels"});
    command.insert(command.end(), options.begin(), options.end());
    return folder.run(command);
  }

  Finished check_source(const std::string& source, const std::string& name = "enc.sv") const {
    folder.write(name, source);
    return check({"--set", "rtl.encoder=" + name});
  }

  /// Lines are wrapped for the terminal, so `pattern` sees each run of white space as a space.
  static void expect(const Finished& run, int status, const std::string& pattern) {
    EXPECT_EQ(run.status, status) << run.out << run.err;
    std::string text;
    std::istringstream words(status == 2 ? run.err : run.out + run.err);
    for (std::string word; words >> word;) text += word + " ";
    EXPECT_THAT(text, testing::ContainsRegex(pattern));
  }
  static void expect_pass(const Finished& run) { expect(run, 0, "1 passed"); }
  static void expect_scc_at(int level, const Finished& run) {
    expect(run, 1, "SCC asking. Saw level " + std::to_string(level));
  }

  Folder folder;
};

}  // namespace macirq::test
