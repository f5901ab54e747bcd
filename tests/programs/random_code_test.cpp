// Whatever a program does, the host ends the run in good order.
#include <random>

#include "tests/programs/containers.h"
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

class RandomCode : public Workshop {
 protected:
  static constexpr unsigned seeds = 40;

  /// Runs the code that `make` gives for each seed, as an INIT and as an application by turns.
  void expect_orderly_ends(const std::function<std::string(std::mt19937&)>& make) const {
    for (unsigned seed = 1; seed <= seeds; ++seed) {
      std::mt19937 random(seed);
      folder.write("code", make(random));
      folder.write("test.toml", "mouse.moving = true\n" + one_program +
                                    (seed % 2 == 0 ? "kind = 'application'" : ""));
      for (const std::string& machine : both_machines) {
        const Finished finished =
            folder.run({"timeout", "60", program_under_test(), "run", "test.toml", "--machine",
                        machine, "--duration", "50ms", "--json", "result.json"});
        EXPECT_THAT(finished.status, testing::AnyOf(0, 1))
            << "seed " << seed << " on " << machine << ": " << finished.err;
      }
    }
  }

  static std::string noise(std::mt19937& random) {
    std::string bytes;
    while (bytes.size() < 4096) bytes += fields(4, {random()});
    return bytes;
  }
};

// The NOP keeps them from being taken for another kind of file.
TEST_F(RandomCode, PlainBytes) {
  expect_orderly_ends([](std::mt19937& random) { return "Nq" + noise(random); });
}

// Plain bytes crash within a few instructions. Here each fault goes on a word further.
TEST_F(RandomCode, BytesThatOutliveTheirFaults) {
  const std::string head = raw_code(R"(
        lea     next(pc),a0
        move.l  sp,4(a0)
        lea     resume(pc),a0
        .irp    vector, 2, 3, 4, 5, 6, 7, 8, 9, 11, 14
        move.l  a0,4*\vector
        .endr
resume: move.w  #0x2000,sr
        lea     next(pc),a0
        move.l  4(a0),sp
        addq.w  #2,(a0)
        and.w   #4095,(a0)
        add.w   (a0),a0
        jmp     8(a0)
next:   .long   0, 0)");
  expect_orderly_ends([&head](std::mt19937& random) { return head + noise(random); });
}

// The managers are C++, and must bear whatever they are given.
TEST_F(RandomCode, TrapsWithWildArguments) {
  const std::vector<std::size_t> traps = {
      0xA01F, 0xA021, 0xA023, 0xA025, 0xA029, 0xA02D, 0xA02E, 0xA02F, 0xA031, 0xA032,
      0xA033, 0xA034, 0xA036, 0xA047, 0xA049, 0xA058, 0xA059, 0xA05A, 0xA05D, 0xA05E,
      0xA05F, 0xA064, 0xA06A, 0xA06F, 0xA070, 0xA071, 0xA072, 0xA075, 0xA076, 0xA082,
      0xA11E, 0xA122, 0xA128, 0xA3AD, 0xA458, 0xA851, 0xA855, 0xA860, 0xA88F, 0xA895,
      0xA96E, 0xA96F, 0xA972, 0xA992, 0xA9A0, 0xA9A2, 0xA9A3, 0xA9F1, 0xA9F2, 0xABFF};
  expect_orderly_ends([&traps](std::mt19937& random) {
    const auto argument = [&random] {
      const std::size_t mask = std::array{0xFU, 0xFFEU, 0x7'FFFEU, 0x3F'FFFEU}.at(random() % 4);
      return fields(4, {random() & mask});
    };
    std::string code;
    for (int call = 0; call < 100; ++call) {
      // MOVE.L #argument to D0, A0, A1 and twice to the stack
      for (const std::size_t move : {0x203CU, 0x207CU, 0x227CU, 0x2F3CU, 0x2F3CU})
        code += fields(2, {move}) + argument();
      code += fields(2, {traps[random() % traps.size()]});
    }
    return code + fields(2, {0x60FE});
  });
}

}  // namespace
}  // namespace macirq::test
