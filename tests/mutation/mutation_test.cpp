// Runs `macirq validate` on mutants, and holds those that survive against survivors.txt.
#include <fstream>
#include <map>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tb/host/workers.h"
#include "tb/results/json.h"
#include "tb/text/text.h"
#include "tests/mutation/mutants.h"
#include "tests/rtl/rtl_copy.h"
#include "tests/support/tools.h"

namespace macirq::test {
namespace {

const std::string survived = "survived";
const std::string does_not_compile = "does not compile";

std::vector<std::string> files_with(const Mutant& mutant) {
  for (const std::vector<std::string>& files : {via_files, sampler_files}) {
    if (std::count(files.begin(), files.end(), mutant.file) > 0) return files;
  }
  return {mutant.file};
}

// The encoder is built with a register and without its assertions, which would do the checks' work.
// The card has the driver of the example.
std::vector<std::vector<std::string>> runs_for(const Mutant& mutant, const std::string& files) {
  if (mutant.file == "irq_encoder.sv")
    return {{"--set", "rtl.encoder=" + files, "--set", "rtl.encoder_parameters=Stages=2", "--set",
             "rtl.encoder_defines=SYNTHESIS"}};
  if (files_with(mutant) == sampler_files)
    return {{MACIRQ_SOURCE_DIR "/examples/rtl_card.toml", "--set", "card.sampler.rtl=" + files}};
  return {{"--set", "rtl.via1=" + files, "--set", "rtl.via2=" + files},
          {"--set", "rtl.via1=" + files, "--machine", "plus", "--only", "via1.shift,keyboard"}};
}

/// The first check that fails, or else one of the two fates above.
std::string fate_of(const Mutant& mutant) {
  const RtlCopy copy(files_with(mutant));
  copy.write(mutant.file, mutant.text());
  for (std::vector<std::string> run : runs_for(mutant, copy.list())) {
    run.insert(run.begin(),
               {"validate", "--fail-fast", "--jobs", "1", "--waveforms", "", "--json", "-"});
    const Finished checked = copy.macirq(run);
    if (checked.status == 2) return does_not_compile;
    const tb::Json result = tb::Json::parse(checked.out);
    for (const tb::Json& check : result["checks"]) {
      if (check["status"] == "fail") return check["name"];
    }
  }
  return survived;
}

/// The kind of each known survivor, by its name.
std::map<std::string, std::string> sorted_survivors() {
  std::ifstream file(MACIRQ_SOURCE_DIR "/tests/mutation/survivors.txt");
  std::map<std::string, std::string> kinds;
  std::string kind;
  for (std::string line; std::getline(file, line);) {
    if (line.empty() || line[0] == '#') continue;
    line[0] == ' ' ? kinds[tb::trimmed(line)] = kind : kind = line.substr(0, line.find(':'));
  }
  return kinds;
}

/// Returns how many met each end. A survivor that is not sorted fails the test.
std::map<std::string, int> try_mutants(const std::vector<Mutant>& mutants, unsigned at_once) {
  const std::map<std::string, std::string> kinds = sorted_survivors();
  std::vector<tb::Job> jobs;
  jobs.reserve(mutants.size());
  for (const Mutant& mutant : mutants) jobs.emplace_back([&mutant] { return fate_of(mutant); });
  std::map<std::string, int> counts;
  tb::for_each_reply(
      jobs, at_once,
      [&](std::size_t n, tb::Reply reply) {
        const std::string name = mutants[n].name();
        const std::string fate = std::move(reply).value();
        const auto known = kinds.find(name);
        std::string end = fate == does_not_compile ? fate : "failed";
        if (fate == survived) end = known != kinds.end() ? known->second : "not sorted";
        fmt::print("{:<60} {}\n", name, fate == survived ? "survived: " + end : fate);
        std::fflush(stdout);
        EXPECT_NE(end, "not sorted") << name;
        EXPECT_TRUE(known == kinds.end() || known->second == "hole" || fate == survived)
            << name << " is sorted as harmless, so " << fate << " is a false alarm";
        ++counts[end];
      },
      "mutating");
  return counts;
}

using Mutation = NeedsVerilator;

TEST_F(Mutation, EachSortedSurvivorIsAMutantOfTheRtlAsItIs) {
  std::map<std::string, std::string> stale = sorted_survivors();
  ASSERT_THAT(stale, testing::Not(testing::IsEmpty()));
  for (const Mutant& mutant : all_mutants()) stale.erase(mutant.name());
  EXPECT_THAT(stale, testing::IsEmpty());
}

TEST_F(Mutation, TheFirstFewEndAsTheyAreSorted) {
  std::vector<Mutant> mutants = all_mutants();
  mutants.resize(5);
  EXPECT_GT(try_mutants(mutants, 1)["failed"], 0);
}

// MACIRQ_MUTANTS may name a file of those to try, a line each.
TEST_F(Mutation, DISABLED_OfAll) {
  std::vector<Mutant> mutants = all_mutants();
  if (const char* list = std::getenv("MACIRQ_MUTANTS")) {
    const std::string names = tb::read_file(list, 1);
    const auto is_left_out = [&names](const Mutant& one) {
      return names.find(one.name() + "\n") == std::string::npos;
    };
    mutants.erase(std::remove_if(mutants.begin(), mutants.end(), is_left_out), mutants.end());
  }
  fmt::print("{} mutants\n", mutants.size());
  std::map<std::string, int> counts = try_mutants(mutants, tb::usable_cores());
  for (const auto& [end, count] : counts) fmt::print("{:5} {}\n", count, end);
  const int felt = counts["failed"] + counts["hole"] + counts["not sorted"];
  fmt::print("validate fails {} of the {} that a Macintosh would feel\n", counts["failed"], felt);
  EXPECT_GE(100 * counts["failed"], 98 * felt);
}

}  // namespace
}  // namespace macirq::test
