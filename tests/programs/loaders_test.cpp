// Each form of program file, and what is said of one that cannot be run.
#include "tests/programs/containers.h"
#include "tests/programs/workshop.h"

namespace macirq::test {
namespace {

class Loaders : public Workshop {
 protected:
  static inline const std::string gives_42 = fields(2, {0x702A, 0x4E75});
  static inline const std::string init_fork = resource_fork({{"INIT", 0, gives_42}});

  Json program_from(const std::string& content) const {
    folder.write("code", content);
    return result_of(one_program)["programs"]["mine"];
  }

  void expect_refusal(const std::string& cause, const std::string& toml = one_program) const {
    const Finished finished = macirq_run(toml);
    EXPECT_EQ(finished.status, 2) << cause;
    EXPECT_EQ(finished.out, "");
    EXPECT_THAT(finished.err, testing::ContainsRegex("test.toml:[0-9]+"));
    EXPECT_THAT(finished.err, testing::HasSubstr(cause));
  }

  void expect_refusal_of(const std::string& content, const std::string& cause) const {
    folder.write("code", content);
    expect_refusal(cause);
  }
};

TEST_F(Loaders, TheFormIsToldFromTheContent) {
  for (const std::string& content :
       {gives_42, elf_file(gives_42), init_fork, macbinary(init_fork, 0), macbinary(init_fork, 129),
        macbinary(init_fork, 130), apple_double(init_fork), apple_double(init_fork, 0x0005'1600)}) {
    EXPECT_EQ(program_from(content)["d0"], 42) << testing::PrintToString(content);
  }
}

TEST_F(Loaders, RawCodeOfTheLargestSizeLiesInTheSystemHeap) {
  const std::string code = raw_code("lea start(pc),a0; move.l a0,d0; rts");
  const std::int64_t address = whole(program_from(padded_to(512 << 10, code))["d0"]);
  EXPECT_GE(address, 256 << 10);
  EXPECT_LE(address, 512 << 10);
}

TEST_F(Loaders, AnElfFileLiesAtItsLinkAddressesWithItsDataAndZeros) {
  folder.write("c.c",
               "int given = 5, zeros[1000];\n"
               "int other(void) { return 0; }\n"
               "long start(void) { return ((long)other & ~0xFFF) + given + zeros[999]; }\n");
  compile({"c.c", "-Wl,-Ttext=0x1F0000"});
  for (const char* machine : {"plus", "se", "macii", "iicx", "se30", "iici"})
    EXPECT_EQ(result_on(machine)["programs"]["mine"]["d0"], 0x1F'0005) << machine;
}

TEST_F(Loaders, EachInitOfAFileRunsAndMayGetItsResources) {
  const std::string reader = raw_code(R"(
        same    l, #42, d7
        clr.l   -(sp)
        move.l  type(pc),-(sp)
        move.w  #9,-(sp)
        _GetResource
        same    l, #0, (sp)
        same    w, #-192, ResErr
        move.l  type(pc),-(sp)
        move.w  #128,-(sp)
        _GetResource
        move.l  (sp)+,a0
        move.l  (a0),a0
        move.l  (a0),d0
        rts
type:   .ascii  "DATA")");
  const std::string fork = resource_fork({{"DATA", 128, fields(4, {777})},
                                          {"INIT", 1, raw_code("moveq #42,d7; rts")},
                                          {"INIT", 2, reader}});
  EXPECT_EQ(program_from(fork)["d0"], 777);
}

TEST_F(Loaders, AnInitThatDetachesItselfStays) {
  const std::string code = raw_code(R"(
        bra.s   1f
        rts
record: vbl_record 0, 3
1:      _RecoverHandle
        move.l  a0,-(sp)
        _DetachResource
        lea     record(pc),a0
        lea     start+2(pc),a1
        move.l  a1,6(a0)
        _VInstall
        rts)");
  folder.write("code", resource_fork({{"INIT", 0, code, 0x50}}));
  const Json result = result_of(one_program);
  EXPECT_EQ(result["violations"], Json::array());
  EXPECT_EQ(result["sources"].at("mine.INIT+$2")["served"], 1);
}

TEST_F(Loaders, ATruncatedFileIsRefused) {
  assemble("rts");
  for (const std::string& content :
       {folder.read("code"), init_fork, macbinary(init_fork), apple_double(init_fork)}) {
    // MacBinary ends in padding, which need not be there.
    const std::size_t end = content.find_last_not_of('\0');
    for (const std::size_t size : {std::size_t{6}, std::size_t{40}, end / 2, end})
      expect_refusal_of(content.substr(0, size), "truncated");
  }
  expect_refusal_of("", "too short");
  expect_refusal_of("N", "too short");
}

TEST_F(Loaders, BinHexIsReadAsMailAndEditorsLeaveIt) {
  const std::string fork =
      resource_fork({{"INIT", 0, gives_42 + "\x90\x90\x90 \x90" + std::string(700, 'a')}});
  for (const std::string& content :
       {binhex(fork), binhex(fork, "INITmine", "", "\r"), binhex(fork, "cdevmine", "data", " \r\n"),
        "From: a sender\nSubject: an INIT\n\n" + binhex(fork) + "-- \nsigned: so\n",
        "\xEF\xBB\xBF" + binhex(fork)})
    EXPECT_EQ(program_from(content)["d0"], 42);
}

TEST_F(Loaders, DamagedBinHexIsRefused) {
  const std::string text = binhex(init_fork);
  expect_refusal_of(text.substr(0, text.size() / 2), "truncated");
  expect_refusal_of(text.substr(0, 100) + ":", "truncated");
  expect_refusal_of(std::string(text).replace(120, 1, "~"), "line 3");
  expect_refusal_of(std::string(text).replace(50, 1, text[50] == 'A' ? "B" : "A"),
                    "CRC of the header");
  expect_refusal_of(binhex(init_fork, "INITmine", std::string(17 << 20, 0)), "more than 16 MB");
}

TEST_F(Loaders, AnArchiveOrDiskImageIsNamedWithTheCommandThatOpensIt) {
  const auto disk = [](const std::string& signature) {
    return padded_to(800 << 10, std::string(1024, 0) + signature);
  };
  const std::vector<std::array<std::string, 3>> all = {
      {"SIT!" + std::string(20, 1), "StuffIt", "unar -k visible"},
      {binhex("", "SITDSIT!", "packed"), "StuffIt", "unar -k visible"},
      {binhex("", "PACTCPCT", "packed"), "Compact Pro", "unar -k visible"},
      {binhex(init_fork, "APPLaust", "StuffIt (c)"), "StuffIt", "unar -k visible"},
      {macbinary("", 0).replace(65, 4, "SIT5"), "StuffIt", "unar -k visible"},
      {padded_to(40, fields(2, {0x0101, 0x1234, 0, 20})), "Compact Pro", "unar -k visible"},
      {disk("BD"), "HFS disk image", "hcopy -m"},
      {disk("\xD2\xD7"), "MFS disk image", "hcopy -m"},
      {padded_to(82, "\4disk") + fields(2, {0x100}) + disk("BD"), "Disk Copy", "tail -c +85"}};
  for (const auto& [content, form, command] : all) {
    expect_refusal_of(content, form);
    expect_refusal(command);
  }
}

TEST_F(Loaders, AnOversizedFileIsRefused) {
  expect_refusal_of(padded_to((512 << 10) + 1, gives_42), "at most 512 KB");
  expect_refusal_of(padded_to((16 << 20) + 1, gives_42), "16 MB");
  expect_refusal_of(resource_fork(std::vector<ForkItem>(3001, {"INIT", 0, gives_42})),
                    "more than 3000 resources");
  expect_refusal_of(resource_fork({{"INIT", 0, padded_to(1 << 20, gives_42)}}), "at most 512 KB");
  assemble("rts; .bss; .fill 0x100000");
  expect_refusal("only $100000 to $200000 is free");
}

TEST_F(Loaders, AForeignFileIsRefused) {
  expect_refusal_of("MZ" + gives_42, "Windows");
  expect_refusal_of("Joy!peffpwpc", "PowerPC");
  expect_refusal_of("PK\3\4", "zip");
  expect_refusal_of("(This file must be converted with BinHex 4.0)\r", "BinHex");
  expect_refusal_of("start:\n\trts\n", "assemble or compile it first");
  expect_refusal_of(elf_file(gives_42).replace(18, 2, fields(2, {20})), "not for the 68k");
  expect_refusal_of(elf_file(gives_42).replace(4, 2, "\2\1"), "not for the 68k");
}

TEST_F(Loaders, AnElfFileThatIsLinkedWronglyIsRefusedWithTheRemedy) {
  assemble("rts", {"-c"});
  expect_refusal("link it first");
  assemble("rts", {"-Wl,-Ttext=0x1000"});
  expect_refusal("-Ttext=0x100000");
  assemble("rts", {"-Wl,-e,0x400"});
  expect_refusal("name one with -e");
  assemble("rts");
  expect_refusal("where 'mine' already lies",
                 one_program + "[[program]]\nname = 'b'\nfile = 'code'");
}

TEST_F(Loaders, AResourceFileWithNoCodeToRunIsRefused) {
  expect_refusal_of(resource_fork({}), "no 'INIT' resource");
  expect_refusal_of(apple_double(""), "no resource fork");
  expect_refusal_of(macbinary(init_fork).replace(2, 1, "F"), "CRC");
  expect_refusal_of(resource_fork({{"INIT", 0, fields(2, {0xA89F, 0x6572}), 1}}), "compressed");
  folder.write("code", init_fork);
  expect_refusal("no 'CODE' resource", one_program + "kind = 'application'");
}

TEST_F(Loaders, KeysThatDoNotFitAreRefused) {
  expect_refusal("there is no file");
  folder.write("code", gives_42);
  expect_refusal("application", one_program + "kind = 'app'");
  const std::string card = one_program + "[[card]]\nname = 'adc'\nperiod = '1ms'\n";
  expect_refusal("no init program named", card + "program = 'mien'");
  expect_refusal("would do nothing", card + "program = 'mine'\nhandler = '10us'");
}

}  // namespace
}  // namespace macirq::test
