// Each kind of page, as headless Chromium has parsed it.
#include <fmt/format.h>
#include <unistd.h>

#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Pages : public AtTheTerminal {
 protected:
  void SetUp() override {
    if (!is_on_path("chromium")) GTEST_SKIP() << "chromium is not on the PATH";
  }

  Finished browse() const {
    return shell(
        fmt::format("chromium --headless --disable-gpu --disable-quic --no-first-run "
                    "--disable-background-networking "
                    "--disable-component-update --disable-sync --disable-dev-shm-usage "
                    "--user-data-dir=profile --enable-logging=stderr {} --dump-dom page.html",
                    geteuid() == 0 ? "--no-sandbox" : ""));
  }

  std::string page() const {
    const Finished seen = browse();
    EXPECT_THAT(seen.err, Not(HasSubstr("CONSOLE")));
    EXPECT_THAT(seen.out,
                AllOf(HasSubstr("</html>"), Not(HasSubstr("<script")), Not(HasSubstr("://")),
                      Not(testing::ContainsRegex("[\" ,]-?(nan|inf)[\" ,]"))));
    return seen.out;
  }

  static std::string in_us(const tb::Json& nanoseconds, int decimals = 1) {
    return fmt::format("{:.{}f}", nanoseconds.get<double>() / 1000, decimals);
  }
};

TEST_F(Pages, TheConsoleWouldShowAFaultOrARequest) {
  expect_status(0, "macirq run --html page.html");
  write("page.html", read("page.html") + "<img src='other.png'>");
  EXPECT_THAT(browse().err, HasSubstr("CONSOLE"));
}

TEST_F(Pages, OfARunShowsTheTailTheWorstRequestAndOrigins) {
  write("s.toml", awkward_scenario);
  expect_status(1,
                "macirq run s.toml --set 'budget.<script>.max=1us' --html page.html --json r.json");
  const tb::Json card = json("r.json")["sources"]["<script>"];
  EXPECT_THAT(page(), AllOf(HasSubstr("<h3>&lt;script&gt;</h3>"), HasSubstr("<h3>=1+1</h3>"),
                            HasSubstr("<h3>a \"b\" c</h3>"), HasSubstr(">deadline 100 µs<"),
                            HasSubstr("waited " + in_us(card["latency_ns"]["max"])),
                            HasSubstr("cursor " + in_us(card["worst"]["causes"][0]["ns"]) + " µs"),
                            HasSubstr(" requests</title>"), HasSubstr(">broken<"),
                            testing::ContainsRegex("cost.cursor_setup<[^\n]*>fitted<"),
                            HasSubstr(">s.toml:4<")));
}

TEST_F(Pages, OfTheCursorStacksThePhasesBesideApplesFigures) {
  expect_status(0, "macirq cursor --html page.html --json r.json");
  const std::string shown = page();
  EXPECT_THAT(shown, AllOf(HasSubstr("Apple: 700 µs"), HasSubstr("Apple: 900 µs"),
                           HasSubstr("calibration")));
  const tb::Json result = json("r.json");
  for (const tb::Json& depth : result["depths"]) {
    EXPECT_THAT(shown, HasSubstr(">" + in_us(depth["update_ns"]["mean"], 0) + " µs<"));
    for (const auto& [phase, time] : depth["phases_ns"].items())
      EXPECT_THAT(shown, HasSubstr("<title>" + phase + ": " + in_us(time)));
  }
}

TEST_F(Pages, OfAValidationLeadsWithTheFirstFailure) {
  expect_status(1,
                "macirq validate --set via.clock=391.68kHz --only via1.clock,encoder.levels --html "
                "page.html");
  EXPECT_THAT(page(), AllOf(HasSubstr("1 passed, 1 failed"),
                            HasSubstr("nearest to the cause. via1.clock: Expected"),
                            HasSubstr(">encoder.levels<")));
}

TEST_F(Pages, OfAComparisonShowsWhatChanged) {
  write("s.toml", awkward_scenario);
  expect_status(1,
                "macirq run s.toml --set video.depth=1 --json a.json && macirq run s.toml --json "
                "b.json && macirq compare a.json b.json --html page.html");
  EXPECT_THAT(page(), AllOf(testing::ContainsRegex("video.depth<[^\n]*>1<[^\n]*>8<"),
                            testing::ContainsRegex("&lt;script&gt;<[^\n]*>regression<")));
}

TEST_F(Pages, OfASweepHasADotForEachPoint) {
  write("s.toml", awkward_scenario);
  expect_status(1,
                "macirq sweep s.toml --vary 'video.depth=1,8,<b>' --vary seed=1,2 --html page.html "
                "--json r.json");
  const tb::Json worst = json("r.json")["points"][3]["sources"]["<script>"]["latency_ns"]["max"];
  EXPECT_THAT(page(), AllOf(HasSubstr("4 ok, 0 failed, 2 could not be run"),
                            HasSubstr("<title>video.depth 8, seed 2: " + in_us(worst)),
                            HasSubstr("'&lt;b&gt;' is not a whole number")));
}

}  // namespace
}  // namespace macirq::test
