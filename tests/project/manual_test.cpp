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
bool begins_with(const std::string& text, const std::string& start) {
  return text.rfind(start, 0) == 0;
}

class Manual : public AtTheTerminal {
 protected:
  /// An `sh` block must succeed. In a `console` block, each command must print the lines below it,
  /// in order, but for those that are "...". Returns how many blocks there were.
  int follow(const std::string& page) {
    std::filesystem::create_directory_symlink(
        std::filesystem::path(program_under_test()).parent_path(), path("build"));
    std::filesystem::create_directory_symlink(MACIRQ_SOURCE_DIR "/examples", path("examples"));
    int blocks = 0;
    std::string kind;
    std::string script;
    for (const std::string& line : tb::split_at(source_file(page), '\n')) {
      if (begins_with(line, "```")) {
        if (kind == "sh") expect_status(0, "set -e\n" + std::exchange(script, ""));
        kind = line.substr(3);
        blocks += kind == "sh" || kind == "console" ? 1 : 0;
      } else if (kind == "sh" && !begins_with(line, "./dev") && !begins_with(line, "gtkwave") &&
                 !begins_with(line, "sudo")) {
        script += line + "\n";
      } else if (kind == "console") {
        follow_console(line);
      }
    }
    return blocks;
  }

  std::vector<std::string> commands() const {
    std::vector<std::string> names =
        tb::split_at(shell("macirq --help | sed -n 's/^  \\([a-z][a-z]*\\)  .*/\\1/p'").out, '\n');
    names.pop_back();
    EXPECT_EQ(names.size(), 11);
    return names;
  }

 private:
  void follow_console(const std::string& line) {
    if (begins_with(line, "$ ")) {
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

TEST_F(Manual, TheReadmesCommandsDoWhatItShows) {
  if (!is_on_path("verilator")) GTEST_SKIP() << "verilator is not on the PATH";
  EXPECT_GE(follow("README.md"), 3);
}

TEST_F(Manual, TheTutorialsCommandsDoWhatItShows) {
  if (!is_on_path("verilator")) GTEST_SKIP() << "verilator is not on the PATH";
  EXPECT_GE(follow("docs/tutorial.md"), 8);
}

TEST_F(Manual, EachCommandHasExamplesAndEachOptionIsInTheManPageAndTheReference) {
  const std::string man =
      std::regex_replace(source_file("tb/install/macirq.1"), std::regex(R"(\\-)"), "-");
  const std::string reference = source_file("docs/commands.md");
  for (const std::string& command : commands()) {
    const std::string help = macirq({command, "--help"}).out;
    EXPECT_THAT(help, HasSubstr("Examples:\n  macirq " + command));
    EXPECT_THAT(reference, HasSubstr("`macirq " + command));
    for (const std::string& line : tb::split_at(help, '\n')) {
      if (!begins_with(line, "  --")) continue;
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
  std::vector<std::filesystem::path> pages{top / "README.md"};
  for (const auto& file : std::filesystem::directory_iterator(top / "docs")) {
    if (file.path().extension() == ".md") pages.push_back(file);
  }
  for (const std::filesystem::path& page : pages) {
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
