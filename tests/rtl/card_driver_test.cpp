// The keys that describe a card's driver.
#include <gmock/gmock.h>

#include "tests/support/results.h"
#include "tests/support/tools.h"

namespace macirq::test {
namespace {

// What is added begins on line 5.
const std::string driven_card = "[[card]]\nname = 'dut'\nslot = 0xB\nrtl = 'builtin'\n";

TEST(DriverKeys, GiveTheSizeOffsetAndValueOfEachAccess) {
  using testing::FieldsAre;
  const tb::CardLoad card = scenario(driven_card + R"toml(
    setup = ["byte $3 = $FF", "WORD 0x10=65535", "$FFFFFC = $FFFFFFFF"]
    asking = "word $A & $81 == $80"
    clear = "long 12"
    disable = "byte 3 = 0, byte 3")toml")
                                .cards.at(0);
  EXPECT_THAT(card.setup, testing::ElementsAre(FieldsAre(3, 1, 0xFFU), FieldsAre(16, 2, 0xFFFFU),
                                               FieldsAre(0xFF'FFFC, 4, 0xFFFF'FFFFU)));
  EXPECT_THAT(card.asking,
              testing::Optional(FieldsAre(FieldsAre(10, 2, std::nullopt), 0x81, 0x80U)));
  EXPECT_THAT(card.clear, testing::ElementsAre(FieldsAre(12, 4, std::nullopt)));
  EXPECT_THAT(card.disable,
              testing::ElementsAre(FieldsAre(3, 1, 0U), FieldsAre(3, 1, std::nullopt)));
}

TEST(DriverKeys, AMistakeIsBadInputWithItsFileLineAndCause) {
  const std::map<std::string, std::string> causes = {
      {"setup = 'byte $0 = 256'", "'256' does not fit"},
      {"setup = 'word $0 = -1'", "'-1' does not fit"},
      {"setup = 'long $FFFFFD'", "not an offset in a slot's 16 MB"},
      {"setup = 'quad $0 = 1'", "'quad \\$0'.*write it as 'long \\$8 = 1'"},
      {"clear = 'long $8 ='", "write it as 'long \\$8 = 1'"},
      {"disable = 'long $8 == 1'", "write it as 'long \\$8 = 1'"},
      {"asking = 'long $8'", "has no mask.*write it as 'long \\$8 & 1'"},
      {"asking = 'byte $8 & $100'", "'\\$100' does not fit"},
      {"asking = 'long $8 & 0'", "mask of 0"},
      {"asking = 'long $8 & 1 == 2'", "never holds"},
      {"wait_states = 2", "makes its own wait states"},
      {"jitter = '1us'", "times its own requests"},
  };
  const Folder folder;
  for (const auto& [line, cause] : causes) {
    folder.write("card.toml", driven_card + line);
    const Finished show = folder.macirq({"show", "card.toml"});
    EXPECT_EQ(show.status, 2) << line;
    EXPECT_THAT(show.err, testing::ContainsRegex("card.toml:5: .*" + cause)) << line;
  }
}

class DrivenCard : public NeedsVerilator {
 protected:
  static tb::Json run_with(const std::string& keys) {
    return run("duration = '100.5ms'\n" + driven_card + keys);
  }
  static std::string violation_with(const std::string& keys) {
    return run_with(keys)["violations"].at(0)["detail"];
  }
};

// The registers are longs, so bit 0 is in the last byte.
TEST_F(DrivenCard, IsSetUpRecognisedAndClearedWithAccessesOfAnySize) {
  const tb::Json result = run_with(R"(
    setup = ["word $6 = 20000", "byte $3 = 3"]
    asking = "byte $B & $71 == $11"
    clear = ["word $A = 1", "byte $F"]
    deferred = "100us")");
  EXPECT_THAT(result["violations"], testing::IsEmpty());
  EXPECT_EQ(result["sources"]["dut"]["served"], 50);
  EXPECT_EQ(result["sources"]["dut.deferred"]["served"], 50);
}

TEST_F(DrivenCard, AClearOfTheWrongBitIsNamed) {
  EXPECT_THAT(violation_with("clear = 'long $8 = 2'"),
              testing::HasSubstr("card 'dut' in slot $B has a request that cannot be cleared"));
}

TEST_F(DrivenCard, ATestOfTheWrongByteLeavesItsSlotUnclaimed) {
  EXPECT_THAT(violation_with("asking = 'byte $8 & 1'"), testing::HasSubstr("slot $B"));
}

TEST_F(DrivenCard, AnOffsetThatTheCardRefusesIsABusErrorAtThatAddress) {
  EXPECT_THAT(violation_with("setup = 'long $40 = 1'"),
              testing::ContainsRegex("[Bb]us error.*\\$FB.0.?0040"));
}

}  // namespace
}  // namespace macirq::test
