// The rules of docs/architecture.md, held against every #include.
#include <filesystem>
#include <fstream>
#include <map>
#include <set>

#include <gtest/gtest.h>

namespace macirq::test {
namespace {

// The first part of each path that a layer's files include, with one file that does.
std::map<std::string, std::string> included_by(const std::string& layer) {
  std::map<std::string, std::string> found;
  for (const auto& file :
       std::filesystem::recursive_directory_iterator(MACIRQ_SOURCE_DIR "/" + layer)) {
    if (file.path().extension() != ".h" && file.path().extension() != ".cpp") continue;
    std::ifstream in(file.path());
    for (std::string line; std::getline(in, line);) {
      constexpr std::size_t start = std::string_view("#include <").size();
      if (line.rfind("#include ", 0) == 0)
        found.emplace(line.substr(start, line.find_first_of("/\">.", start) - start), file.path());
    }
  }
  return found;
}

TEST(Layers, EachIncludesOnlyWhatLiesBelowIt) {
  const std::map<std::string, std::set<std::string>> forbidden = {
      {"models", {"hw", "sw", "tb", "tests", "systemc", "tlm", "tlm_utils", "sysc", "nlohmann"}},
      {"sw", {"hw", "tb", "tests", "systemc", "tlm", "tlm_utils", "sysc", "nlohmann"}},
      {"hw", {"sw", "tb", "tests", "nlohmann"}},
      {"tb", {"tests"}},
      {"tb/api", {"models", "hw", "sw", "tb", "fmt", "nlohmann"}},
      {"examples", {"models", "hw", "sw", "tb"}},
  };
  for (const auto& [layer, names] : forbidden) {
    const auto included = included_by(layer);
    EXPECT_GT(included.size(), 2) << layer;
    for (const auto& [name, file] : included)
      EXPECT_TRUE(names.count(name) == 0 && !name.empty()) << file << " includes " << name;
  }
  EXPECT_EQ(included_by("hw").count("systemc") + included_by("sw").count("models"), 2)
      << "the search is blind";
}

}  // namespace
}  // namespace macirq::test
