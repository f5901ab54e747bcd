#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tb/settings/builtin.h"
#include "tests/support/program.h"
#include "tests/support/results.h"

namespace macirq::test::rig {
namespace {

std::string stock(std::string_view name) {
  for (const tb::Builtin& builtin : tb::builtin_scenarios()) {
    if (builtin.name == name) return std::string(builtin.text);
  }
  throw std::invalid_argument("no such scenario");
}

double served(const tb::Json& result, const char* source) {
  return result.at("sources").at(source).at("served").get<double>();
}

double cpu_ms(const tb::Json& result, const char* app) {
  return result.at("processes").at(app).at("cpu_ns").get<double>() / 1e6;
}

std::vector<std::string> logged(const tb::Json& result) {
  std::vector<std::string> lines;
  for (const tb::Json& note : result["log"])
    lines.push_back(note["kind"].get<std::string>() + ": " + note["text"].get<std::string>());
  return lines;
}

const std::string owner_of_two = R"(
duration = '1s'
app = [{name = 'editor', sleep = 0, work = '5ms'}]
vbl = [{name = 'blink', app = 'editor', persistent = true}]
timer = [{name = 'clock', app = 'editor', period = '10ms', extended = true}]
)";

TEST(AppScenarios, OnlyTheSystemVblTaskStopsWhileItsOwnerIsSwitchedOut) {
  const tb::Json half = run(stock("switching"), {"duration=1020ms"});
  const tb::Json whole = run(stock("switching"), {"duration=2020ms"});
  const auto later = [&](const char* task) { return served(whole, task) - served(half, task); };
  EXPECT_NEAR(served(half, "spinner"), 60, 5);
  EXPECT_EQ(later("spinner"), 0);
  EXPECT_NEAR(later("persistent"), 60.15, 1);
  EXPECT_NEAR(later("on screen"), 66.67, 1);
  EXPECT_NEAR(later("clock"), 50, 1);
  EXPECT_EQ(cpu_ms(whole, "editor"), cpu_ms(half, "editor"));
}

TEST(AppScenarios, TheHogIsNamedAsTheCauseOfTheLoggersWait) {
  const tb::Json result = run(stock("hog"));
  const tb::Json& wake = result["sources"]["logger.wake"];
  EXPECT_EQ(wake["worst"]["causes"][0]["cause"], "renderer");
  EXPECT_EQ(wake["mean_causes"][0]["cause"], "renderer");
  EXPECT_GT(worst_cause(wake, "renderer"), 60ms);
  EXPECT_LT(worst_cause(wake, "renderer"), 81ms);  // one turn of its work
  EXPECT_GT(number(wake["deadline_misses"]), 0);

  const tb::Json polite = run(stock("hog"), {"app.renderer.work=2ms"});
  EXPECT_EQ(polite["sources"]["logger.wake"]["deadline_misses"], 0);
  EXPECT_NEAR(served(polite, "logger.wake"), 5000 / 110.0, 1);
}

TEST(AppScenarios, AnApplicationAndItsTasksRunFromItsLaunchUntilItQuits) {
  for (const char* machine : {"machine=macii", "machine=plus"}) {
    const tb::Json result =
        run(owner_of_two, {machine, "app.editor.launch=200ms", "app.editor.quit=700ms"});
    EXPECT_EQ(result["violations"], tb::Json::array());
    EXPECT_NEAR(served(result, "clock"), 48, 3) << machine;
    EXPECT_NEAR(served(result, "blink"), 29, 2) << machine;
    EXPECT_THAT(cpu_ms(result, "editor"), testing::AllOf(testing::Gt(350), testing::Lt(505)));
  }
}

TEST(AppScenarios, ProcessorTimeFollowsWorkAndSleep) {
  const tb::Json busy = run(R"(
duration = '2s'
app = [{name = 'a', sleep = 0, work = '30ms'},
       {name = 'b', sleep = 0, work = '10ms', background = true}])");
  EXPECT_NEAR(cpu_ms(busy, "a") / cpu_ms(busy, "b"), 3, 0.2);
  EXPECT_NEAR(cpu_ms(busy, "a") + cpu_ms(busy, "b"), 1900, 100);
  const tb::Json sleepy = run("duration = '2s'\napp = [{name = 'a', sleep = 12, work = '5ms'}]");
  EXPECT_NEAR(cpu_ms(sleepy, "a"), 5 * 11, 7);  // its opening event, and ten sleeps
}

TEST(AppScenarios, AfterARestartApplicationsAndTheirTasksComeBack) {
  for (const char* machine : {"machine=macii", "machine=plus"}) {
    const tb::Json result = run(owner_of_two, {machine, "os.restart=300ms"});
    EXPECT_EQ(result["violations"], tb::Json::array());
    EXPECT_THAT(logged(result), testing::Contains("shutdown: restart").Times(1));
    EXPECT_THAT(served(result, "clock"), testing::AllOf(testing::Gt(70), testing::Lt(100)));
    EXPECT_EQ(span(result["simulated_ns"]), 1s);
  }
}

TEST(AppScenarios, ShuttingDownEndsTheRunOrShowsTheAlert) {
  const tb::Json off = run(owner_of_two, {"os.shut_down=300ms"});
  EXPECT_EQ(logged(off).back(), "power off: ");
  EXPECT_GT(span(off["simulated_ns"]), 300ms);
  EXPECT_LT(span(off["simulated_ns"]), 350ms);
  const tb::Json plus = run(owner_of_two, {"os.shut_down=300ms", "machine=plus"});
  EXPECT_THAT(logged(plus).back(), testing::StartsWith("alert: "));
  for (const tb::Json* result : {&off, &plus}) {
    EXPECT_EQ((*result)["violations"], tb::Json::array());
    EXPECT_NEAR(served(*result, "clock"), 28, 3);
  }
}

TEST(AppScenarios, AShutdownThatFallsDueDuringARestartFollowsIt) {
  const tb::Json result = run(owner_of_two, {"os.restart=300ms", "os.shut_down=301ms"});
  EXPECT_THAT(logged(result), testing::Contains("shutdown: restart"));
  EXPECT_EQ(logged(result).back(), "power off: ");
}

TEST(AppScenarios, ATimerWakesASleeperOnAPlus) {
  const tb::Json result = run(R"(
machine = 'plus'
duration = '1s'
app = [{name = 'logger', sleep = 600}]
timer = [{name = 'poll', period = '95ms', extended = true, wakes = 'logger'}])");
  EXPECT_EQ(served(result, "logger.wake"), 10);
  EXPECT_EQ(result["violations"], tb::Json::array());
}

TEST(AppScenarios, ALaunchWithNoRoomFailsTheRun) {
  const Folder folder;
  folder.write("big.toml",
               "machine = 'plus'\nduration = '50ms'\napp = [{name = 'big', partition = '4MB'}]");
  const Finished finished = folder.macirq({"run", "big.toml"});
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.out + finished.err, testing::HasSubstr("-108"));
}

TEST(AppScenarios, BadKeysAreRefusedWithTheReason) {
  const std::string app = "[[app]]\nname = 'editor'\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {app + "[[vbl]]\nname = 'v'\napp = 'editr'", "no app named 'editr'"},
      {app + "[[vbl]]\nname = 'v'\nwakes = 'editr'", "'editor'"},
      {app + "[[timer]]\nname = 't'\nperiod = '1ms'\napp = 'x'", "no app named"},
      {app + "[[timer]]\nname = 't'\nperiod = '1ms'\nwakes = 'x'", "no app named"},
      {"[[card]]\nname = 'c'\nperiod = '1ms'\nwakes = 'x'", "no app named"},
      {"[[vbl]]\nname = 'v'\npersistent = true", "'persistent'"},
      {app + "launch = '2s'\nquit = '1s'", "before its launch"},
      {app + "sleep = -1", "sleep"},
      {app + app, "editor"},
      {"rules.wrong_a6 = false", "wrong_a5"}};
  for (const auto& one : cases) {
    EXPECT_THAT([&] { scenario(one.first); },
                testing::ThrowsMessage<tb::InputError>(testing::HasSubstr(one.second)))
        << one.first;
  }
}

}  // namespace
}  // namespace macirq::test::rig
