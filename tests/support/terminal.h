#pragma once

#include <gmock/gmock.h>

#include "tb/trace/dump_format.h"
#include "tests/support/results.h"
#include "tests/support/tools.h"
#include "tests/support/vcd.h"

namespace macirq::test {

/// Names that are markup, a formula and a quotation.
inline const std::vector<std::string> awkward_names = {"<script>", "=1+1", "a \"b\" c"};
inline const std::string awkward_scenario = R"(
  duration = "100ms"
  mouse.moving = true
  card = [{name = "<script>", period = "1.013ms", deadline = "100us"}]
  vbl = [{name = "=1+1"}, {name = 'a "b" c'}])";

/// A folder in which to give commands and read what they wrote.
class AtTheTerminal : public testing::Test, public Folder {
 protected:
  /// In which `macirq` is the program under test.
  Finished shell(const std::string& script) const {
    return run({"sh", "-c", "PATH=\"$(dirname \"$0\"):$PATH\"; " + script, program_under_test()});
  }
  void expect_status(int status, const std::string& script) const {
    const Finished done = shell(script);
    EXPECT_EQ(done.status, status) << script << '\n' << done.err;
  }
  tb::Json json(const std::string& name) const { return tb::Json::parse(read(name)); }
  auto waveform(const std::string& name) const { return read_vcd(read(name)); }
};

}  // namespace macirq::test
