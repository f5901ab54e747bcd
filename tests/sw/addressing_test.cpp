// os.addressing, and the accesses that go astray without it.
#include <gmock/gmock.h>

#include "sw/abi/app_toolbox.h"
#include "tb/settings/builtin.h"
#include "tests/support/results.h"
#include "tests/support/tools.h"
#include "tests/sw/guest.h"

namespace macirq::test {
namespace {

const Program note_strays = [](Mac& mac) {
  mac.events.on<Note>([&mac](const Note& note) { mac.log.push_back(note.text); });
};

TEST(Addressing, In24BitModeAnAccessThatMissesItsSlotGetsOneNote) {
  const auto program = [](Mac& mac) {
    for (const std::uint32_t sound : {0xF990'1000U, 0x0090'1000U, 0x8000'0A78U, 0xE000'0A78U})
      mac.cpu.load(byte_at(Address{sound}));
    for (const std::uint32_t stray : {0xFB90'1000U, 0xFB90'1004U, 0xFC00'0A78U})
      mac.cpu.load(byte_at(Address{stray}));
    EXPECT_THAT(mac.log, testing::ElementsAre(
                             testing::StartsWith("$FB901000 reached slot $9 and not slot $B"),
                             testing::StartsWith("$FC000A78 reached RAM and not slot $C")));
  };
  for (const char* toml : {"", "machine = 'iicx'"}) on_mac(toml, program, note_strays);
}

TEST(Addressing, A32BitSystemStaysWideInInterruptsAndKeepsItsPointersClean) {
  for (const std::string machine : {"macii", "iici"}) {
    on_mac("os.addressing = 32\nmachine = '" + machine + "'", [](Mac& mac) {
      const auto is_wide = [&] { return !mac.cpu.try_peek(byte_at(Address{0x0100'0A78})); };
      EXPECT_TRUE(is_wide());
      EXPECT_EQ(mac.toolbox.strip_address(Address{0x8012'3456}), Address{0x8012'3456});
      EXPECT_EQ(mac.toolbox.gestalt(sw::os_type("addr")).value() & 1, 1);
      mac.toolbox.swap_mmu_mode(Addressing::bits24);
      at_level_4(mac, [&] { EXPECT_TRUE(is_wide()); });
      EXPECT_FALSE(is_wide());
      mac.toolbox.swap_mmu_mode(Addressing::bits32);

      sw::AppToolbox toolbox(mac.cpu);
      const Address gap = toolbox.new_ptr(Bytes{64});
      const Address handle = toolbox.new_handle(Bytes{8});
      const Address data = mac.cpu.peek(pointer_at(handle));
      toolbox.with(TrapWord{0xA029}, handle);
      toolbox.with(TrapWord{0xA049}, handle);
      EXPECT_EQ(mac.cpu.peek(pointer_at(handle)), data);
      EXPECT_EQ(raw(toolbox.with(TrapWord{0xA069}, handle)) & 0xFF, 0xC0);
      EXPECT_EQ(raw(toolbox.with(TrapWord{0xA064}, handle)), -117);
      toolbox.with(TrapWord{0xA01F}, gap);
      toolbox.with(TrapWord{0xA02A}, handle);
      EXPECT_EQ(raw(toolbox.with(TrapWord{0xA064}, handle)), 0);
      EXPECT_GT(mac.cpu.peek(pointer_at(handle)), data);
      EXPECT_EQ(raw(toolbox.with(TrapWord{0xA069}, handle)) & 0xFF, 0x40);
      toolbox.with(TrapWord{0xA128}, mac.cpu.peek(pointer_at(handle)));
      EXPECT_EQ(mac.cpu.regs.a[0], handle);
    });
  }
}

TEST(Addressing, EveryBuiltInScenarioRunsIn32BitMode) {
  for (const tb::Builtin& builtin : tb::builtin_scenarios()) {
    if (!can_run(builtin.text) || !scenario(builtin.text).machine.model->has_32_bit_mode())
      continue;
    const tb::Json narrow = run(builtin.text, {"duration=200ms"});
    const tb::Json wide = run(builtin.text, {"duration=200ms", "os.addressing=32"});
    EXPECT_EQ(wide["violations"].size(), narrow["violations"].size()) << builtin.name;
    EXPECT_EQ(wide["sources"].size(), narrow["sources"].size()) << builtin.name;
  }
  EXPECT_THROW(scenario("machine = 'plus'\nos.addressing = 32"), tb::InputError);
}

}  // namespace
}  // namespace macirq::test
