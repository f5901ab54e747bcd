#include <cmath>
#include <set>

#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

std::int64_t in_ns(const tb::Json& microseconds) {
  return std::llround(microseconds.get<double>() * 1000);
}

/// Reads a timeline as a viewer would, and fails if its slices do not nest or an arrow hangs loose.
struct TimelineReader {
  explicit TimelineReader(const tb::Json& file) {
    for (const tb::Json& event : file["traceEvents"]) {
      const std::string phase = event["ph"];
      if (phase == "B" || phase == "E") take_code(event);
      if (phase == "X") take_wait(event);
      if (phase == "s") arrows[event["id"]] = last_wait;
      if (phase == "f") take_arrow(event);
      if (phase == "C") counters.insert(event["name"].get<std::string>());
      if (phase == "M" && event.contains("tid")) track_names[event["tid"]] = event["args"]["name"];
      if (phase == "i" && event["name"] == "lost") ++lost[track_names.at(event["tid"])];
    }
    EXPECT_TRUE(open.empty());
    EXPECT_TRUE(arrows.empty());
  }

  void take_code(const tb::Json& event) {
    const std::int64_t at = in_ns(event["ts"]);
    EXPECT_GE(at, now);
    const auto is_charged = [](const tb::Json& code) {
      return code["cat"] != "service" && code["cat"] != "phase";
    };
    if (const auto code = std::find_if(open.rbegin(), open.rend(), is_charged); code != open.rend())
      own_time[(*code)["name"]] += at - now;
    now = at;
    if (event["ph"] == "B") return open.push_back(event);
    ASSERT_FALSE(open.empty());
    open.pop_back();
  }

  void take_wait(const tb::Json& event) {
    std::int64_t& free_from = track_ends[event["tid"]];
    EXPECT_GE(in_ns(event["ts"]), free_from);
    free_from = in_ns(event["ts"]) + in_ns(event["dur"]);
    if (event["cat"] == "wait") waits[event["name"]].insert(in_ns(event["dur"]));
    last_wait = {event["name"], free_from};
  }

  void take_arrow(const tb::Json& event) {
    const auto [source, served] = arrows.at(event["id"]);
    arrows.erase(event["id"].get<std::int64_t>());
    EXPECT_EQ(open.back()["name"], source);
    EXPECT_EQ(in_ns(open.back()["ts"]), served);
    EXPECT_EQ(in_ns(event["ts"]), served);
  }

  std::int64_t now = 0;
  std::vector<tb::Json> open;
  std::pair<std::string, std::int64_t> last_wait;
  std::map<std::int64_t, std::pair<std::string, std::int64_t>> arrows;
  std::map<int, std::int64_t> track_ends;
  std::map<int, std::string> track_names;
  std::map<std::string, std::int64_t> own_time;
  std::map<std::string, std::int64_t> lost;
  std::map<std::string, std::multiset<std::int64_t>> waits;
  std::set<std::string> counters;
};

class TimelineFile : public AtTheTerminal {};

TEST_F(TimelineFile, NestsAndAgreesWithTheResult) {
  for (const std::string scenario : {"busy", "hog", "localtalk"}) {
    expect_status(0, "macirq run " + scenario + " --duration 300ms --trace t.json --json r.json");
    const tb::Json result = json("r.json");
    TimelineReader timeline(json("t.json"));
    for (const auto& [name, source] : result["sources"].items()) {
      const std::multiset<std::int64_t>& waits = timeline.waits[name];
      ASSERT_EQ(waits.size(), source["served"]) << name;
      EXPECT_EQ(timeline.lost[name + " waits"], source["lost"]) << name;
      if (waits.empty()) continue;
      EXPECT_EQ(*waits.begin(), source["latency_ns"]["min"]) << name;
      EXPECT_EQ(*waits.rbegin(), source["latency_ns"]["max"]) << name;
    }
    for (const tb::Json& part : result["cpu"]) {
      if (part["activity"] == "hardware" || part["activity"] == "dispatch") continue;
      EXPECT_EQ(timeline.own_time[part["activity"]], part["ns"]) << part["activity"];
    }
    EXPECT_THAT(timeline.counters, testing::ElementsAre("deferred", "interrupt", "primed"));
  }
}

TEST_F(TimelineFile, IsCutToItsWindow) {
  expect_status(0, "macirq run busy --trace t.json --trace-from 105ms --trace-to 130.1ms");
  const tb::Json file = json("t.json");
  EXPECT_EQ(TimelineReader(file).now, 130'100'000);
  for (const tb::Json& event : file["traceEvents"]) {
    if (event["ph"] == "M") continue;
    EXPECT_THAT(in_ns(event["ts"]),
                testing::AllOf(testing::Ge(105'000'000), testing::Le(130'100'000)));
  }
}

TEST_F(TimelineFile, KeepsNamesAsText) {
  write("s.toml", awkward_scenario);
  expect_status(0, "macirq run s.toml --trace t.json");
  const TimelineReader timeline(json("t.json"));
  for (const std::string& name : awkward_names) EXPECT_EQ(timeline.waits.count(name), 1) << name;
}

}  // namespace
}  // namespace macirq::test
