// The limits of docs/files.md, tried under a cap on memory and processor time.
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

// The sanitizer reserves terabytes.
const std::string caps = is_sanitized() ? "ulimit -t 200; " : "ulimit -t 20; ulimit -v 500000; ";

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int n = 0; n < times; ++n) all += text;
  return all;
}

std::string many_tasks(int count) {
  std::string toml;
  for (int n = 0; n < count; ++n)
    toml += "[[vbl]]\nevery = 10\nname = 't" + std::to_string(n) + "'\n";
  return toml;
}

class Limits : public AtTheTerminal {
 protected:
  void expect_refusal(const std::string& arguments, const std::string& cause) const {
    const Finished done = shell(caps + "macirq " + arguments);
    EXPECT_EQ(done.status, 2) << cause;
    EXPECT_THAT(done.err, testing::HasSubstr(cause));
    EXPECT_LT(done.err.size(), 500);
  }
  void expect_refusal_of(const std::string& toml, const std::string& cause) const {
    write("s.toml", toml);
    expect_refusal("run s.toml", cause);
  }
};

TEST_F(Limits, OnTheSizeOfAFile) {
  expect_refusal_of(std::string((4 << 20) + 1, '\n'), "larger than 4 MB");
  expect_refusal("run /dev/zero", "larger than 4 MB");
  expect_status(0, "truncate -s 513M huge.json");
  expect_refusal("compare huge.json huge.json", "larger than 512 MB");
  expect_refusal_of(std::string(3 << 20, 'k') + " = 1", "unknown key");
}

TEST_F(Limits, OnFileLists) {
  write("list0.f", "a.v");
  write("a.v", "");
  for (int n = 1; n < 40; ++n)  // each doubles the work
    write("list" + std::to_string(n) + ".f",
          repeated("-f list" + std::to_string(n - 1) + ".f\n", 2));
  expect_refusal("ports list39.f", "at most 1000 file lists");
  expect_status(0, "seq -f %g.v 10001 | tee many.f | xargs touch");
  expect_refusal("ports many.f", "many.f:10001: a design may have at most 10000 files");
  write("large.f", std::string((4 << 20) + 1, '\n'));
  expect_refusal("ports large.f", "larger than 4 MB");
}

TEST_F(Limits, OnNesting) {
  for (const std::string& toml :
       {repeated("a.", 1'000'000) + "a = 1", "[" + repeated("'a,'.", 500'000) + "a]",
        "a = " + repeated("[", 1'000'000), "a = " + repeated("{a = ", 500'000),
        "b = \"\"\"'\"\"\"\nc = '''it's'''\n" + repeated("a.", 1'000'000) + "a = 1"}) {
    expect_refusal_of(toml, "at most 16 deep");
  }
  write("deep.json", repeated("[", 1'000'000));
  expect_refusal("merge deep.json", "nested too deeply");
}

TEST_F(Limits, OnTasks) {
  expect_refusal_of(many_tasks(5001), "at most 5000 items");
  expect_refusal_of(many_tasks(100'000), "at most 5000 items");  // 3.5 MB
  write("s.toml", many_tasks(5000));
  expect_status(0, caps + "macirq run s.toml --duration 400ms --csv r.csv");
  EXPECT_NE(read_csv(read("r.csv")).back().at("served"), "0");
}

TEST_F(Limits, OnDurationEventRateAndSweeps) {
  expect_refusal("run --duration 2592001s", "2592000s");
  expect_refusal("run acquisition --set card.adc.period=999ns", "not between 1us");
  expect_refusal("run --set serial.baud=10000001", "not between 0 and 10000000");
  expect_refusal("sweep --vary seed=0..4000000000", "at most 100000 points");
  expect_refusal("sweep --vary seed=1..100000 --vary ram.wait_states=0..1000",
                 "at most 100000 points");
}

TEST_F(Limits, TheHighestRateIsAResult) {
  expect_status(0, caps +
                       "macirq run acquisition --duration 200ms --set card.adc.jitter=0s --set "
                       "card.adc.period=1us --json r.json");
  EXPECT_NEAR(json("r.json")["sources"]["adc"]["requests"].get<double>(), 200'000, 1);
}

}  // namespace
}  // namespace macirq::test
