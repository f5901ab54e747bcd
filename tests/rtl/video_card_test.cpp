// The example video card, from its RTL and its ROM.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/rtl/rtl_copy.h"
#include "tests/support/picture.h"
#include "tests/support/results.h"
#include "tests/support/tools.h"
#include "tests/support/verdicts.h"

namespace macirq::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

class ExampleVideoCard : public NeedsVerilator {
 protected:
  void SetUp() override {
    NeedsVerilator::SetUp();
    if (!is_on_path("m68k-linux-gnu-as")) GTEST_SKIP() << "there is no 68k assembler";
  }

  /// The example in the project's own layout. An edit's file is in its folder, or else in rtl/.
  void build(const std::vector<RtlEdit>& edits = {}) const {
    for (const std::string name :
         {"examples/video_card/Makefile", "examples/video_card/card.s",
          "examples/video_card/driver.s", "examples/video_card/rom.s",
          "examples/video_card/video_card.toml", "rtl/nubus_slave.sv", "rtl/nubus_video.sv"}) {
      std::string text = tb::read_file(MACIRQ_SOURCE_DIR "/" + name, 1);
      for (const RtlEdit& edit : edits) {
        if (std::filesystem::path(name).filename() != edit.file) continue;
        ASSERT_NE(text.find(edit.right), std::string::npos) << edit.right;
        text.replace(text.find(edit.right), edit.right.size(), edit.wrong);
      }
      tb::write_file(folder.path(name), text);
    }
    const Finished made = folder.run({"make", "-C", "examples/video_card"});
    ASSERT_EQ(made.status, 0) << made.err;
  }

  tb::Json result_of(const std::string& command, std::vector<std::string> options = {}) const {
    options.insert(options.begin(),
                   {command, "examples/video_card/video_card.toml", "--json", "-"});
    const Finished done = folder.macirq(options);
    EXPECT_LE(done.status, 1) << done.err;
    return tb::Json::parse(done.out);
  }

  Folder folder;
};

// A frame of 100 lines, which takes a quarter of the time to simulate.
const std::vector<RtlEdit> short_frame = {{"nubus_video.sv", "y_q == 406", "y_q == 99"},
                                          {"nubus_video.sv", "y_q == 383", "y_q == 79"},
                                          {"card.s", "Height, 384", "Height, 80"}};

TEST_F(ExampleVideoCard, PassesValidateWithNoNote) {
  build();
  EXPECT_EQ(folder.macirq({"rom", "examples/video_card/video_card.rom"}).status, 0);
  const tb::Json checks =
      result_of("validate", {"--only", "card.,cursor.frame,depth_1,depth_32"})["checks"];
  EXPECT_THAT(failures(checks), testing::IsEmpty());
  EXPECT_THAT(with_status(checks, "pass"), testing::SizeIs(testing::Ge(11)));
  EXPECT_THAT(checks.dump(), testing::Not(HasSubstr("Note")));
}

TEST_F(ExampleVideoCard, CursorGivesEachDepthOfItsRom) {
  build(short_frame);
  const tb::Json result = result_of("cursor");
  EXPECT_EQ(result["violations"], tb::Json::array());
  ASSERT_EQ(result["depths"].size(), 6);
  for (std::size_t n = 0; n < 6; ++n) {
    const tb::Json& row = result["depths"][n];
    EXPECT_EQ(row["depth"], 1 << n);
    EXPECT_GE(row["updates"], 32);
    // The bridge's 3 clocks, 4 of NuBus's, and the wait for an edge of each.
    EXPECT_NEAR(figure(row["framebuffer_access_ns"]), 191 + 400 + 50 + 32, 50);
  }
  EXPECT_EQ(result["depths"][5]["framebuffer_accesses"], 3 * 16 * 16);
}

// The arrow starts in the middle: its tip is there, and its left edge is black beside white.
TEST_F(ExampleVideoCard, AScreenshotShowsWhatItsDriverAndTheCursorDrew) {
  build(short_frame);
  for (const std::string set : {"video.depth=2", "video.depth=32", "os.addressing=32"}) {
    const tb::Json result = result_of("run", {"--screenshot", "s.png", "--duration", "10ms",
                                              "--set", "mouse.moving=false", "--set", set});
    EXPECT_EQ(result["programs"]["fb.rom"]["state"], "returned");
    EXPECT_GE(result["sources"]["fb"]["served"], 2);
    const Picture picture(folder.path("s.png"));
    ASSERT_EQ(picture.image.width, 512);
    EXPECT_EQ(picture.at(0, 0) ^ picture.at(1, 0), 0xFF'FFFF);
    EXPECT_EQ(picture.at(511, 78) ^ picture.at(511, 79), 0xFF'FFFF);
    for (unsigned y = 40; y < 50; ++y) {
      EXPECT_EQ(picture.at(255, y), 0xFF'FFFF);
      EXPECT_EQ(picture.at(256, y), 0);
    }
  }
}

TEST_F(ExampleVideoCard, ItsRomMayBeInItsRtlAndLanesThatAreSwappedAreNamed) {
  std::vector<RtlEdit> edits = short_frame;
  edits.insert(edits.end(),
               {{"nubus_video.sv", "assign is_vram",
                 "logic [31:0] rom[512];\ninitial $readmemh(\"rom.hex\", rom);\nassign is_vram"},
                {"nubus_video.sv", "!is_vram && !is_colour && !is_register", "1'b0"},
                {"nubus_video.sv", "if (is_vram) value",
                 "if (&offset[19:11]) value = rom[offset[10:2]];\nelse if (is_vram) value"},
                {"video_card.toml", "rom = \"video_card.rom\"", ""}});
  build(edits);
  std::string image = folder.read("examples/video_card/video_card.rom");
  image.insert(0, 2048 - image.size(), '\0');
  const auto load = [&](bool swapped) {
    std::string text;
    for (std::size_t at = 0; at < image.size(); ++at)
      text += fmt::format("{:02X}{}", static_cast<unsigned char>(image[swapped ? at ^ 3 : at]),
                          at % 4 == 3 ? "\n" : "");
    folder.write("rtl/rom.hex", text);
  };
  load(false);
  EXPECT_THAT(
      with_status(result_of("validate", {"--only", "fb.rom,fb.retrace,depth_4"})["checks"], "pass"),
      testing::SizeIs(3));
  load(true);
  const Finished done = folder.macirq({"run", "examples/video_card/video_card.toml"});
  EXPECT_EQ(done.status, 2);
  EXPECT_THAT(done.err, HasSubstr("on the wrong lanes"));
}

TEST_F(ExampleVideoCard, WhatAMacintoshToleratesIsANote) {
  std::vector<RtlEdit> edits = short_frame;
  edits.push_back({"driver.s", "(Pending,a1),d0\n        beq.s   1f", "a1,a0\n moveq #1,d0"});
  build(edits);
  const tb::Json checks = result_of("validate", {"--only", "fb.handler"})["checks"];
  EXPECT_EQ(checks[0]["status"], "pass");
  EXPECT_THAT(checks[0]["notes"].dump(),
              ContainsRegex("changes A0.*claims a request when there is none"));
}

struct DriverFault {
  std::string name;
  RtlEdit edit;
  std::string check;
  std::string message;
};

const std::vector<DriverFault> driver_faults = {
    {"ids_out_of_order",
     {"rom.s", "value   7, 2", "value   9, 2"},
     "card.fb.rom",
     "error -331 at offset .*id 8 follows id 9"},
    {"primary_init_leaves_interrupts_on",
     {"rom.s", "clr.l   (Enable,a1)", "move.l #1,(Enable,a1)"},
     "card.fb.primary_init",
     "PrimaryInit must turn"},
    {"primary_init_is_slow",
     {"rom.s", "clr.l   (Enable,a1)", "move.l #500000,d0\n2: subq.l #1,d0\n bne.s 2b"},
     "card.fb.primary_init",
     "limit of 200 ms"},
    {"primary_init_needs_32_bit_mode",
     {"rom.s", "mulu    #0x11,d0", "mulu #0x10,d0\n ori.w #0xB,d0"},
     "card.fb.primary_init",
     "bus error.*reached slot \\$B and not slot \\$9"},
    {"open_fails", {"driver.s", "moveq   #16,d0", "moveq #-16,d0"}, "card.fb.opens", "error -108"},
    {"handler_changes_d1",
     {"driver.s", "moveq   #1,d0\n1:      rts", "moveq #1,d0\n not.l d1\n1: rts"},
     "card.fb.handler",
     "changed D1"},
    {"handler_disowns_its_request",
     {"driver.s", "moveq   #1,d0\n1:      rts", "moveq #0,d0\n1: rts"},
     "card.fb.handler",
     "system error 51"},
    {"handler_names_another_slot",
     {"driver.s", "d0{4:4}", "d0{0:4}"},
     "card.fb.retrace",
     "with the slot in D0"},
    {"close_leaves_interrupts_on",
     {"driver.s", "clr.l   (Enable,a2)", "nop"},
     "card.fb.closes",
     "Close must turn"},
    {"rows_are_too_short",
     {"rom.s", "Width / 8 << \\n", "Width / 8"},
     "cursor.depth_1",
     "nothing can be drawn in mode 129"},
};

class FaultyDriver : public ExampleVideoCard, public testing::WithParamInterface<DriverFault> {};

TEST_P(FaultyDriver, FailsWithAMessageThatLeadsToTheCause) {
  std::vector<RtlEdit> edits = short_frame;
  edits.push_back(GetParam().edit);
  build(edits);
  EXPECT_THAT(first_failure(result_of("validate", {"--only", "card.fb.rom," + GetParam().check,
                                                   "--fail-fast"})["checks"]),
              ContainsRegex("^" + GetParam().check + ": .*" + GetParam().message));
}

INSTANTIATE_TEST_SUITE_P(Rtl, FaultyDriver, testing::ValuesIn(driver_faults),
                         [](const auto& row) { return row.param.name; });

}  // namespace
}  // namespace macirq::test
