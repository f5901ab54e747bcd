#include "models/chips/hand.h"
#include "sw/abi/app_toolbox.h"
#include "tests/support/results.h"
#include "tests/sw/screen.h"

namespace macirq::test {
namespace {

std::vector<int> keys_in_queue(Mac& mac) {
  const Address record = mac.os.allocate(Bytes{16});
  std::vector<int> keys;
  while (sw::AppToolbox(mac.cpu).with(TrapWord{0xA031}, record, 0xFFFF) == sw::OSErr::none) {
    EXPECT_EQ(mac.cpu.peek(word_at(record)), 3) << "key-up events are masked";
    keys.push_back(mac.cpu.peek(byte_at(record + 4)));
  }
  return keys;
}

TEST(Typing, EachKeyBecomesAnEventAndShowsInKeyMapWhileItIsDown) {
  for (const std::string machine : {"plus", "se", "macii", "iici"}) {
    on_mac("mouse.moving = true\nkeyboard.typing = true\nmachine = '" + machine + "'",
           [](Mac& mac) {
             mac.idle(385ms);  // keys go down at 50, 150, 250 and 350 ms
             EXPECT_THAT(keys_in_queue(mac), testing::ElementsAre(0, 7, 14, 21));
             EXPECT_EQ(mac.cpu.peek(Cell<std::uint32_t>{Address{0x174}}), 0x0000'2000U)
                 << "key 21 alone";
           });
  }
}

TEST(Typing, CostsTheMouseNoMovement) {
  on_mac(
      "seed = 7\nmouse = { moving = true, poll = '20ms' }\nkeyboard = { typing = true, period = "
      "'50ms' }",
      [](Mac& mac) {
        Hand hand(Seed{7});
        Point place = screen_centre;
        for (int poll = 0; poll < 50; ++poll) {
          const Point step = hand.step();
          place = Point::at(place.h + step.h, place.v + step.v);
        }
        mac.idle(1015ms);
        EXPECT_EQ(to_bits(mac.cpu.peek(Cell<Point>{Address{0x828}})), to_bits(place));
      });
}

// A round is 0.84 ms of calling, 3.2 ms of Inquiry, 250 ms of waiting and 2.72 ms of answer.
TEST(Typing, ThePlusKeyboardAnswersFourTimesASecondAtRest) {
  const tb::Json sources = run("machine = 'plus'\nduration = '1.1s'")["sources"];
  EXPECT_EQ(sources["keyboard"]["served"], 5 + 4);
  EXPECT_FALSE(run("duration = '100ms'")["sources"].contains("keyboard"));
}

TEST(Typing, AnItemMayStillBeCalledKeyboard) {
  const tb::Json sources =
      run("machine = 'plus'\nduration = '105ms'\ntimer = [{ name = 'keyboard', period = '10ms', "
          "extended = true }]")["sources"];
  EXPECT_EQ(sources["keyboard"]["served"], 10);
  EXPECT_EQ(sources["system keyboard"]["served"], 1);
}

}  // namespace
}  // namespace macirq::test
