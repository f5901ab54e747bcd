// macirq as it is installed, packaged and fetched.
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Package : public AtTheTerminal {
 protected:
  const std::string source = "'" MACIRQ_SOURCE_DIR "'";
  const std::string built = "'" MACIRQ_BUILD_DIR "'";

  void expect_example_to_run(const std::string& program) const {
    expect_status(0, program + " run --duration 100ms --json example.json");
    EXPECT_GT(json("example.json")["sources"]["counter"]["served"], 0);
  }
};

// It is moved after installing, and nothing in it may name the checkout or the build.
TEST_F(Package, InstalledItRunsCompilesRtlAndServesACmakeProject) {
  expect_status(0, "cmake --install " + built + " --prefix \"$PWD/first\" && mv first moved");
  EXPECT_EQ(shell("grep -rIlF -e " + source + "/ -e " + built + "/ moved").out, "");
  EXPECT_EQ(shell("cd moved/include && find * -type f | LC_ALL=C sort").out,
            "macirq.h\nmacirq/devices.h\n");

  // Where the host allows it, an empty folder hides the checkout too.
  const std::string hidden =
      "unshare -rm sh -c 'mount -t tmpfs none \"$0\" && exec \"$@\"' " + source + " ";
  const std::string program = (shell(hidden + "true").status == 0 ? hidden : "") +
                              "env MACIRQ_CACHE=\"$PWD/cache\" moved/bin/macirq ";
  EXPECT_THAT(shell(program + "run moved/share/macirq/examples/my_card.toml --html r.html").out,
              HasSubstr("adc"));
  EXPECT_THAT(shell(program + "cursor").out, HasSubstr("calibrated"));
  if (is_on_path("verilator")) {
    expect_status(0, "cp moved/share/macirq/rtl/irq_encoder.sv . && " + program +
                         "validate --only encoder.levels --set rtl.encoder=irq_encoder.sv");
  }

  expect_status(0,
                "cmake -S moved/share/macirq/examples/tlm_card -B mine "
                "-DCMAKE_PREFIX_PATH=\"$PWD/moved\" && cmake --build mine");
  expect_example_to_run("mine/tlm_card");

  expect_status(0,
                "cmake -S moved/share/macirq/examples/platform -B theirs "
                "-DCMAKE_PREFIX_PATH=\"$PWD/moved\" && cmake --build theirs");
  EXPECT_THAT(shell("theirs/platform").out, HasSubstr("99 timer interrupts and 66 frames"));
}

TEST_F(Package, TheDebHoldsAllAndNamesWhatItNeeds) {
  if (!is_on_path("dpkg-shlibdeps") || !is_on_path("man"))
    GTEST_SKIP() << "it needs dpkg-dev and man-db";
  // CPack cannot take a blank in its folder's name.
  expect_status(
      0, "d=$(mktemp -d) && cpack --config " + built +
             "/CPackConfig.cmake -B $d && mv $d/*.deb . && rm -r $d && dpkg-deb -x *.deb root");
  EXPECT_THAT(shell("dpkg-deb -f *.deb Depends").out,
              AllOf(HasSubstr("libsystemc "), HasSubstr("libsystemc-dev"), HasSubstr("libc6 ("),
                    HasSubstr("libpng16"), testing::ContainsRegex("libcapstone[0-9]")));
  EXPECT_THAT(shell("dpkg-deb -f *.deb Recommends").out, HasSubstr("verilator"));
  expect_status(0, "dpkg-checkbuilddeps -d \"$(dpkg-deb -f *.deb Depends)\" /dev/null");
  expect_status(0,
                "cd root/usr && bin/macirq run && ls share/bash-completion/completions/macirq "
                "share/macirq/rtl/via6522.sv share/doc/macirq/docs/tutorial.md lib*/cmake/macirq");
  const std::string notices = read("root/usr/share/doc/macirq/NOTICES");
  EXPECT_THAT(notices, AllOf(HasSubstr("University of Cincinnati"), HasSubstr("Niels Lohmann"),
                             HasSubstr("Accellera")));
  if (tb::fst_support() == tb::FstSupport::whole) {
    EXPECT_THAT(notices, AllOf(HasSubstr("Tony Bybell"), HasSubstr("Ariya Hidayat"),
                               HasSubstr("Yann Collet"), HasSubstr("must reproduce the above")));
  }
  const Finished page = shell("LC_ALL=C.UTF-8 man --warnings -l root/usr/share/man/man1/macirq.1");
  EXPECT_THAT(page.out, HasSubstr("EXIT STATUS"));
  EXPECT_EQ(page.err, "");
}

class FetchedPackage : public Package {
 protected:
  void SetUp() override {
    if (!is_on_path("git")) GTEST_SKIP() << "git is not on the PATH";
    expect_status(
        0,
        "mkdir origin && cd origin && for part in CMakeLists.txt models hw sw tb rtl; do cp -r " +
            source +
            "/$part .; done && "
            "git init -q -b main && git add . && git -c user.name=test -c user.email=test commit "
            "-qm all && cp -r " +
            source + "/examples/tlm_card ..");
    write("CMakeLists.txt", R"(
    cmake_minimum_required(VERSION 3.25)
    project(mine CXX)
    include(FetchContent)
    FetchContent_Declare(macirq GIT_REPOSITORY "file://${CMAKE_SOURCE_DIR}/origin" GIT_TAG main)
    FetchContent_MakeAvailable(macirq)
    add_subdirectory(tlm_card))");
    expect_status(0, "cmake -G 'Unix Makefiles' -S . -B mine");
  }
};

TEST_F(FetchedPackage, GivesAProjectItsTargetAndHeader) {
  expect_status(0, "make -C mine/tlm_card tlm_card.o");
  EXPECT_THAT(read("mine/tlm_card/CMakeFiles/tlm_card.dir/link.txt"), HasSubstr("libmacirq_tb.a"));
}

// It compiles all of macirq again.
TEST_F(FetchedPackage, DISABLED_TrialsOfTheWholeBuild) {
  expect_status(0, "cmake --build mine --target tlm_card");
  expect_example_to_run("mine/tlm_card/tlm_card");
}

}  // namespace
}  // namespace macirq::test
