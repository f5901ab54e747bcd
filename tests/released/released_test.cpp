// What worked in the first release still does. The files were made with that release and are never
// made again. No test here holds a simulated figure, or minds what has been added.
#include <map>
#include <set>

#include "tb/text/text.h"
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

using tb::Json;
using testing::IsSupersetOf;

const std::string released_files = MACIRQ_SOURCE_DIR "/tests/released/files/";

// "path", and "path: type" unless it is null, for all that is in `value`. An item of a list has no
// number, so that it may come and go with the figures.
void add_fields(const Json& value, const std::string& path, std::set<std::string>& fields) {
  fields.insert(path);
  if (value.is_null()) return;
  fields.insert(path + ": " + (value.is_number_integer() ? "integer" : value.type_name()));
  if (!value.is_structured()) return;
  const bool is_by_source = tb::ends_with(path, "/sources");
  for (const auto& [name, part] : value.items()) {
    const std::string inner = std::string(path).append("/").append(name);
    if (is_by_source) fields.insert(inner);
    add_fields(part, value.is_array() || is_by_source ? path + "/*" : inner, fields);
  }
}

std::vector<std::string> fields_gone(const Json& old, const Json& now) {
  std::set<std::string> before;
  std::set<std::string> after;
  add_fields(old, "", before);
  add_fields(now, "", after);
  std::vector<std::string> gone;
  std::set_difference(before.begin(), before.end(), after.begin(), after.end(),
                      std::back_inserter(gone));
  return gone;
}

std::vector<std::string> columns_of(const std::string& csv) {
  return tb::split_at(csv.substr(0, csv.find('\n')), ',');
}

class Released : public AtTheTerminal {
 protected:
  Released() {
    std::filesystem::copy(released_files, path(""), std::filesystem::copy_options::recursive);
  }

  std::vector<std::string> lines_of(const std::string& name) const {
    std::vector<std::string> lines = tb::split_at(tb::trimmed(read(name)), '\n');
    if (!lines.empty() && lines.back().empty()) lines.pop_back();
    EXPECT_GT(lines.size(), 1) << name;
    return lines;
  }

  /// For "STATUS ARGUMENTS".
  void expect_line(const std::string& line) const {
    expect_status(std::stoi(line), "macirq" + line.substr(line.find(' ')));
  }

  /// Each line of results.txt is the name of a result, and then such a line. It gives new.json.
  template <class Check>
  void for_each_result_made_anew(const Check& check) const {
    for (const std::string& line : lines_of("results.txt")) {
      SCOPED_TRACE(line);
      const std::size_t blank = line.find(' ');
      std::filesystem::remove(path("new.json"));
      expect_line(line.substr(blank + 1) + " --json new.json --csv new.csv");
      check("results/" + line.substr(0, blank));
    }
  }
};

TEST_F(Released, EveryKeyIsTakenAndEchoed) {
  for (const std::string name : {"scenario", "crash", "rtl"}) {
    const Finished shown = macirq({"show", released_files + name + ".toml", "--json", "-"});
    ASSERT_EQ(shown.status, 0) << shown.err;
    const Json now = Json::parse(shown.out);
    const Json old = json("results/show_" + name + ".json");
    EXPECT_THAT(fields_gone(old, now), testing::IsEmpty()) << name;
    int given = 0;
    for (const auto& [key, value] : old["config"].items()) {
      const std::string source = old["origins"][key]["source"];
      if (source.find(".toml") == std::string::npos) continue;  // a default may be corrected
      ++given;
      EXPECT_EQ(now["config"].value(key, Json()), value) << key;
      EXPECT_EQ(now["origins"].at(key)["origin"], old["origins"][key]["origin"]) << key;
    }
    EXPECT_GT(given, 5) << name;
  }
}

TEST_F(Released, EveryCommandFlagAndExitStatusHolds) {
  for (const std::string& line : lines_of("commands.txt")) expect_line(line);
}

TEST_F(Released, EveryMachineScenarioAndCheckKeepsItsName) {
  EXPECT_THAT(tb::split_at(shell("macirq list | sed -n 's/^  \\([^ ]*\\).*/\\1/p'").out, '\n'),
              IsSupersetOf(lines_of("names.txt")));
}

TEST_F(Released, EveryFieldAndColumnIsStillWritten) {
  for_each_result_made_anew([this](const std::string& old) {
    EXPECT_THAT(fields_gone(json(old + ".json"), json("new.json")), testing::IsEmpty());
    EXPECT_THAT(columns_of(read("new.csv")), IsSupersetOf(columns_of(read(old + ".csv"))));
  });
  EXPECT_THAT(columns_of(shell("macirq run scenario.toml --samples -").out),
              IsSupersetOf(columns_of(read("results/samples.csv"))));
}

TEST_F(Released, ItsResultsAreComparedWithEachOtherAndWithNewOnes) {
  int compared = 0;
  for_each_result_made_anew([&](const std::string& name) {
    const std::string old = name + ".json";
    const Json result = json(old);
    if (!result.contains("violations")) return;
    ++compared;
    expect_status(0, "macirq compare " + old + " " + old);
    for (const Finished& done :
         {macirq({"compare", old, "new.json"}), macirq({"compare", "new.json", old})}) {
      EXPECT_THAT(done.status, testing::AnyOf(0, 1)) << done.err;
      EXPECT_THAT(done.out, testing::HasSubstr(" at a tolerance of 5%"));
    }
  });
  EXPECT_EQ(compared, 5);
}

TEST_F(Released, ItsShardsMergeWithNothingLost) {
  expect_status(1, "macirq merge results/shard2.json results/shard1.json --json whole.json");
  const Json merged = json("whole.json");
  const Json values = json("results/sweep.json").flatten();
  for (const auto& [pointer, value] : values.items()) {
    const Json& now = merged.at(Json::json_pointer(pointer));
    EXPECT_TRUE(value.is_null() ? now.empty() : now == value) << pointer << " is " << now;
  }
  EXPECT_FALSE(merged.contains("partial"));
}

TEST_F(Released, DesignsWithItsPortsRunAndAreChecked) {
  if (!is_on_path("verilator")) GTEST_SKIP() << "verilator is not on the PATH";
  const std::string scenario = released_files + "rtl.toml";
  const Finished done = macirq({"run", scenario, "--json", "run.json"});
  ASSERT_EQ(done.status, 0) << done.err;
  for (const char* source : {"tick", "sampler"})
    EXPECT_GT(json("run.json")["sources"][source]["served"], 0) << source;
  EXPECT_THAT(
      tb::split_at(shell("macirq validate rtl_card --only 'card.*' --csv - | cut -d, -f1").out,
                   '\n'),
      IsSupersetOf(lines_of("card_checks.txt")));
}

TEST_F(Released, ItsCppExampleBuildsAndRuns) {
  const std::string program = MACIRQ_BUILD_DIR "/tests/released_tlm_card";
  const Finished done = run({program, "run", "--duration", "50ms", "--json", "run.json"});
  ASSERT_EQ(done.status, 0) << done.err;
  for (const char* source : {"counter", "counter.deferred", "watchdog"})
    EXPECT_GT(json("run.json")["sources"][source]["served"], 0) << source;
  EXPECT_EQ(run({program, "validate", "--only", "card.counter"}).status, 0);
}

}  // namespace
}  // namespace macirq::test
