// `macirq rom`
#include <gmock/gmock.h>

#include "tb/checks/rom_inspection.h"
#include "tb/results/json.h"
#include "tests/support/card_rom.h"
#include "tests/support/program.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pair;

tb::RomResult inspected(const std::string& file) { return tb::inspect_rom(tb::RomFile(file)); }

std::vector<std::pair<int, std::int64_t>> rom_errors(const std::string& file) {
  std::vector<std::pair<int, std::int64_t>> errors;
  for (const auto& error : inspected(file).errors)
    errors.emplace_back(raw(error.code), error.offset);
  return errors;
}

// Worked out by arithmetic: one sResource, "Abc", with the board id $1234.
std::string smallest_rom() {
  std::string image;
  for (const std::uint32_t word :
       {0x01000008U, 0xFF000000U, 0x01000010U, 0x02000014U, 0x20001234U, 0xFF000000U, 0x00010000U,
        0x00000000U, 0x41626300U, 0x00FFFFDCU, 0x00000038U, 0x95335B2BU, 0x01015A93U, 0x2BC7000FU})
    image += big_endian(4, word);
  return image;
}

TEST(RomCommand, ListsResourcesDriversAndModes) {
  const Folder folder;
  folder.write("card.rom", rom_image(display_card()));
  const Finished run = folder.macirq({"rom", "card.rom", "--json", "out.json"});
  EXPECT_EQ(run.status, 0) << run.out;
  EXPECT_THAT(run.out, HasSubstr("driver .Fb for the 68020, of 24 bytes"));
  EXPECT_THAT(run.out, HasSubstr("mode 129: 640 by 480 at 8 bits, 1024 bytes a row, from $20"));
  const tb::Json result = tb::Json::parse(folder.read("out.json"));
  EXPECT_EQ(result["format"], 1);
  EXPECT_EQ(result["byte_lanes"], 15);
  EXPECT_EQ(result["errors"], tb::Json::array());
  EXPECT_EQ(result["resources"][0]["board_id"], 0x1234);
  EXPECT_EQ(result["resources"][1]["type"], tb::Json({3, 1, 1, 0xAB}));
}

TEST(RomCommand, ExitsWith1ForAFaultAnd2ForNoFile) {
  const Folder folder;
  folder.write("card.rom", smallest_rom().replace(33, 1, "B"));
  const Finished run = folder.macirq({"rom", "card.rom"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.out, HasSubstr("error -301 at offset $2C: the checksum is $95335B2B"));
  EXPECT_EQ(folder.macirq({"rom", "none.rom"}).status, 2);
  EXPECT_EQ(folder.macirq({"rom", "card.rom", "--json", "card.rom"}).status, 2);
}

TEST(RomImage, IsTakenOnAnyLanesAndHoweverItWasSaved) {
  EXPECT_EQ(sealed(smallest_rom()), smallest_rom());
  EXPECT_EQ(inspected(smallest_rom()).resources.at(0).name, "Abc");
  for (int lanes = 1; lanes <= 15; ++lanes) {
    const std::string image = rom_image(display_card(), lanes);
    std::string inverted = image;
    for (char& byte : inverted) byte = static_cast<char>(~byte);
    std::string spread;
    for (int lane = 3, left = static_cast<int>(image.size()); left > 0 || lane != 3;
         lane = (lane + 3) % 4)
      spread.insert(0, 1, (lanes >> lane & 1) != 0 && left > 0 ? image[--left] : '\0');
    for (const std::string& file :
         {image, std::string(999, -1) + image, image + std::string(999, -1),
          image + std::string(999, 0), inverted, std::string(inverted.rbegin(), inverted.rend()),
          spread}) {
      const tb::RomResult result = inspected(file);
      EXPECT_THAT(result.errors, IsEmpty());
      EXPECT_EQ(result.byte_lanes, lanes);
      EXPECT_EQ(result.resources.size(), 2);
      EXPECT_EQ(result.notes.empty(), file.substr(file.size() - image.size()) == image);
    }
  }
}

TEST(RomImage, EachFaultHasApplesCodeAndItsOffset) {
  struct Planted {
    int at;
    int byte;
    int code;
    int offset;
  };
  for (const auto& [at, byte, code, offset] : std::vector<Planted>{{55, 0x1F, -309, 55},
                                                                   {51, 0x94, -309, 50},
                                                                   {49, 2, -302, 49},
                                                                   {48, 0, -303, 48},
                                                                   {48, 10, -303, 48},
                                                                   {54, 1, -307, 54},
                                                                   {36, 1, -307, 36},
                                                                   {43, 0x39, -301, 40},
                                                                   {39, 0xD0, -348, 36},
                                                                   {25, 2, -313, 0},
                                                                   {16, 31, -315, 8},
                                                                   {12, 3, -330, 8},
                                                                   {20, 5, -331, 20},
                                                                   {14, 1, -348, 12},
                                                                   {15, 0, -346, 12}}) {
    std::string image = smallest_rom();
    image[at] = static_cast<char>(byte);
    EXPECT_THAT(rom_errors(sealed(image)), ElementsAre(Pair(code, offset))) << "byte " << at;
  }
  EXPECT_THAT(rom_errors(sealed(smallest_rom().replace(36, 4, 4, 0))), ElementsAre(Pair(-304, 36)));
  EXPECT_THAT(rom_errors(""), ElementsAre(Pair(-300, 0)));
}

TEST(RomImage, FaultsOfItsCodeAndItsModesAreNamed) {
  const std::string sound = rom_image(display_card());
  const std::size_t code = sound.find(big_endian(4, 0x0202'0000));
  const std::size_t driver = sound.find(big_endian(2, 0x4C00));
  const std::size_t mode = sound.find(big_endian(4, 46));
  for (const auto& [at, byte, error] :
       std::vector<std::tuple<std::size_t, int, int>>{{code, 1, -333},
                                                      {code + 1, 9, -334},
                                                      {code + 2, 1, -332},
                                                      {code + 7, 99, -348},
                                                      {driver + 9, 24, -345},
                                                      {driver - 3, 1, -348},
                                                      {mode + 3, 42, -336}}) {
    std::string image = sound;
    image[at] = static_cast<char>(byte);
    EXPECT_THAT(rom_errors(sealed(image)), ElementsAre(Pair(error, testing::_))) << at;
  }
}

TEST(RomImage, WhatAMacintoshLetsPassIsANote) {
  const tb::RomResult result =
      inspected(rom_image({board_resource({{36, RomList{}}, {36, RomList{}}}),
                           {128, RomList{rom_type(3, 1, 1, 0), rom_name("Caf\x8E"),
                                         video_mode(128, 8, 640, 480, 80)}}}));
  EXPECT_THAT(result.errors, IsEmpty());
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("id 36 stands twice"),
                                        HasSubstr("a row of 80 bytes cannot hold 640 pixels")));
  EXPECT_EQ(result.resources.at(1).name, "Caf\\x8E");
}

}  // namespace
}  // namespace macirq::test
