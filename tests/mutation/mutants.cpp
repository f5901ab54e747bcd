#include "tests/mutation/mutants.h"

#include <algorithm>
#include <map>
#include <regex>
#include <set>
#include <sstream>

#include <fmt/ranges.h>

#include "models/core/random.h"
#include "tb/text/text.h"
#include "tests/rtl/rtl_copy.h"

namespace macirq::test {
namespace {

using Replacements = std::vector<std::string>;

struct Rule {
  std::regex pattern;
  std::function<Replacements(const std::smatch&)> replace;
};

std::vector<std::string> lines_of_rtl(const std::string& file) {
  std::istringstream text(tb::read_file(MACIRQ_SOURCE_DIR "/rtl/" + file, 1));
  std::vector<std::string> lines;
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

// Comments, declarations, formal properties and what is there for the lint become blank.
std::vector<std::string> logic_of(const std::string& file) {
  static const std::regex no_logic(
      R"(^\s*(`|module|input|output|logic|parameter|function|always_ff)|unused_)");
  std::vector<std::string> lines = lines_of_rtl(file);
  bool is_formal = false;
  for (std::string& line : lines) {
    is_formal |= line == "`ifndef SYNTHESIS";
    line.erase(std::min(line.find("//"), line.size()));
    if (is_formal || std::regex_search(line, no_logic)) line.clear();
  }
  return lines;
}

// Names that differ in one letter, as ora_q and orb_q, or T1cl and T1ch.
Replacements near_names(const std::string& name, const std::set<std::string>& all) {
  Replacements near;
  for (const std::string& other : all) {
    if (other.size() != name.size()) continue;
    const auto [mine, its] = std::mismatch(name.begin(), name.end(), other.begin());
    if (mine != name.end() && std::equal(mine + 1, name.end(), its + 1)) near.push_back(other);
  }
  return near;
}

std::vector<Rule> mutations(const std::set<std::string>& names) {
  static const std::map<std::string, std::string> operators = {
      {"&&", "||"}, {"||", "&&"}, {"==", "!="}, {"!=", "=="}, {"&", "|"},   {"|", "&"},  {"^", "|"},
      {"+", "-"},   {"-", "+"},   {">=", ">"},  {">", "<"},   {"<<", ">>"}, {">>", "<<"}};
  const auto to = [](const char* text) {
    return [text](const std::smatch&) { return Replacements{text}; };
  };
  return {{std::regex(R"( (&&|\|\||==|!=|<<|>>|>=|[&|^+>-])(?= |$))"),
           [](const std::smatch& found) { return Replacements{" " + operators.at(found[1])}; }},
          {std::regex(R"([!~](?=[a-z(]))"), to("")},
          {std::regex("'0"), to("'1")},
          {std::regex("'1"), to("'0")},
          {std::regex(R"(('[bdh][0-9A-F_]*|\[|= )([0-9])(?=[\],;) }]|$))"),
           [](const std::smatch& found) {
             return Replacements{found.str(1) + static_cast<char>(found.str(2)[0] ^ 1)};
           }},
          {std::regex(R"( (&&|\|\||[&|]) [!~]?\w+(\[\w+\])?( [!=]= [\w']+)?(?=[;,) ]|$))"), to("")},
          {std::regex(R"([!~]?\b\w+(\[\w+\])? (&&|\|\|) )"), to("")},
          {std::regex(R"(\b\w+ <= [^;]+;)"), to(";")},
          {std::regex(R"(\bwrite(?=\[))"), to("touch")},
          {std::regex(R"(\btouch(?=\[))"), to("write")},
          {std::regex(R"([^.\w]([A-Za-z]\w{2,}))"), [&names](const std::smatch& found) {
             Replacements near = near_names(found[1], names);
             near.resize(std::min<std::size_t>(near.size(), 1));
             for (std::string& name : near) name.insert(0, 1, found.str()[0]);
             return near;
           }}};
}

void add_mutants_of(const std::string& file, std::vector<Mutant>& mutants) {
  const std::vector<std::string> logic = logic_of(file);
  const auto each_match = [&logic](const std::regex& pattern, const auto& take) {
    for (std::size_t n = 0; n < logic.size(); ++n) {
      for (std::sregex_iterator one(logic[n].begin(), logic[n].end(), pattern), end; one != end;
           ++one)
        take(n, *one);
    }
  };
  std::set<std::string> names;
  each_match(std::regex(R"([^.\w']([A-Za-z]\w{2,}))"),
             [&names](std::size_t, const std::smatch& found) { names.insert(found[1]); });
  for (const Rule& mutation : mutations(names)) {
    each_match(mutation.pattern, [&](std::size_t n, const std::smatch& found) {
      for (const std::string& after : mutation.replace(found))
        mutants.push_back(
            {file, n + 1, static_cast<std::size_t>(found.position()), found.str(), after});
    });
  }
}

}  // namespace

std::string Mutant::name() const {
  const std::string to = tb::trimmed(after);
  return fmt::format("{}:{}:{} {} -> {}", file, line, column + 1, tb::trimmed(before),
                     to.empty() ? "nothing" : to);
}

std::string Mutant::text() const {
  std::vector<std::string> lines = lines_of_rtl(file);
  lines.at(line - 1).replace(column, before.size(), after);
  return fmt::format("{}\n", fmt::join(lines, "\n"));
}

std::vector<Mutant> all_mutants() {
  std::vector<Mutant> mutants;
  for (const auto& files : {via_files, {"irq_encoder.sv"}, sampler_files}) {
    for (const std::string& file : files) add_mutants_of(file, mutants);
  }
  Random random(Seed{1}, "mutants");
  for (std::size_t n = mutants.size(); n > 1; --n)
    std::swap(
        mutants[n - 1],
        mutants[static_cast<std::size_t>(random.between(0, static_cast<std::int64_t>(n) - 1))]);
  return mutants;
}

}  // namespace macirq::test
