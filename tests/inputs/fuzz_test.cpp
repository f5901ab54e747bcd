// Seeded damage to scenarios, file lists, captures and results. Each must be read, or refused with
// an InputError.
#include <random>

#include "tb/experiments/compare.h"
#include "tb/experiments/sweep.h"
#include "tb/html/pages.h"
#include "tb/report/csv.h"
#include "tb/report/sweep_report.h"
#include "tb/report/terminal.h"
#include "tb/rtl/sources.h"
#include "tb/settings/capture.h"
#include "tb/settings/encoding.h"
#include "tests/support/isolation.h"
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

class ReaderFuzz : public AtTheTerminal {
 protected:
  template <class Items>
  const auto& any_of(const Items& items) {
    return items[random_() % items.size()];
  }

  std::string with_damaged_text(std::string text) {
    static const std::vector<std::string> pieces = {"\"",
                                                    "'",
                                                    "\"\"\"",
                                                    "[",
                                                    "]]",
                                                    "{",
                                                    "=",
                                                    ".",
                                                    "\r",
                                                    "\xFF\xFE",
                                                    "\xB5",
                                                    "\\u0000",
                                                    std::string(1, 0),
                                                    "\n[[card]]\n",
                                                    "\n[[budget]]\n",
                                                    "\n[origin]\n",
                                                    "\nmachine = 'plus'\n"};
    static const std::vector<std::string> values = {"0",
                                                    "-1",
                                                    "1e999",
                                                    "nan",
                                                    "9223372036854775807",
                                                    "''",
                                                    "'0s'",
                                                    "'2592000s'",
                                                    "'1000000000000clk'",
                                                    "[]",
                                                    "[[1]]",
                                                    "{}",
                                                    "{a = 1}",
                                                    "true",
                                                    "1979-05-27",
                                                    "'builtin'",
                                                    "'$'",
                                                    "'.'"};
    const std::size_t at = random_() % (text.size() + 1);
    const std::size_t equals = text.find("= ", at);
    switch (random_() % 8) {
      case 0: return text.erase(at, random_() % 40);
      case 1: return text.insert(at, any_of(pieces));
      case 2: return text.insert(at, 1, static_cast<char>(random_()));
      case 3: return text.insert(at, text.substr(random_() % (text.size() + 1), 60));
      case 4:
        return text + std::string(any_of(tb::builtin_scenarios()).text).substr(random_() % 100);
      default:
        return equals == std::string::npos
                   ? text
                   : text.replace(equals + 2, text.find('\n', equals) - equals - 2, any_of(values));
    }
  }

  /// Takes away or replaces one part, at any depth.
  void damage_part(tb::Json& json) {
    static const tb::Json values = tb::Json::parse(
        R"([null, 0, -1, 1e300, 18446744073709551615, 0.5, "", "fail", true, [], {}, [0], {"a": 0}])");
    const auto part = std::next(json.begin(), static_cast<std::ptrdiff_t>(random_() % json.size()));
    if (part->is_structured() && !part->empty() && random_() % 8 != 0) return damage_part(*part);
    if (random_() % 3 == 0) return void(json.erase(part));
    *part = any_of(values);
  }

  /// Both outcomes must be common, or the damage is too light or too heavy to show much.
  static void expect_survival(int trials, const std::function<void()>& trial) {
    in_worker([&] {
      int refused = 0;
      for (int n = 0; n < trials; ++n) {
        try {
          trial();
        } catch (const tb::InputError&) {
          ++refused;
        }
      }
      EXPECT_THAT(refused,
                  testing::AllOf(testing::Gt(trials / 20), testing::Lt(trials - trials / 20)));
    });
  }

  void write_damaged(tb::Json result) {
    const bool in_its_text = random_() % 8 == 0;
    if (!in_its_text) damage_part(result);
    write("bad.json", in_its_text ? with_damaged_text(result.dump()) : result.dump());
  }

  /// With few settings, so that most damage falls elsewhere.
  tb::Json brief_result(const std::string& command) {
    expect_status(0, "macirq " + command + " --json good.json");
    tb::Json result = json("good.json");
    result["config"] = {{"seed", 1}, {"machine", "macii"}};
    result["basis"]["assumed"] = {"seed"};
    write("good.json", result.dump());
    return result;
  }

 private:
  std::mt19937 random_{1U + static_cast<unsigned>(GTEST_FLAG_GET(random_seed))};  // for more trials
};

TEST_F(ReaderFuzz, Scenarios) {
  expect_survival(3000, [this] {
    std::string text(any_of(tb::builtin_scenarios()).text);
    for (int times = any_of(std::array{1, 1, 2, 4}); times > 0; --times)
      text = with_damaged_text(text);
    scenario(tb::as_utf8(text, "test.toml"));
  });
}

TEST_F(ReaderFuzz, FileLists) {
  expect_status(0, "mkdir inc; touch a.v 'b c.sv'; echo a.v >inner.f");
  tb::RtlSource source;
  source.files = {path("list.f")};
  expect_survival(1500, [&] {
    write("list.f",
          with_damaged_text("// top = a\n+incdir+inc+ -y inc /* b */ \"b c.sv\" \\\n-f inner.f\n"
                            "+define+A=\"1\"+B -GN=2 --top a -v a.v -DP=${PATH} -I${PWD} # end"));
    EXPECT_FALSE(tb::files_of(source).verilog.empty());
  });
}

TEST_F(ReaderFuzz, Captures) {
  const std::array<std::string, 3> captures = {
      "Time [s],NMRQ\n0.0,1\n0.001,0\n0.0011,1\n0.002,0\n0.0021,1\n0.003,0\n",
      "; logged\n\"Zeit (ms)\";\"Pegel\"\r\n0,5;1\r\n1,5;0\r\n1,75;1\r\n2,5;0\r\n3,0;1\r\n",
      "100us\n250us\n1.5ms\n2ms\n2.25ms\n3ms\n"};
  expect_survival(3000, [&] {
    const auto times = tb::parse_capture(with_damaged_text(any_of(captures)), "capture.csv", {});
    EXPECT_TRUE(std::is_sorted(times.begin(), times.end()));
  });
}

TEST_F(ReaderFuzz, Machines) {
  expect_survival(1000, [this] {
    write("m.toml", with_damaged_text(std::string(any_of(tb::builtin_machines()).text)));
    scenario("", {"machine=" + path("m.toml")});
  });
}

TEST_F(ReaderFuzz, ResultsForCompare) {
  for (const char* command :
       {"run --duration 20ms", "cursor --duration 550ms", "validate --only bus"}) {
    const tb::Json good = brief_result(command);
    const tb::Comparable whole = tb::read_comparable(path("good.json"));
    expect_survival(600, [&] {
      write_damaged(good);
      const tb::Comparable bad = tb::read_comparable(path("bad.json"));
      for (const tb::Comparison& changes :
           {tb::compare(whole, bad, 0.05), tb::compare(bad, whole, 0.05)}) {
        EXPECT_NE(tb::comparison_report(changes) + tb::comparison_csv(changes) +
                      tb::comparison_page(changes),
                  "");
      }
    });
  }
}

TEST_F(ReaderFuzz, ShardsForMerge) {
  const tb::Json good =
      brief_result("sweep --duration 20ms --vary seed=1,2 --vary video.depth=1,8");
  expect_survival(1000, [&] {
    write_damaged(good);
    const tb::SweepResult merged = tb::merge_sweeps({path("bad.json")});
    EXPECT_NE(tb::sweep_report(merged) + tb::sweep_csv(merged) + tb::sweep_page(merged), "");
  });
}

}  // namespace
}  // namespace macirq::test
