// Runs whatever the folder m68000 of the outside vectors holds: SingleStepTests' tests of one
// instruction each, with the state, the clocks and every bus cycle.
#include <filesystem>
#include <map>

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>
#include <zlib.h>

#include "models/m68k/core.h"

namespace macirq::test {
namespace {

using m68k::FunctionCode;
using m68k::Long;
using Vector = nlohmann::json;

std::string cycle_text(const std::string& kind, Clocks at, unsigned code, Long address,
                       bool is_byte, Long data) {
  return fmt::format("{} {} fc{} {:06X}.{} {:X}; ", raw(at), kind, code, address & 0xFF'FFFF,
                     is_byte ? 'b' : 'w', data);
}

class RecordingBus : public m68k::Bus {
 public:
  Long read(Clocks& now, Long address, unsigned size, FunctionCode code) override {
    const Long value = size == 1 ? at(address) : Long{at(address)} << 8 | at(address + 1);
    note("r", now, code, address, size, value);
    return value;
  }
  void write(Clocks& now, Long address, unsigned size, FunctionCode code, Long value) override {
    at(address + size - 1) = static_cast<std::uint8_t>(value);
    if (size == 2) at(address) = static_cast<std::uint8_t>(value >> 8);
    note("w", now, code, address, size, value);
  }
  void abandon(Clocks& now, const m68k::Fault& fault) override {
    note(fault.write ? "we" : "re", now, fault.code, fault.address & ~1U, 2, 0);
  }
  std::uint8_t acknowledge(Clocks& /*now*/, Level level) override {
    return vector::autovector(level);
  }

  std::uint8_t& at(Long address) { return memory_[address & 0xFF'FFFF]; }
  std::string cycles;

 private:
  void note(const char* kind, Clocks& now, FunctionCode code, Long address, unsigned size,
            Long value) {
    cycles += cycle_text(kind, now, raw(code), address, size == 1, value);
    now += 4_clk;
  }

  std::map<Long, std::uint8_t> memory_;
};

std::string expected_cycles(const Vector& transactions) {
  std::string text;
  Clocks now{};
  for (const Vector& cycle : transactions) {
    if (const std::string kind = cycle[0]; kind != "n") {
      const bool is_byte = cycle[4] == ".b";
      const bool is_odd = is_byte && cycle[7] == 1;
      const Long word = kind.size() == 2 ? 0 : cycle[5].get<Long>();
      text += cycle_text(kind, now, cycle[2], cycle[3].get<Long>() + (is_odd ? 1 : 0), is_byte,
                         !is_byte ? word
                         : is_odd ? word & 0xFF
                                  : word >> 8);
    }
    now += cycle[1].get<Clocks>();
  }
  return text;
}

std::string register_name(unsigned n) { return fmt::format("{}{}", n < 8 ? 'd' : 'a', n % 8); }

// Empty if the core does as the test says.
std::string differences(const Vector& test) {
  RecordingBus bus;
  m68k::Core core(CpuType::m68000, bus);
  const Vector& before = test["initial"];
  core.set_sr(before["sr"]);
  for (unsigned n = 0; n < 15; ++n) core.registers[n] = before[register_name(n)];
  core.sp(Stack::user) = before["usp"];
  core.sp(Stack::interrupt) = before["ssp"];
  core.next_fetch = before["pc"];
  core.next_opcode = before["prefetch"][0];
  core.next_word = before["prefetch"][1];
  for (const Vector& byte : before["ram"]) bus.at(byte[0]) = byte[1];
  core.execute();

  std::string found;
  const auto compare = [&found](const std::string& what, std::int64_t seen, const Vector& right) {
    if (right != seen)
      found += fmt::format("{} is {:X}, not {:X}; ", what, seen, right.get<std::int64_t>());
  };
  const Vector& after = test["final"];
  for (unsigned n = 0; n < 15; ++n)
    compare(register_name(n), core.registers[n], after[register_name(n)]);
  compare("usp", core.sp(Stack::user), after["usp"]);
  compare("ssp", core.sp(Stack::interrupt), after["ssp"]);
  compare("sr", core.sr(), after["sr"]);
  // The tests leave a stopped processor's PC at the STOP.
  compare("pc", core.next_fetch - (core.state == m68k::Core::State::stopped ? 4 : 0), after["pc"]);
  compare("opcode", core.next_opcode, after["prefetch"][0]);
  compare("queue", core.next_word, after["prefetch"][1]);
  compare("clocks", raw(core.now), test["length"]);
  for (const Vector& byte : after["ram"]) compare("memory", bus.at(byte[0]), byte[1]);
  if (const std::string right = expected_cycles(test["transactions"]); bus.cycles != right)
    found += "\n  ours  " + bus.cycles + "\n  right " + right;
  return found;
}

Vector read_compressed(const std::filesystem::path& path) {
  gzFile file = gzopen(path.c_str(), "rb");
  std::string text;
  std::array<char, 1 << 16> block{};
  for (int count = 0; (count = gzread(file, block.data(), block.size())) > 0;)
    text.append(block.data(), static_cast<std::size_t>(count));
  gzclose(file);
  return Vector::parse(text);
}

TEST(M68000Vectors, StateClocksAndBusCyclesAreAsInEveryTest) {
  const char* chosen = std::getenv("MACIRQ_VECTORS");
  const auto folder =
      std::filesystem::path(chosen != nullptr ? chosen : MACIRQ_SOURCE_DIR "/../shared/vectors") /
      "m68000";
  if (!std::filesystem::is_directory(folder)) GTEST_SKIP() << "there is no " << folder;
  int tests = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    if (file.path().extension() != ".gz") continue;
    int failures = 0;
    for (const Vector& test : read_compressed(file)) {
      ++tests;
      const std::string found = differences(test);
      if (!found.empty() && ++failures <= 3) ADD_FAILURE() << test["name"] << ": " << found;
    }
    EXPECT_EQ(failures, 0) << file.path().filename();
  }
  EXPECT_GT(tests, 0);
  RecordProperty("vectors", tests);
}

}  // namespace
}  // namespace macirq::test
