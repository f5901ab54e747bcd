// Saying what is known, what is missing, and what is not to be run.
#include <gmock/gmock.h>

#include "tests/support/program.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

// Both VIAs' clocks fail.
const std::string slow_vias = "via.clock = '391.68kHz'\n";

std::string waiver(const std::string& check) {
  return "[[waiver]]\ncheck = '" + check + "'\nreason = 'known & <meant>'\n";
}

std::vector<std::string> statuses(const Finished& run) {
  const tb::Json result = tb::Json::parse(run.out);
  std::vector<std::string> all;
  for (const tb::Json& check : result["checks"])
    all.push_back(check["name"].get<std::string>() + " " + check["status"].get<std::string>());
  return all;
}

Finished validated(const std::string& toml, std::vector<std::string> options) {
  const Folder folder;
  folder.write("s.toml", toml);
  options.insert(options.begin(), {"validate", "s.toml", "--json", "-"});
  return folder.macirq(options);
}

TEST(Waiver, ItsCheckRunsShowsAsWaivedAndFailsNothing) {
  const Folder folder;
  folder.write("s.toml", slow_vias + waiver("via?.clock"));
  const Finished run = folder.macirq(
      {"validate", "s.toml", "--only", "via?.clock", "--junit", "j.xml", "--html", "v.html"});
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.out, AllOf(HasSubstr("waived via1.clock"), HasSubstr("known & <meant>"),
                             HasSubstr("391.7"), HasSubstr("0 failed, 0 skipped, 2 waived")));
  EXPECT_EQ(run.err, "");
  EXPECT_THAT(folder.read("j.xml"),
              AllOf(HasSubstr("failures=\"0\""), HasSubstr("waived: known &#38; &#60;meant&#62;")));
  EXPECT_THAT(folder.read("v.html"), HasSubstr("known &#38; &#60;meant&#62;"));
}

TEST(Waiver, LeavesOtherFailuresAlone) {
  const Finished run = validated(slow_vias + waiver("via1.clock"), {"--only", "via?.clock"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(statuses(run), ElementsAre("via1.clock waived", "via2.clock fail"));
  EXPECT_EQ(validated(slow_vias + waiver("via1.clock"),
                      {"--only", "via?.clock", "--set", "waiver.via2.clock.reason=too"})
                .status,
            0);
}

TEST(Waiver, IsReportedIfItMatchesNothingOrItsCheckPasses) {
  const Finished run = validated(waiver("via1.rases") + waiver("via1.clock") + waiver("via2.clock"),
                                 {"--only", "via1.clock"});
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.err, AllOf(HasSubstr("'via1.rases' matches no check"), HasSubstr("via1.races"),
                             HasSubstr("'via1.clock' is not needed")));
  EXPECT_EQ(tb::Json::parse(run.out)["warnings"].size(), 2) << "via2.clock was not run";
}

TEST(Waiver, NeedsAReason) {
  const Finished run = validated("[[waiver]]\ncheck = 'via1.races'", {});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.err, AllOf(HasSubstr("s.toml:1"), HasSubstr("needs a 'reason'")));
}

TEST(Validate, SkipIsTheOppositeOfOnly) {
  EXPECT_THAT(statuses(validated("", {"--only", "via?.clock", "--skip", "via2"})),
              ElementsAre("via1.clock pass"));
  EXPECT_THAT(validated("", {"--skip", "rases"}).err, HasSubstr("no check has such a name"));
  EXPECT_EQ(validated("", {"--skip", "*"}).status, 2);
}

TEST(Validate, FailFastSkipsAllAfterTheFirstFailure) {
  EXPECT_THAT(
      statuses(validated(slow_vias, {"--only", "via?.clock,via?.ports", "--fail-fast"})),
      ElementsAre("via1.ports pass", "via1.clock fail", "via2.ports skip", "via2.clock skip"));
}

TEST(Validate, ABoardMayHaveNoSwitch) {
  for (const std::string machine : {"plus", "macii"}) {
    const tb::Json checks =
        verdicts({"machine=" + machine, "irq.nmi=none"}, {"encoder", "interrupts"});
    EXPECT_THAT(failures(checks), testing::IsEmpty()) << machine;
    EXPECT_THAT(with_status(checks, "skip"),
                testing::Contains(HasSubstr("nmi_edge: this board has no")));
  }
}

}  // namespace
}  // namespace macirq::test
