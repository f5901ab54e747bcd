// One scenario as people really save and type it.
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

// Every character is within Latin-1, so one byte or one UTF-16 unit holds it.
const std::u16string plain_scenario =
    uR"(# Café
machine = "iicx"
duration = "20ms"
video.card = "toby"
mouse.moving = true

[[card]]
name = "Zürich"
slot = 11
period = "1000µs"
deferred = "600clk"

[[budget]]
source = "tick"
max = "2ms"
)";

std::string in_latin1(const std::u16string& text) { return {text.begin(), text.end()}; }

std::string in_utf8(const std::u16string& text) {
  std::string bytes;
  for (const unsigned code : text) {
    if (code >= 0x80) bytes += static_cast<char>(0xC0 | code >> 6);
    bytes += static_cast<char>(code < 0x80 ? code : 0x80 | (code & 0x3F));
  }
  return bytes;
}

std::string in_utf16(const std::u16string& text, bool high_first) {
  std::string bytes;
  for (const unsigned code : text)
    bytes += {static_cast<char>(high_first ? code >> 8 : code),
              static_cast<char>(high_first ? code : code >> 8)};
  return bytes;
}

template <class Text>
Text replaced(Text text, const typename Text::value_type* from,
              const typename Text::value_type* to) {
  EXPECT_NE(text.find(from), Text::npos);
  for (std::size_t at = text.find(from); at != Text::npos;
       at = text.find(from, at + Text(to).size()))
    text.replace(at, Text(from).size(), to);
  return text;
}

class Spellings : public AtTheTerminal {
 protected:
  Finished result_of(const std::string& bytes) const {
    write("s.toml", bytes);
    return macirq({"run", "s.toml", "--json", "-"});
  }
  const std::string plain = in_utf8(plain_scenario);
  const std::string expected = result_of(plain).out;
};

TEST_F(Spellings, EveryEncodingAndLineEndGivesTheSameResult) {
  ASSERT_THAT(expected, HasSubstr("\"Zürich.deferred\""));
  for (const char16_t* line_end : {u"\n", u"\r\n", u"\r"}) {
    const std::u16string text = replaced(plain_scenario, u"\n", line_end);
    for (const std::string& bytes :
         {in_utf8(text), "\xEF\xBB\xBF" + in_utf8(text), in_utf16(u"\uFEFF" + text, true),
          in_utf16(u"\uFEFF" + text, false), in_utf16(text, true), in_utf16(text, false)}) {
      const Finished done = result_of(bytes);
      EXPECT_TRUE(done.out == expected);
      EXPECT_EQ(done.err, "");
    }
    const Finished single_byte = result_of(in_latin1(text));
    EXPECT_TRUE(single_byte.out == expected);
    EXPECT_THAT(single_byte.err, HasSubstr("s.toml is not UTF-8, so it is read as Windows-1252"));
  }
}

TEST_F(Spellings, SoDoAMachineFileAndAResultFile) {
  write("plain.toml", "base = 'iicx'\nvia.access = '0.6us'\n");
  write("saved.toml", in_utf16(u"\uFEFFBASE = 'IIcx'\rVia.Access = '0.6 µs'\r", false));
  expect_status(0,
                "macirq run --machine plain.toml --json a.json && macirq run --machine saved.toml "
                "--json b.json");
  const std::string result = read("a.json");
  EXPECT_TRUE(read("b.json") == result);
  write("b.json", in_utf16(u"\uFEFF" + std::u16string(result.begin(), result.end()), false));
  EXPECT_THAT(shell("macirq compare a.json b.json").out, HasSubstr("No figure changed"));
}

TEST_F(Spellings, LetterCaseUnitsAndSlotsMakeNoDifference) {
  const char* period = "1000\u00B5s";
  for (const auto& [from, to] : {std::pair{"machine", "MACHINE"},
                                 {"iicx", "IIcx"},
                                 {"video.card", "Video.Card"},
                                 {"toby", "Toby"},
                                 {"[[card]]", "[[Card]]"},
                                 {"name", "Name"},
                                 {"600clk", "600 CLK"},
                                 {"tick", "Tick"},
                                 {period, "1 ms"},
                                 {period, "1\u00A0ms"},
                                 {period, "1000us"},
                                 {period, "1000\u03BCs"},
                                 {period, "1000\u039CS"},
                                 {period, "0.001S"},
                                 {"11", "0xB"},
                                 {"11", "'B'"},
                                 {"11", "'$B'"},
                                 {"11", "'$b'"}}) {
    const Finished done = result_of(replaced(plain, from, to));
    EXPECT_TRUE(done.out == expected) << to << done.err;
  }
}

TEST_F(Spellings, AUsersOwnNameKeepsItsCase) {
  const tb::Json result = tb::Json::parse(
      result_of(replaced(replaced(plain, "Zürich", "Tick"), "\"tick\"", "'Tick'")).out);
  EXPECT_EQ(result["budgets"][0]["source"], "Tick");
  EXPECT_EQ(result["sources"]["Tick"]["requests"], 20);
  EXPECT_THAT(shell("macirq run s.toml --explain TICK --explain Tick.Deferred").out,
              AllOf(HasSubstr("request of tick came"), HasSubstr("request of Tick.deferred came")));
}

TEST_F(Spellings, WhatIsAmbiguousIsRefusedWithItsLineAndCause) {
  for (const auto& [to, cause] : {std::pair{"20", "needs a unit"},
                                  {"'1,500us'", "comma"},
                                  {"\u201C20ms\u201D", "curly quotes"},
                                  {"'\u201820ms\u2019'", "curly quotes"},
                                  {"20ms", "in quotes, as \"20ms\""}}) {
    const Finished done = result_of(replaced(replaced(plain, "\"20ms\"", to), "\n", "\r"));
    EXPECT_EQ(done.status, 2);
    EXPECT_THAT(done.err, AllOf(HasSubstr("s.toml:3: "), HasSubstr(cause)));
  }
  EXPECT_THAT(result_of(in_utf16(u"\uFEFF\n\xD800seed = 1", false)).err,
              HasSubstr("s.toml:2: this is neither UTF-8 nor UTF-16"));
}

TEST_F(Spellings, OnlyATablesBracketMustBeFollowedByAName) {
  for (const std::string header : {"[", "[]", " [[ ]]", "[=", "[\ncard]", "[ [card]]"}) {
    EXPECT_THAT(result_of("seed = 1\n" + header).err,
                HasSubstr("s.toml:2: not valid TOML: a table's name"));
  }
  EXPECT_EQ(result_of("duration = '1ms'\n[ 'mouse' ]\nmoving = true\n").status, 0);
}

TEST_F(Spellings, AListMayBeEmptyButNotAValue) {
  const Finished empty = result_of("duration = '1ms'\nvbl = [\n]\nCard = []\n");
  EXPECT_EQ(empty.status, 0);
  EXPECT_EQ(empty.out, result_of("duration = '1ms'\n").out);
  for (const std::string line : {"card = 1", "card = ['adc']", "[card]\nname = 'adc'"}) {
    EXPECT_THAT(result_of(line).err, HasSubstr("begin each with [[card]]"));
  }
}

}  // namespace
}  // namespace macirq::test
