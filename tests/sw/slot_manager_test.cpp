// The Slot Manager and the start-up of cards, by Apple's offsets, selectors and result codes.
#include <gmock/gmock.h>

#include "sw/abi/app_toolbox.h"
#include "tests/support/card_rom.h"
#include "tests/support/program.h"
#include "tests/support/results.h"
#include "tests/sw/guest.h"

namespace macirq::test {
namespace {

using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;

// Its block is full of rubbish, as callers' are.
class SlotCaller {
 public:
  explicit SlotCaller(Mac& mac)
      : cpu_(mac.cpu), block_(mac.os.allocate(Bytes{56})), buffer(mac.os.allocate(Bytes{256})) {
    cpu_.poke(block_, std::vector<std::uint8_t>(56, 0xA5));
    key(0xB, 0);
  }

  int call(int selector) const {
    return raw(sw::AppToolbox(cpu_).with(TrapWord{0xA06E}, block_, selector));
  }
  int entry(int selector, int id) const {
    set_byte(50, id);
    return call(selector);
  }
  int with_key(int selector, int id, int slot = 0xB) const {
    key(slot, id);
    return call(selector);
  }
  void key(int slot, int id) const {
    for (const auto& [at, value] : {std::pair{49, slot}, {50, id}, {51, 0}}) set_byte(at, value);
  }
  void set_byte(int at, int value) const {
    cpu_.poke(byte_at(block_ + at), static_cast<std::uint8_t>(value));
  }
  void set(int at, std::uint32_t value) const {
    cpu_.poke(pointer_at(block_ + at), Address{value});
  }
  int byte(int at) const { return cpu_.peek(byte_at(block_ + at)); }
  std::uint32_t get(int at) const { return raw(cpu_.peek(pointer_at(block_ + at))); }
  std::string bytes(std::uint32_t at, unsigned size) const {
    const std::vector<std::uint8_t> all = cpu_.peek(Address{at}, Bytes{size});
    return {all.begin(), all.end()};
  }
  /// What a routine copies to the address in spResult.
  std::string copied(int selector, unsigned size) const {
    set(0, raw(buffer));
    EXPECT_EQ(call(selector), 0);
    return bytes(raw(buffer), size);
  }

 private:
  Processor& cpu_;
  Address block_;

 public:
  Address buffer;
};

std::string code_of(std::initializer_list<int> words) {
  std::string code;
  for (const int word : words) code += big_endian(2, word);
  return code;
}

RomList two_functions(const RomList& of_board = {}) {
  return {board_resource(of_board),
          {128, RomList{rom_type(4, 1, 7, 9),
                        rom_name("Net"),
                        {7, 0},
                        {8, 5},
                        {10, big_endian(4, 0x4000)},
                        {40, s_block("odd")}}},
          {130, RomList{rom_type(4, 1, 7, 10), rom_name("Two"), {7, 4}, {10, big_endian(4, 0x20)}}},
          {131, RomList{rom_type(8, 2, 1, 1), rom_name("Far"), {12, big_endian(4, 0x100)}}}};
}

class CardWithRom : public testing::Test {
 protected:
  std::string toml(const std::string& image, const std::string& top = "") const {
    folder_.write("card.rom", image);
    return top + "\n[[card]]\nname = 'c'\nslot = 0xB\nrom = '" + folder_.path("card.rom") + "'\n";
  }
  void with_rom(const std::string& image, const std::function<void(SlotCaller&)>& calls,
                const std::string& top = "") const {
    on_mac(toml(image, top), [&](Mac& mac) {
      SlotCaller caller(mac);
      calls(caller);
    });
  }
  tb::Json run_with(const RomList& of_board, const std::string& top = "duration = '1ms'") const {
    return run(toml(rom_image(two_functions(of_board)), top));
  }

 private:
  Folder folder_;
};

TEST_F(CardWithRom, ItsListsAreReadOnAnyLanesInEitherMode) {
  for (int lanes = 1; lanes <= 15; ++lanes) {
    const std::string image = rom_image(two_functions(), lanes);
    const auto calls = [&](const SlotCaller& slot) {
      ASSERT_EQ(slot.with_key(0x16, 128), 0);
      EXPECT_EQ(slot.get(40), 0x0004'0001U);
      EXPECT_EQ(slot.get(44), 0x0007'0009U);
      EXPECT_EQ(slot.byte(52), 5);
      const std::uint32_t list = slot.get(4);
      EXPECT_EQ(slot.entry(0x00, 8), 0);
      EXPECT_EQ(slot.get(0), 5);
      EXPECT_EQ(slot.entry(0x02, 10), 0);
      EXPECT_EQ(slot.get(0), 0x4000);
      EXPECT_EQ(slot.entry(0x03, 2), 0);
      EXPECT_EQ(slot.bytes(slot.get(0), 4), std::string("Net\0", 4));
      EXPECT_EQ(slot.entry(0x05, 40), 0);
      EXPECT_EQ(slot.bytes(slot.get(0), 3), "odd");
      EXPECT_EQ(slot.entry(0x01, 9), -330);
      EXPECT_EQ(slot.get(4), list);
      EXPECT_EQ(slot.entry(0x06, 40), 0);
      slot.set(8, 7);
      EXPECT_EQ(slot.copied(0x07, 7), s_block("odd"));
      slot.set(12, 4);
      EXPECT_EQ(slot.call(0x2C), 0);
      slot.set(8, 3);
      EXPECT_EQ(slot.copied(0x07, 3), "odd");
      slot.set_byte(49, 0);
      EXPECT_EQ(slot.call(0x2E), 0);
      EXPECT_EQ(slot.copied(0x13, 20), image.substr(image.size() - 20));
      slot.key(0xB, 128);
      EXPECT_EQ(slot.copied(0x19, 5), "\4.Net");
    };
    with_rom(image, calls, lanes % 2 == 0 ? "os.addressing = 32" : "");
  }
}

TEST_F(CardWithRom, SearchesGoByKeyTypeAndState) {
  with_rom(rom_image(two_functions()), [](const SlotCaller& slot) {
    const auto ids_by = [&](int selector, std::uint32_t flags = 0) {
      std::vector<int> ids;
      for (slot.key(0, 0); slot.set(24, flags), slot.set(40, 0x0004'0001),
                           slot.set(44, 0x0007'000A), slot.call(selector) == 0;)
        ids.push_back(slot.byte(50));
      EXPECT_EQ(slot.call(selector), -344);
      return ids;
    };
    EXPECT_THAT(ids_by(0x14), ElementsAre(1, 128, 130, 131));
    slot.set_byte(48, 0);
    EXPECT_THAT(ids_by(0x15), ElementsAre(130));
    slot.set_byte(48, 1);
    EXPECT_THAT(ids_by(0x15), ElementsAre(128, 130));
    slot.set(24, 1);
    EXPECT_EQ(slot.with_key(0x09, 128), 0);
    EXPECT_THAT(ids_by(0x0C), ElementsAre(130));
    EXPECT_THAT(ids_by(0x0C, 1), ElementsAre(128, 130));
    EXPECT_THAT(ids_by(0x0C, 3), ElementsAre());  // slot 0 alone
    slot.set(24, 1);
    EXPECT_EQ(slot.with_key(0x0B, 128), 0);
    EXPECT_EQ(slot.get(24), 1);
    EXPECT_EQ(slot.with_key(0x31, 130), 0);
    EXPECT_EQ(slot.with_key(0x31, 130), -351);
    EXPECT_THAT(ids_by(0x0B, 5), ElementsAre(1, 128, 131));
    slot.set(24, 0);
    EXPECT_EQ(slot.with_key(0x0A, 130), 0);
    EXPECT_THAT(ids_by(0x14), ElementsAre(1, 130, 131));
  });
}

TEST_F(CardWithRom, GivesBasesAndStatusesAndRefusesNonsense) {
  with_rom(rom_image(two_functions()), [](const SlotCaller& slot) {
    for (const auto& [selector, id, base] : {std::tuple{0x1B, 128, 0xFBB0'4000U},
                                             {0x1C, 128, 0xFB00'4000U},
                                             {0x1B, 130, 0xFB00'0020U},
                                             {0x1B, 131, 0xB000'0100U}}) {
      EXPECT_EQ(slot.with_key(selector, id), 0);
      EXPECT_EQ(slot.get(0), base);
    }
    EXPECT_EQ(slot.call(0x08), 0);
    EXPECT_EQ(slot.get(0), 2);
    EXPECT_EQ(slot.copied(0x10, 24).substr(4, 7), std::string("\0\0\0\0\4\x0F\x0F", 7));
    EXPECT_EQ(slot.with_key(0x18, 0), 0);
    EXPECT_EQ(slot.with_key(0x18, 0, 0xC), -300);
    EXPECT_EQ(slot.with_key(0x18, 0, 0x20), -337);
    EXPECT_EQ(slot.call(0x7F), -338);
    slot.set(4, 0);
    EXPECT_EQ(slot.call(0x06), -335);
    slot.set(4, 0x1234);
    EXPECT_EQ(slot.call(0x06), -346);
  });
}

TEST_F(CardWithRom, ItsParameterRamHasItsDefaultsAndOutlivesARestart) {
  const RomEntry defaults{33, s_block(std::string("\0\0abcdef", 8))};
  with_rom(rom_image(two_functions({defaults})), [](const SlotCaller& slot) {
    EXPECT_EQ(slot.copied(0x11, 8),
              "\x12\x34"
              "abcdef");
    EXPECT_EQ(slot.call(0x22), 0);
    EXPECT_NE(slot.get(0), 0);
  });
  // PrimaryInit adds one to the last word of the eight bytes, and gives that as its status.
  const std::string counts = code_of({0x2448, 0x4FEF, -64, 0x204F, 0x1152, 49,     0x43EF, 56,
                                      0x2089, 0x2149, 4,   0x7011, 0xA06E, 0x5269, 6,      0x7012,
                                      0xA06E, 0x3569, 6,   2,      0x4FEF, 64,     0x4E75});
  const tb::Json result =
      run_with({defaults, {34, exec_block(counts)}}, "duration = '1s'\nos.restart = '10ms'");
  EXPECT_EQ(result["violations"], tb::Json::array());
  EXPECT_EQ(result["programs"]["c.rom"]["d0"], ('e' << 8 | 'f') + 2);
}

// Each shifts ApplScratch up, and puts the mask in its low byte.
TEST_F(CardWithRom, PrimaryInitRunsMaskedThenSecondaryInitAndThenTheDriverOpens) {
  const std::string logs =
      code_of({0x2238, 0xA78, 0xE189, 0x40C0, 0xE048, 0x1200, 0x21C1, 0xA78, 0x7000, 0x4E75});
  const std::string driver = code_of({0x4400, 0, 0, 0, 20, 0, 0, 0, 0, 0}) + logs;
  on_mac(toml(rom_image({board_resource({{34, exec_block(logs)}, {38, exec_block(logs)}}),
                         {128, RomList{rom_type(4, 1, 1, 1),
                                       rom_name("On"),
                                       {4, RomList{{1, s_block(driver)}}},
                                       {10, big_endian(4, 8)}}},
                         {129, RomList{rom_type(4, 1, 1, 1),
                                       rom_name("Off"),
                                       {4, RomList{{2, s_block(driver)}}},
                                       {7, 0}}}})),
         [](Mac& mac) {
           EXPECT_EQ(mac.cpu.peek(pointer_at(Address{0xA78})), Address{0x27'2020});
           const SlotCaller slot(mac);
           slot.with_key(0x16, 128);
           EXPECT_EQ(slot.get(36) & 0xFFFF, 0xFFFF - 49);  // the screen's has unit 48
           const auto follow = [&](Address at) { return mac.cpu.peek(pointer_at(at)); };
           const Address unit = follow(follow(follow(Address{0x11C}) + 4 * 49));
           EXPECT_EQ(mac.cpu.peek(word_at(unit + 40)), 0x0B80);
           EXPECT_EQ(follow(unit + 42), Address{0xFBB0'0008});
           mac.cpu.poke(word_at(slot.buffer + 34), 0x0B81);
           for (int twice = 0; twice < 2; ++twice)
             EXPECT_EQ(raw(sw::AppToolbox(mac.cpu).with(TrapWord{0xA200}, slot.buffer)), 0);
           EXPECT_EQ(mac.cpu.peek(word_at(slot.buffer + 24)), ~50);
           EXPECT_EQ(follow(Address{0xA78}), Address{0x2720'2020});
         });
}

TEST_F(CardWithRom, AFaultCondemnsTheSlotAndIsReportedWithItsCode) {
  const std::string sound = rom_image(two_functions());
  const auto changed = [&](std::size_t back, char byte) {
    return std::string(sound).replace(sound.size() - back, 1, 1, byte);
  };
  for (const auto& [image, code] : std::vector<std::pair<std::string, int>>{
           {changed(30, 1), -301},
           {sealed(changed(7, 2)), -302},
           {changed(1, 0x0E), -309},
           {changed(4, 0), -309},
           {rom_image({two_functions()[1]}), -313},
           {rom_image({{1, RomList{rom_type(1, 0, 0, 0), rom_name("")}}}), -315},
           {rom_image({two_functions()[1], board_resource()}), -331},
           {rom_image({board_resource({{34, s_block(code_of({0x0102, 0, 0, 4, 0x4E75}))}})}), -333},
           {rom_image({board_resource({{34, exec_block(code_of({0x317C, -1, 2, 0x4E75}))}})}),
            -316}}) {
    const tb::Json violations = run(toml(image, "duration = '1ms'"))["violations"];
    ASSERT_EQ(violations.size(), 1) << code;
    EXPECT_THAT(violations[0]["detail"].get<std::string>(),
                HasSubstr("card 'c' in slot $B, with error " + std::to_string(code)));
  }
}

TEST_F(CardWithRom, PrimaryInitIsHeldToItsLimits) {
  const auto with = [&](const std::string& code) { return run_with({{34, exec_block(code)}}); };
  const std::string rts = code_of({0x4E75});
  EXPECT_EQ(with(rts + std::string(16384 - 14, 0))["violations"], tb::Json::array());
  EXPECT_THAT(with(rts + std::string(16384 - 12, 0))["violations"].dump(),
              ContainsRegex("primary_init.*16386 bytes"));
  EXPECT_THAT(with(code_of({0x46FC, 0x2600, 0x46FC, 0x2700}) + rts)["violations"].dump(),
              HasSubstr("let interrupts in"));
  // 2^19 turns of a loop take 0.27 s at 8 clocks each.
  EXPECT_THAT(with(code_of({0x7008, 0x4840, 0x5380, 0x66FC}) + rts)["log"].dump(),
              HasSubstr("Apple's limit is 200 ms"));
  EXPECT_THAT(with(code_of({0x7004, 0xA11E}) + rts)["log"].dump(), HasSubstr("calls NewPtr"));
  EXPECT_THAT(with(code_of({0x60FE}))["violations"].dump(),
              ContainsRegex("did not return.*c.PrimaryInit"));
}

// How most drivers begin.
TEST(SlotManager, AnswersWithNoCardThatHasARom) {
  on_mac([](Mac& mac) {
    EXPECT_EQ(raw(sw::AppToolbox(mac.cpu).with(TrapWord{0xA440}, nil, 100)), 0);
    EXPECT_EQ(raw(sw::AppToolbox(mac.cpu).with(TrapWord{0xA440}, nil, 1 << 22)), -108);
    const SlotCaller slot(mac);
    EXPECT_EQ(slot.call(0x08), 0);
    EXPECT_EQ(slot.with_key(0x14, 0, 0), -344);
  });
}

}  // namespace
}  // namespace macirq::test
