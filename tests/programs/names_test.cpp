// Names that come from a program's own files stay text in every output.
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

using testing::HasSubstr;
using testing::Not;

using NamesFromResources = Workshop;

// The task is in a resource of the type '<b>,', and the log gets a message that is markup.
TEST_F(NamesFromResources, StayTextInPagesCsvAndTraces) {
  write_init(R"(
        tool    0xA9A0, l, "pl 0x3C623E2C", "pw 1"
        move.l  d0,a0
        move.l  (a0),a1
        move.l  d0,-(sp)
        .word   0xA992
        lea     0x180000,a0
        move.l  a1,6(a0)
        _InsTime
        moveq   #5,d0
        _PrimeTime
        pea     words(pc)
        .word   0xABFF
        rts
words:  .byte   10
        .ascii  "<script>"
        .byte   0xA5, 27)",
             {{"<b>,", 1, raw_code("rts"), 0x50}});
  const Json result = result_of(
      one_program, {"--html", "r.html", "--csv", "r.csv", "--trace", "t.json", "--trace", "w.vcd"});
  EXPECT_THAT(result["sources"].dump(), HasSubstr("<b>,"));
  EXPECT_THAT(result["log"].dump(), HasSubstr("<script>"));
  EXPECT_THAT(folder.read("r.html"), testing::AllOf(HasSubstr("&lt;b&gt;,"), Not(HasSubstr("<b>,")),
                                                    Not(HasSubstr("<script>"))));
  EXPECT_THAT(folder.read("r.csv"), testing::ContainsRegex("\n\"[^\",]*<b>,[^\",]*\","));
  EXPECT_THAT(Json::parse(folder.read("t.json")).dump(), HasSubstr("<b>,"));
  EXPECT_THAT(macirq_run(one_program).out, Not(HasSubstr("\x1B")));
}

}  // namespace
}  // namespace macirq::test
