// The rules of docs/architecture.md, held against every #include.
#include <filesystem>
#include <fstream>
#include <map>
#include <optional>
#include <set>
#include <sstream>

#include <fmt/format.h>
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
      {"hw/devices/api", {"models", "hw", "sw", "tb", "fmt", "nlohmann"}},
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

// Each folder's place, from the drawing under "The folders". A line there begins with its layer or
// goes on with the last one, and what follows a colon are folders.
std::map<std::string, int> order_of_folders() {
  std::ifstream page(MACIRQ_SOURCE_DIR "/docs/architecture.md");
  std::string line;
  for (const char* mark : {"## The folders", "```"}) {
    while (page && line != mark) std::getline(page, line);
  }
  std::map<std::string, int> places;
  for (std::string layer; std::getline(page, line) && line != "```";) {
    if (line.front() != ' ') layer = line.substr(0, line.find(' '));
    std::istringstream words(line.substr(line.find(':') + 1));
    for (std::string folder; words >> folder;) {
      if (folder != "<") places.emplace(fmt::format("{}/{}", layer, folder), places.size());
    }
  }
  return places;
}

// "tb/host" for "tb/host/files.h". A file at the top of a layer lies above all its folders.
std::optional<std::string> folder_of(const std::string& path) {
  const std::size_t end = path.find('/', path.find('/') + 1);
  return end != std::string::npos ? std::optional(path.substr(0, end)) : std::nullopt;
}

TEST(Layers, EachFolderIncludesOnlyThoseBeforeIt) {
  const std::map<std::string, int> places = order_of_folders();
  const std::filesystem::path top = MACIRQ_SOURCE_DIR;
  std::set<std::string> seen;
  for (const std::string layer : {"models", "hw", "sw", "tb"}) {
    for (const auto& file : std::filesystem::recursive_directory_iterator(top / layer)) {
      const std::optional<std::string> own = folder_of(file.path().lexically_relative(top));
      if (!own || (file.path().extension() != ".h" && file.path().extension() != ".cpp")) continue;
      ASSERT_EQ(places.count(*own), 1) << *own << " is not in the drawing";
      seen.insert(*own);
      std::ifstream in(file.path());
      for (std::string line; std::getline(in, line);) {
        if (line.rfind("#include \"" + layer + "/", 0) != 0) continue;
        const std::optional<std::string> used = folder_of(line.substr(line.find('"') + 1));
        EXPECT_TRUE(used && places.count(*used) == 1 && places.at(*used) <= places.at(*own))
            << file.path() << " has " << line;
      }
    }
  }
  EXPECT_EQ(seen.size(), places.size()) << "the drawing has a folder that is not there";
}

}  // namespace
}  // namespace macirq::test
