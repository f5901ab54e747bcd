// A card with no ROM as the main screen.
#include <gmock/gmock.h>

#include "tests/support/program.h"
#include "tests/support/results.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

using testing::HasSubstr;

const std::string described_screen = R"(video.card = "fb"
duration = "100ms"
[[card]]
name = "fb"
period = "75Hz"
wait_states = 3
screen_size = "800x600"
screen_depths = [1, 16, 32]
)";

TEST(OwnScreen, CursorGivesEachDepthThroughTheCardsWaitStatesAndLeavesOtherLoadsOut) {
  const Folder folder;
  folder.write("s.toml", described_screen + "[[mask]]\nname = 'm'\nlevel = 7\nlength = '1s'\n");
  const auto depths = [&](const std::string& waits) {
    const Finished done = folder.macirq({"cursor", "s.toml", "--json", "-", "--duration", "450ms",
                                         "--set", "card.fb.wait_states=" + waits});
    EXPECT_EQ(done.status, 0) << done.err;
    return tb::Json::parse(done.out)["depths"];
  };
  const tb::Json quick = depths("3");
  const tb::Json slow = depths("13");
  ASSERT_EQ(quick.size(), 3);
  // At 32 bits, 16 rows of 16 longs are restored, saved and drawn.
  EXPECT_EQ(quick[2]["framebuffer_accesses"], 3 * 16 * 16);
  for (std::size_t n = 0; n < 3; ++n) {
    const auto accesses = figure(quick[n]["framebuffer_accesses"]);
    EXPECT_NEAR(figure(slow[n]["bus_ns"]) - figure(quick[n]["bus_ns"]), accesses * 1000,
                accesses * 70);
  }
}

TEST(OwnScreen, ItsRequestsRunSlotVblTasksAsThoseOfAnyCardDo) {
  const std::string task = "[[vbl]]\nname = 'task'\nslot = 0xB\nevery = 2\n";
  for (const std::string screen : {"fb", "toby"}) {
    const tb::Json result =
        run(described_screen + task, {"card.fb.slot=0xB", "video.card=" + screen});
    EXPECT_EQ(result["sources"]["fb"]["served"], 8);
    EXPECT_EQ(result["sources"]["task"]["served"], 4);
    EXPECT_EQ(result["sources"]["task"]["lost"], 0);
    EXPECT_EQ(result["sources"].contains("video"), screen == "toby");
  }
}

TEST(OwnScreen, PassesValidateOnEveryMachineWithSlots) {
  for (const std::string machine : {"macii", "se30", "iici"}) {
    const tb::Json checks =
        tb::json_of(tb::validate(scenario(described_screen, {"machine=" + machine}),
                                 {{"cursor.", "card.", "bus.", "slots."}}))["checks"];
    EXPECT_THAT(failures(checks), testing::IsEmpty()) << machine;
    EXPECT_THAT(with_status(checks, "pass"), testing::Contains(HasSubstr("cursor.depth_16")));
    EXPECT_THAT(with_status(checks, "skip"), testing::Contains(HasSubstr("cursor.depth_8")));
  }
}

TEST(OwnScreen, WhatCannotBeIsRefused) {
  for (const auto& [set, message] :
       {std::pair{"video.card=bf", "is not one of toby, mdc824, fb"},
        {"video.depth=8", "it offers 1, 16, 32"},
        {"video.wait_states=1", "would do nothing"},
        {"card.fb.screen_size=800", "is not a size"},
        {"card.fb.screen_row_bytes=100", "needs 1600 bytes a row at 16 bits"},
        {"card.fb.screen_select=long $100 = 1", "one access"},
        {"card.fb.dma_lock=2", "has no 'dma'"}}) {
    EXPECT_THAT([set = set] { scenario(described_screen, {set}); },
                testing::ThrowsMessage<tb::InputError>(HasSubstr(message)));
  }
}

}  // namespace
}  // namespace macirq::test
