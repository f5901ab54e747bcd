#include <gmock/gmock.h>

#include "tb/results/json.h"
#include "tests/support/program.h"

namespace macirq::test {
namespace {

class Compare : public testing::Test {
 protected:
  using Json = tb::Json;

  static Json result_with(const char* key, const char* text) {
    return {{"format", 1}, {"config", {{"machine", "macii"}}}, {key, Json::parse(text)}};
  }
  static Json of_run() {
    return result_with("sources", R"({"adc": {
        "requests": 1000, "served": 1000, "lost": 0, "pending": 0, "deadline_misses": 0,
        "latency_ns": {"min": 10000, "mean": 20000, "p50": 20000, "p99": 50000, "max": 100000}}})");
  }
  static Json of_cursor() {
    return result_with("depths", R"([{"depth": 8, "framebuffer_accesses": 200,
        "update_ns": {"min": 500000, "mean": 600000, "max": 700000},
        "worst_slot_latency_ns": {"inline": 800000, "deferred": null}}])");
  }
  static Json of_validate(const char* status) {
    return with(result_with("checks", R"([{"name": "via1.clock", "detail": ""}])"),
                "/checks/0/status", status);
  }
  static Json with(Json result, const std::string& pointer, const Json& value) {
    result[Json::json_pointer(pointer)] = value;
    return result;
  }
  static Json with_max(int ns) { return with(of_run(), "/sources/adc/latency_ns/max", ns); }

  Finished compare(const Json& before, const Json& after, std::vector<std::string> options = {}) {
    folder.write("before.json", before.dump());
    folder.write("after.json", after.dump());
    options.insert(options.begin(), {"compare", "before.json", "after.json"});
    return folder.macirq(options);
  }

  static void expect(const Finished& run, int status, const std::string& pattern) {
    EXPECT_EQ(run.status, status) << run.out << run.err;
    EXPECT_THAT(status == 2 ? run.err : run.out, testing::ContainsRegex(pattern));
  }

  Folder folder;
};

TEST_F(Compare, SaysWhenTheResultsComeFromDifferentModels) {
  const Json newer = with(of_run(), "/model_version", 2);
  expect(compare(of_run(), newer), 0, "different versions of macirq's model, 1 and 2");
  expect(compare(of_run(), newer, {"--json", "-"}), 0, "other_model");
  EXPECT_THAT(compare(newer, newer).out, testing::Not(testing::HasSubstr("model")));
  EXPECT_EQ(
      Json::parse(folder.macirq({"run", "--duration", "1ms", "--json", "-"}).out)["model_version"],
      2);
}

TEST_F(Compare, EqualResultsHaveNoChanges) {
  for (const Json& result : {of_run(), of_cursor(), of_validate("pass"), of_validate("fail")})
    expect(compare(result, result), 0, "No setting changed.*No figure changed.*No regression");
}

TEST_F(Compare, ShowsChangedAddedAndRemovedSettings) {
  const Json before = with(of_run(), "/config", {{"seed", 1}, {"a", "gone"}, {"kept", 3}});
  const Json after = with(of_run(), "/config", {{"seed", 2}, {"b", "new"}, {"kept", 3}});
  expect(compare(before, after), 0, "seed +1 +2");
  EXPECT_EQ(Json::parse(compare(before, after, {"--json", "-"}).out)["settings"], Json::parse(R"([
      {"key": "a", "before": "gone", "after": null}, {"key": "b", "before": null, "after": "new"},
      {"key": "seed", "before": 1, "after": 2}])"));
}

TEST_F(Compare, LongerLatencyIsARegressionAndShorterIsBetter) {
  expect(compare(of_run(), with_max(150'000)), 1,
         "adc +max, µs +100[.0]* +150[.0]* +\\+50.0% +REGRESSION.*1 regression at");
  expect(compare(of_run(), with_max(50'000)), 0, "-50.0% +better");
  for (const std::string figure : {"mean", "p99"}) {
    expect(compare(of_run(), with(of_run(), "/sources/adc/latency_ns/" + figure, 90'000)), 1,
           "adc +" + figure);
  }
}

TEST_F(Compare, TheToleranceIsFivePercentUnlessGiven) {
  expect(compare(of_run(), with_max(105'000)), 0, "\\+5.0%.*No regression at a tolerance of 5%");
  expect(compare(of_run(), with_max(105'001)), 1, "REGRESSION");
  expect(compare(of_run(), with_max(115'000), {"--tolerance", "15%"}), 0, "tolerance of 15%");
  expect(compare(of_run(), with_max(115'001), {"--tolerance", "15"}), 1, "REGRESSION");
  expect(compare(of_run(), with_max(100'001), {"--tolerance", "0%"}), 1, "REGRESSION");
}

TEST_F(Compare, AnUnclearToleranceIsBadInput) {
  for (const std::string text : {"0.05", "-5%", "five", "5ms", "nan%"})
    expect(compare(of_run(), of_run(), {"--tolerance=" + text}), 2, "a percentage, such as 5%");
}

TEST_F(Compare, TheFirstLossOrMissedDeadlineIsARegression) {
  expect(compare(of_run(), with(of_run(), "/sources/adc/lost", 1)), 1, "lost +0 +1 +REGRESSION");
  expect(compare(of_run(), with(of_run(), "/sources/adc/deadline_misses", 1)), 1,
         "deadline misses +0 +1 +REGRESSION");
}

TEST_F(Compare, LossesAreJudgedAgainstRequests) {
  const Json before = with(of_run(), "/sources/adc/lost", 10);
  const Json more_lost = with(of_run(), "/sources/adc/lost", 20);
  expect(compare(before, more_lost), 1, "lost +10 +20");
  expect(compare(before, with(more_lost, "/sources/adc/requests", 2000)), 0, "No regression");
}

TEST_F(Compare, ASourceThatIsNoLongerServedIsARegression) {
  const Json none = {{"mean", nullptr}, {"p99", nullptr}, {"max", nullptr}};
  const Json starved =
      with(with(of_run(), "/sources/adc/served", 0), "/sources/adc/latency_ns", none);
  expect(compare(of_run(), starved), 1, "adc +starved");
}

TEST_F(Compare, ANewViolationIsARegression) {
  expect(compare(of_run(), with(of_run(), "/violations/0/rule", "budget")), 1, "violations +0 +1");
}

TEST_F(Compare, ASourceInOneResultAloneIsShownButNotJudged) {
  const Json more = with(of_run(), "/sources/dac", of_run()["sources"]["adc"]);
  expect(compare(of_run(), more), 0, "dac +max");
  expect(compare(more, of_run()), 0, "dac +max");
}

TEST_F(Compare, JudgesEachCostOfTheCursor) {
  const auto changed = [this](const std::string& figure, int value) {
    return compare(of_cursor(), with(of_cursor(), "/depths/0/" + figure, value));
  };
  expect(changed("update_ns/mean", 660'000), 1, "depth 8 +update mean.*\\+10.0%");
  expect(changed("update_ns/max", 630'000), 0, "depth 8 +update max.*-10.0% +better");
  expect(changed("worst_slot_latency_ns/inline", 1'000'000), 1, "slot inline.*\\+25.0%");
  expect(changed("framebuffer_accesses", 400), 1, "framebuffer accesses +200 +400 +\\+100.0%");
}

TEST_F(Compare, OnlyANewFailureIsARegressionAmongVerdicts) {
  expect(compare(of_validate("pass"), of_validate("fail")), 1,
         "via1.clock +verdict +pass +fail +REGRESSION");
  expect(compare(of_validate("skip"), of_validate("fail")), 1, "skip +fail +REGRESSION");
  expect(compare(of_validate("fail"), of_validate("pass")), 0, "fail +pass +better");
  expect(compare(of_validate("pass"), of_validate("skip")), 0, "pass +skip");
}

TEST_F(Compare, WritesJsonAndCsv) {
  EXPECT_EQ(compare(of_run(), with_max(200'000), {"--json", "c.json", "--csv", "c.csv"}).status, 1);
  const Json result = Json::parse(folder.read("c.json"));
  EXPECT_EQ(result["regressions"], 1);
  EXPECT_EQ(result["changes"], Json::parse(R"([{"subject": "adc", "figure": "max_ns",
      "before": 100000, "after": 200000, "verdict": "regression"}])"));
  EXPECT_THAT(folder.read("c.csv"),
              testing::ContainsRegex("^subject,figure,before,after,verdict\n.*,100000,200000,"));
}

TEST_F(Compare, ReadsWhatEachCommandWrites) {
  const auto worsened = [this](std::vector<std::string> command, const char* set) {
    command.insert(command.end(), {"--json", "a.json"});
    EXPECT_EQ(folder.macirq(command).status, 0);
    command.back() = "b.json";
    command.insert(command.end(), {"--set", set});
    folder.macirq(command);
    return folder.macirq({"compare", "a.json", "b.json"});
  };
  expect(worsened({"run", "--duration", "200ms"}, "ram.wait_states=20"), 1,
         "ram.wait_states +2 +20.*tick +mean");
  expect(worsened({"cursor"}, "video.wait_states=30"), 1,
         "video.wait_states +3 +30.*depth 8 +update mean");
  expect(worsened({"validate", "--only", "levels"}, "irq.scc=3"), 1,
         "irq.scc +4 +3.*encoder.levels +verdict +pass +fail");
}

TEST_F(Compare, BadFilesAreNamed) {
  expect(compare(of_run(), of_cursor()), 2, "one result is of run and the other of cursor");
  expect(compare(of_run(), Json::array()), 2, "after.json.*not a result");
  expect(compare(with(of_run(), "/format", 2), of_run()), 2, "before.json.*format is 2");
  expect(compare(of_run(), with(of_run(), "/sources/adc/lost", "few")), 2,
         "after.json.*not a whole result");
  expect(compare(of_run(), with(of_run(), "/sources/adc", Json::object())), 2,
         "after.json.*latency_ns");
  for (const auto& [text, message] : {std::pair<std::string, std::string>("", ":1.*not valid JSON"),
                                      {"{\n\"format\": 1,\n oops", ":3.*not valid JSON"},
                                      {std::string(100'000, '['), ".*nested too deeply"}}) {
    folder.write("bad.json", text);
    expect(folder.macirq({"compare", "before.json", "bad.json"}), 2, "bad.json" + message);
  }
  expect(folder.macirq({"compare", "absent.json", "before.json"}), 2, "absent.json");
  expect(folder.macirq({"compare", "before.json"}), 2, "results");
}

TEST_F(Compare, DoesNotWriteOverAnInput) {
  expect(compare(of_run(), of_run(), {"--json", "after.json"}), 2, "an input");
  EXPECT_EQ(folder.read("after.json"), of_run().dump());
}

}  // namespace
}  // namespace macirq::test
