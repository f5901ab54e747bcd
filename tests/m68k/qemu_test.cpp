// Random 68020 programs, run on the core and as Linux programs under qemu-m68k.
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "tests/m68k/program_builder.h"
#include "tests/support/tools.h"

namespace macirq::test {
namespace {

using Layout = ProgramBuilder;

Long end_of_log(const ProgramBuilder& program) {
  return Layout::log_start + Layout::record_size * static_cast<Long>(program.steps.size());
}

// Linux's write() of all from the data to the log, and its exit().
void add_ending(ProgramBuilder& program) {
  program.code.insert(program.code.end(), {0x7004, 0x7201, 0x243C});
  program.emit_sized(4, Layout::data_start);
  program.emit(0x263C);
  program.emit_sized(4, end_of_log(program) - Layout::data_start);
  program.code.insert(program.code.end(), {0x4E40, 0x7001, 0x7200, 0x4E40});
}

// One segment that may be read, written and run, at the same offset in the file as in memory.
std::string as_elf(const std::vector<Byte>& memory, Long end) {
  const Long start = Layout::data_start;
  const std::vector<Long> header = {0x7F45'4C46, 0x0102'0100,        0,  0, 0x0002'0004,
                                    1,           Layout::code_start, 52, 0, 0,
                                    0x0034'0020, 0x0001'0000,        0};
  const std::vector<Long> segment = {1, start, start, start, end - start, end - start, 7, 0x1000};
  std::vector<Byte> file(memory.begin(), memory.begin() + end);
  Byte* next = file.data();
  for (const auto& part : {header, segment})
    for (const Long field : part) store_big_endian(std::exchange(next, next + 4), 4, field);
  return {file.begin(), file.end()};
}

// Empty if there is none. The log comes first, as it tells which instruction is to blame.
std::string first_difference(const ProgramBuilder& program, const std::vector<Byte>& ours,
                             const std::vector<Byte>& theirs) {
  Long at = Layout::log_start;
  for (const ProgramBuilder::Step& step : program.steps) {
    for (unsigned n = 0; n <= 16; ++n) {
      const unsigned size = n < 16 ? 4 : 2;
      const Long seen = load_big_endian(&ours[at], size);
      const Long right = load_big_endian(&theirs[at], size);
      at += size;
      if (seen == right) continue;
      return fmt::format("{} ({:04X}) leaves {} as {:X}, and in qemu as {:X}", step.name,
                         fmt::join(step.words, " "),
                         n < 16 ? fmt::format("{}{}", n < 8 ? 'D' : 'A', n % 8) : "CCR", seen,
                         right);
    }
  }
  for (at = Layout::data_start; at < Layout::log_start; ++at) {
    if (ours[at] != theirs[at])
      return fmt::format("the byte at {:X} is {:X}, and in qemu {:X}", at, ours[at], theirs[at]);
  }
  return "";
}

TEST(M68020AgainstQemu, RandomProgramsLeaveTheSameRegistersFlagsAndMemory) {
  if (!is_on_path("qemu-m68k")) GTEST_SKIP() << "qemu-m68k is not on the PATH";
  constexpr unsigned programs = 200;
  const Folder folder;
  std::size_t instructions = 0;
  for (unsigned seed = 1; seed <= programs; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    ProgramBuilder program = random_program(seed);
    const Long ending = program.here();
    add_ending(program);
    CoreRig rig(CpuType::m68020);
    std::copy(program.data.begin(), program.data.end(), &rig.memory[Layout::data_start]);
    rig.load(Layout::code_start, program.code);

    folder.write("program", as_elf(rig.memory, end_of_log(program)));
    std::filesystem::permissions(folder.path("program"), std::filesystem::perms::owner_all);
    const Finished qemu = folder.run({"timeout", "60", "qemu-m68k", "-cpu", "m68020", "program"});
    ASSERT_EQ(qemu.status, 0) << qemu.err;
    ASSERT_EQ(qemu.out.size(), end_of_log(program) - Layout::data_start);
    std::vector<Byte> theirs(Layout::data_start);
    theirs.insert(theirs.end(), qemu.out.begin(), qemu.out.end());

    // Both ways to memory, each with the cache on and off.
    if (seed % 2 == 0) rig.core.set_direct({rig.memory.data(), CoreRig::memory_size, rig.cycle});
    rig.core.caches.set_control(seed / 2 % 2 == 0 ? 0 : m68k::cacr::all_on);
    rig.core.set_sr(0);
    rig.core.start_at(Layout::code_start);
    while (rig.core.address() != ending && rig.core.instructions < program.code.size()) rig.step();
    ASSERT_EQ(first_difference(program, rig.memory, theirs), "");
    instructions += program.steps.size();
  }
  RecordProperty("instructions", static_cast<int>(instructions));
}

}  // namespace
}  // namespace macirq::test
