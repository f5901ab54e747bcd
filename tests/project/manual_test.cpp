// The manual must tell the truth: its commands run, and print what it shows.
#include <regex>

#include "tb/host/files.h"
#include "tb/text/text.h"
#include "tests/support/terminal.h"

namespace macirq::test {
namespace {

using testing::HasSubstr;

std::string source_file(const std::string& name) {
  return tb::read_file(MACIRQ_SOURCE_DIR "/" + name, 1);
}
using tb::starts_with;

std::vector<std::string> pages() {
  std::vector<std::string> all{"README.md"};
  for (const auto& file : std::filesystem::directory_iterator(MACIRQ_SOURCE_DIR "/docs")) {
    if (file.path().extension() == ".md") all.push_back("docs/" + file.path().filename().string());
  }
  std::sort(all.begin(), all.end());
  return all;
}

class Manual : public AtTheTerminal {
 protected:
  /// An `sh` block must succeed. In a `console` block, each command must print the lines below it,
  /// in order, but for those that are "...". A `toml` block that begins with "# NAME.toml" is that
  /// file. No other block may hold a command.
  void follow(const std::string& page) {
    std::filesystem::create_directory_symlink(
        std::filesystem::path(program_under_test()).parent_path(), path("build"));
    for (const std::string folder : {"examples", "rtl"}) {
      std::filesystem::copy(MACIRQ_SOURCE_DIR "/" + folder, path(folder),
                            std::filesystem::copy_options::recursive);
    }
    std::optional<std::string> kind;
    std::vector<std::string> block;
    for (const std::string& line : tb::split_at(source_file(page), '\n')) {
      if (!starts_with(line, "```")) {
        block.push_back(line);
        continue;
      }
      if (kind) follow_block(*kind, block);
      kind = kind ? std::nullopt : std::optional(line.substr(3));
      block.clear();
    }
  }

  std::vector<std::string> commands() const {
    std::vector<std::string> names =
        tb::split_at(shell("macirq --help | sed -n 's/^  \\([a-z][a-z]*\\)  .*/\\1/p'").out, '\n');
    names.pop_back();
    EXPECT_EQ(names.size(), 11);
    return names;
  }

 private:
  // What installs, builds the project or opens a window has tests of its own.
  void follow_block(const std::string& kind, const std::vector<std::string>& lines) {
    std::string text;
    for (const std::string& line : lines) {
      if (kind == "console") {
        follow_console(line);
      } else if (kind != "sh") {
        EXPECT_THAT(line, testing::Not(testing::ContainsRegex(R"(^(\$ |(build/)?macirq ))")));
      }
      if (!starts_with(line, "./dev") && !starts_with(line, "gtkwave") &&
          !starts_with(line, "sudo"))
        text += line + "\n";
    }
    if (kind == "sh") expect_status(0, "set -e\n" + text);
    if (kind == "toml" && starts_with(text, "# ") && tb::ends_with(lines.front(), ".toml"))
      write(lines.front().substr(2), text);
  }

  void follow_console(const std::string& line) {
    if (starts_with(line, "$ ")) {
      const Finished done = shell(line.substr(2) + " 2>&1");
      EXPECT_LE(done.status, 1) << line;
      unread_ = "\n" + done.out;
    } else if (line != "...") {
      const std::size_t at = unread_.find("\n" + line + "\n");
      ASSERT_NE(at, std::string::npos) << line << "\nis not in" << unread_;
      unread_.erase(0, at + 1 + line.size());
    }
  }

  std::string unread_;
};

class ManualPage : public Manual, public testing::WithParamInterface<std::string> {};

TEST_P(ManualPage, CommandsDoWhatItShows) {
  for (const char* tool : {"verilator", "m68k-linux-gnu-gcc", "gdb-multiarch"}) {
    if (!is_on_path(tool)) GTEST_SKIP() << tool << " is not on the PATH";
  }
  follow(GetParam());
}

INSTANTIATE_TEST_SUITE_P(Manual, ManualPage, testing::ValuesIn(pages()), [](const auto& page) {
  return std::filesystem::path(page.param).stem().string();
});

TEST_F(Manual, EachCommandHasExamplesAndEachOptionIsInTheManPageAndTheReference) {
  const std::string man =
      std::regex_replace(source_file("tb/install/macirq.1"), std::regex(R"(\\-)"), "-");
  const std::string reference = source_file("docs/commands.md");
  for (const std::string& command : commands()) {
    const std::string help = macirq({command, "--help"}).out;
    EXPECT_THAT(help, HasSubstr("Examples:\n  macirq " + command));
    EXPECT_THAT(reference, HasSubstr("`macirq " + command));
    for (const std::string& line : tb::split_at(help, '\n')) {
      if (!starts_with(line, "  --")) continue;
      const std::string option = line.substr(2, line.find(' ', 2) - 2);
      EXPECT_THAT(man, testing::ContainsRegex(option + "[ \n]"));
      EXPECT_THAT(reference, testing::ContainsRegex("`" + option + "[ `]"));
    }
  }
  EXPECT_THAT(macirq({"--version"}).out,
              testing::MatchesRegex("macirq [0-9]+\\.[0-9]+\\.[0-9]+\n"));
}

TEST_F(Manual, EveryLinkLeadsToAFile) {
  const std::filesystem::path top = MACIRQ_SOURCE_DIR;
  for (const std::string& name : pages()) {
    const std::filesystem::path page = top / name;
    const std::string text = tb::read_file(page, 1);
    for (std::size_t at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
      const std::string target = text.substr(at + 2, text.find_first_of("#)", at) - at - 2);
      if (target.find(' ') != std::string::npos) continue;  // a lambda
      EXPECT_TRUE(std::filesystem::exists(page.parent_path() / target))
          << page << " links to " << target;
    }
  }
}

TEST_F(Manual, TheShellCompletesCommandsOptionsAndNames) {
  for (const auto& [words, completion] : {std::pair{"sw", "sweep"},
                                          {"run --trace-w", "--trace-worst"},
                                          {"run acq", "acquisition"},
                                          {"run --machine se3", "se30"},
                                          {"validate --only via1.cloc", "via1.clock"},
                                          {"run --set video.de", "video.depth="}}) {
    write("try.bash", std::string(". \"$1\"; COMP_WORDS=(macirq ") + words +
                          R"sh(); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
      _macirq macirq "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo -n "${COMPREPLY[*]}")sh");
    EXPECT_EQ(shell("bash try.bash '" MACIRQ_SOURCE_DIR "/tb/install/completion.bash'").out,
              completion);
  }
}

}  // namespace
}  // namespace macirq::test
