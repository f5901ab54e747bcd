// Names that come from a program's own files stay text in every output.
#include "tests/programs/workshop.h"
#include "tests/support/vcd.h"

namespace macirq::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class NamesFromPrograms : public Workshop {
 protected:
  void expect_only_text(const std::string& source) const {
    const Json result = result_of(one_program, {"--html", "r.html", "--csv", "r.csv", "--trace",
                                                "t.json", "--trace", "w.vcd"});
    EXPECT_TRUE(result["sources"].contains(source)) << result["sources"].dump().substr(0, 80);
    EXPECT_THAT(result["log"].dump(), HasSubstr("<script>"));
    EXPECT_THAT(folder.read("r.html"), Not(testing::ContainsRegex("<script>|<b>")));
    EXPECT_THAT(folder.read("r.csv"), Not(testing::ContainsRegex("\n\"?=")));
    EXPECT_THAT(Json::parse(folder.read("t.json")).dump(), HasSubstr(source));
    EXPECT_NO_THROW(read_vcd(folder.read("w.vcd")));
    EXPECT_THAT(macirq_run(one_program).out, Not(HasSubstr("\x1B")));
  }

  // It runs the task at A1, and logs markup and an escape.
  const std::string priming = R"(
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
        .byte   0xA5, 27
        .even
)";
};

TEST_F(NamesFromPrograms, OfResourcesStayText) {
  write_init(R"(
        subq.l  #4,sp
        move.l  #0x3C623E2C,-(sp)
        move.w  #1,-(sp)
        .word   0xA9A0
        move.l  (sp),a0
        move.l  (a0),a2
        .word   0xA992
        move.l  a2,a1)" +
                 priming,
             {{"<b>,", 1, raw_code("rts"), 0x50}});
  expect_only_text("mine._b__1");
}

TEST_F(NamesFromPrograms, OfSymbolsStayText) {
  assemble("lea 1f(pc),a1" + priming + ".globl \"=<b>1\"\n\"=<b>1\":\n1: rts");
  expect_only_text("=<b>1");
}

}  // namespace
}  // namespace macirq::test
