#include "tb/rtl/outline.h"

#include <algorithm>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "tb/rtl/digest.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

// Verilator names the top modules only when there are several, so it is given one more.
constexpr const char* spare_top = "macirq_spare";

// In C++, "a.b" is a__02eb, and a port that is called "new" is __SYM__new.
std::string verilog_name_of(std::string name) {
  name = replaced(replaced(name, "__SYM__", ""), "__DOT__", ".");
  for (std::size_t at = name.find("__0"); at != std::string::npos && at + 5 <= name.size();
       at = name.find("__0", at + 1)) {
    name.replace(at, 5, 1,
                 static_cast<char>(std::strtol(name.substr(at + 3, 2).c_str(), nullptr, 16)));
  }
  return name;
}

std::string name_at(const std::string& text, std::size_t at) {
  std::size_t end = at;
  while (end < text.size() && is_name_letter(text[end])) ++end;
  return verilog_name_of(text.substr(at, end - at));
}

// The header has a line such as "VL_OUT8(&ipl_no,2,0);" for each.
std::vector<DesignPort> ports_in(const std::string& header) {
  using Direction = hw::RtlPort::Direction;
  std::vector<DesignPort> ports;
  for (const std::string& line : all_between(header, "    VL_", ";")) {
    const std::size_t name = line.find('&');
    if (name == std::string::npos || !(starts_with(line, "IN") || starts_with(line, "OUT")))
      continue;
    const std::vector<std::string> parts = split_at(line.substr(name + 1), ',');
    if (parts.size() < 3) continue;
    const Direction direction = starts_with(line, "INOUT") ? Direction::both
                                : starts_with(line, "IN")  ? Direction::in
                                                           : Direction::out;
    const int width =
        contains(parts[0], "[") ? 0 : std::abs(std::stoi(parts[1]) - std::stoi(parts[2])) + 1;
    ports.push_back({name_at(line, name + 1), direction, static_cast<unsigned>(width)});
  }
  return ports;
}

// Verilator sorts them by size.
void put_in_order(std::vector<DesignPort>& ports, const std::string& top,
                  const std::vector<std::string>& texts) {
  const auto word_in = [](const std::string& text, const std::string& word, std::size_t from) {
    std::size_t at = text.find(word, from);
    while (at != std::string::npos &&
           (is_name_letter(text[at + word.size()]) || (at > 0 && is_name_letter(text[at - 1]))))
      at = text.find(word, at + 1);
    return at;
  };
  for (const std::string& text : texts) {
    const std::size_t start = word_in(text, "module " + top, 0);
    if (start == std::string::npos) continue;
    std::map<std::string, std::size_t> places;
    for (const DesignPort& port : ports) places[port.name] = word_in(text, port.name, start);
    std::stable_sort(ports.begin(), ports.end(), [&places](const auto& a, const auto& b) {
      return places.at(a.name) < places.at(b.name);
    });
  }
}

// The signals whose edges are waited for, and those of which they are a copy or the inverse.
std::set<std::string> with_edges(const VerilatedCode& code) {
  std::set<std::string> signals;
  std::multimap<std::string, std::string> copies;
  for (const auto& [file, text] : code) {
    for (const char* edge : {"posedge ", "negedge "}) {
      for (const std::string& signal : all_between(text, edge, ")"))
        signals.insert(signal.substr(0, signal.find(' ')));
    }
    // Logic that has no clock is in the functions for settling and for changes of input.
    for (const std::string& function : all_between(text, "void Vblock", "\n}\n")) {
      const std::string head = function.substr(0, function.find('\n'));
      if (!ends_with(head, "{") || !(contains(head, "_stl") || contains(head, "_ico"))) continue;
      for (const std::string& statement : split_at(replaced(function, "vlSelfRef.", "->"), ';')) {
        const std::vector<std::string> names = all_between(statement, "->", "->");
        if (names.size() == 2 && contains(names[0], "="))
          copies.emplace(name_at(names[0], 0), name_at(names[1], 0));
      }
    }
  }
  for (std::size_t known = 0; std::exchange(known, signals.size()) != signals.size();) {
    for (const auto& [copy, original] : copies) {
      if (signals.count(copy) > 0) signals.insert(original);
    }
  }
  return signals;
}

// Whether it has a # that does not open a list of parameters.
bool may_have_delay(const std::string& text) {
  for (std::size_t at = text.find('#'); at != std::string::npos; at = text.find('#', at + 1)) {
    const std::size_t next = text.find_first_not_of(" \t\r\n(", at + 1);
    if (next == std::string::npos || text.compare(next, 9, "parameter") == 0) continue;
    if (is_name_letter(text[next]) || text[next] == '`') return true;
  }
  return false;
}

Outline outline_of_last_run(const Stage& stage, std::string top, std::string lint) {
  const VerilatedCode code = stage.code();
  const std::vector<std::string> texts = stage.texts_read();
  Outline outline{std::move(top), ports_in(code.at("Vblock.h")), std::move(lint), ""};
  put_in_order(outline.ports, outline.top, texts);
  const std::set<std::string> edges = with_edges(code);
  for (DesignPort& port : outline.ports) port.has_edges = edges.count(port.name) > 0;
  Digest digest;
  for (const std::string& text : texts) digest.add(text);
  outline.digest = digest.hex().substr(0, 16);
  outline.may_have_delays = std::any_of(texts.begin(), texts.end(), may_have_delay);
  return outline;
}

Stage::Words with_parameters(const Stage& stage, Stage::Words words) {
  words.emplace_back("--no-timing");
  for (const auto& [name, value] : stage.files().parameters)
    words.push_back(fmt::format("-G{}={}", name, value));
  return words;
}

Outline outline_of(Stage& stage, const std::string& top) {
  return outline_of_last_run(stage, top, stage.run(with_parameters(stage, {"--top-module", top})));
}

}  // namespace

std::vector<Outline> outlines_of(Stage& stage) {
  if (!stage.files().top.empty()) return {outline_of(stage, stage.files().top)};
  const std::string spare = stage.add_file(
      std::string(spare_top) + ".sv",
      fmt::format("/* verilator lint_on MULTITOP */ module {}; endmodule\n", spare_top));
  const Process::Ended all = stage.try_to_run({"--no-timing", "-Wwarn-MULTITOP", spare});
  std::vector<std::string> tops = all_between(all.output, "... Top module '", "'");
  tops.erase(std::remove(tops.begin(), tops.end(), spare_top), tops.end());
  if (!all.ok && tops.empty()) stage.refuse(all.output);
  if (tops.empty()) throw InputError(stage.files().place, "this RTL has no top level module");
  if (tops.size() == 1 && all.ok && stage.files().parameters.empty())
    return {outline_of_last_run(stage, tops.front(), all.output)};

  // A test bench may not be fit for Verilator, and a spare module may lack a parameter.
  std::vector<Outline> outlines;
  std::optional<InputError> first_error;
  for (const std::string& top : tops) {
    try {
      outlines.push_back(outline_of(stage, top));
    } catch (const InputError& error) {
      if (!first_error) first_error = error;
    }
  }
  if (outlines.empty() && first_error) throw InputError(*first_error);
  return outlines;
}

std::string describe(hw::RtlPort::Direction direction, unsigned width) {
  constexpr std::array<std::string_view, 3> directions = {"an input", "an output", "an inout"};
  const std::string_view name = directions.at(static_cast<std::size_t>(direction));
  return width == 0 ? fmt::format("{} that is an array", name)
                    : fmt::format("{} of {}", name, counted(width, "bit"));
}

}  // namespace macirq::tb
