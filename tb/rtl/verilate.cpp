#include "tb/rtl/verilate.h"

#include <algorithm>

#include <fmt/ranges.h>

#include "tb/rtl/guess.h"
#include "tb/rtl/wrapper.h"
#include "tb/settings/builtin.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

bool mentions(const VerilatedCode& code, std::string_view ending,
              std::initializer_list<std::string_view> words) {
  for (const auto& [name, text] : code) {
    const auto is_there = [&text = text](std::string_view word) { return contains(text, word); };
    if (ends_with(name, ending) && std::any_of(words.begin(), words.end(), is_there)) return true;
  }
  return false;
}

// Defines what rtl/verilator/model.cpp declares.
std::string code_that_lists(const std::vector<hw::RtlPort>& ports) {
  std::string code = R"(#include "Vblock.h"
#include "hw/rtl/verilated_model.h"
std::vector<macirq::verilated::Signal> ports_of(Vblock& top) { return {
)";
  for (const hw::RtlPort& port : ports)
    code += fmt::format("{{\"TOP\", \"{0}\", {1}, &top.{0}}},\n", port.name, port.width);
  return code + "};}\n";
}

// Verilator 5.006 lists and resets a genvar as a signal, though it has made no member for it.
void unlist_genvars(VerilatedCode& code) {
  std::set<std::string> members;
  for (const auto& [name, text] : code) {
    if (!ends_with(name, ".h")) continue;
    std::string words = text;
    std::replace_if(words.begin(), words.end(), std::not_fn(is_name_letter), ' ');
    for (const std::string& word : split_at(words, ' ')) members.insert(word);
  }
  std::set<std::string> genvars;
  for (const auto& [name, text] : code) {
    for (const std::string& place : all_between(text, "\", &(", ")")) {
      const std::string member = place.substr(place.rfind('.') + 1);
      if (members.count(member) == 0) genvars.insert(member);
    }
  }
  if (genvars.empty()) return;
  for (auto& [name, text] : code) {
    std::string kept;
    for (const std::string& line : split_at(text, '\n')) {
      const auto is_there = [&line](const std::string& genvar) {
        return contains(line, "." + genvar + "), ") ||
               contains(line, ">" + genvar + " = VL_RAND_RESET");
      };
      if (std::none_of(genvars.begin(), genvars.end(), is_there)) kept += line + '\n';
    }
    text = kept;
  }
}

[[noreturn]] void refuse_ports(const Outline& design, const Wiring& wiring, const BlockKind& kind,
                               const RtlSource& source, const std::string& key) {
  if (!wiring.errors.empty()) throw InputError(wiring.errors.front());
  std::vector<PortGuess> guesses;
  for (PortGuess& guess : guess_map(design, kind)) {
    const auto is_its = [&guess](const PortEntry& entry) { return entry.port == guess.port; };
    if (std::none_of(source.ports.begin(), source.ports.end(), is_its))
      guesses.push_back(std::move(guess));
  }
  std::string help = map_text(guesses);
  if (!help.empty()) {
    help = fmt::format(
        "\nA port map joins other names to these. {}, as `macirq ports` would:\n\n[{}_ports]\n{}",
        source.ports.empty() ? "Here is a guess at one" : "Here are guesses at the rest",
        &kind == &card_kind() ? "card.rtl" : key, help);
    help.pop_back();
  }
  for (const BlockKind* other : block_kinds()) {
    if (likeness(design, *other) > std::max(0.6, likeness(design, kind)))
      help = "\nIt looks more like " + other->title + ".";
  }
  throw InputError(source.place, fmt::format("the ports of module {} do not fit {}:{}{}",
                                             design.top, kind.title, wiring.misfits, help));
}

std::pair<Outline, Wiring> top_that_fits(Stage& stage, const BlockKind& kind,
                                         const RtlSource& source, const std::string& key) {
  const std::vector<Outline> outlines = outlines_of(stage);
  std::vector<std::pair<Outline, Wiring>> fitting;
  std::vector<std::string> names;
  for (const Outline& outline : outlines) {
    Wiring wiring = wire(outline, kind, source.ports);
    if (!wiring.fits()) continue;
    fitting.emplace_back(outline, std::move(wiring));
    names.push_back(outline.top);
  }
  if (fitting.size() == 1) return fitting.front();
  if (fitting.size() > 1) {
    throw InputError(source.place,
                     fmt::format("more than one of the modules {} has the right ports; name the "
                                 "top one in {}_top",
                                 fmt::join(names, ", "), key));
  }
  const Outline& likeliest = *std::max_element(
      outlines.begin(), outlines.end(),
      [&kind](const auto& a, const auto& b) { return likeness(a, kind) < likeness(b, kind); });
  refuse_ports(likeliest, wire(likeliest, kind, source.ports), kind, source, key);
}

// With --timing, each process that has a delay becomes a function that awaits it, and names its
// line.
std::optional<Place> first_delay_in(Stage& stage, const Stage::Words& design) {
  Stage::Words words = design;
  words.emplace_back("--timing");
  if (!stage.try_to_run(words).ok) return std::nullopt;
  std::optional<Place> first;
  for (const auto& [name, text] : stage.code()) {
    for (const std::string& process : all_between(text, "VlCoroutine Vblock", "\n}\n")) {
      const std::string body =
          process.substr(0, process.find(';') < process.find('{') ? 0 : process.size());
      const std::vector<std::string> delays = all_between(body, ".delay(", ";");
      const std::vector<std::string> parts = split_at(delays.empty() ? "" : delays.front(), '"');
      if (parts.size() < 3) continue;
      const Place place{fmt::format("{}:{}", stage.with_users_paths(parts[1]),
                                    std::strtol(&parts[2][1], nullptr, 10))};
      if (contains(body, "while (") && !contains(body, ".trigger(")) refuse_clock_by_delay(place);
      if (!first) first = place;
    }
  }
  return first;
}

}  // namespace

Verilated verilate(const RtlFiles& files, const RtlSource& source, const BlockKind& kind,
                   const std::string& key) {
  Stage stage(files);
  Verilated design;
  std::tie(design.outline, design.wiring) = top_that_fits(stage, kind, source, key);
  const Wrapper wrapper = wrap(design.outline, stage.files().parameters, kind, design.wiring);
  const std::string wrapper_file = std::string(Wrapper::top) + ".sv";
  Stage::Words words = {stage.add_file(wrapper_file, wrapper.text), "--top-module", Wrapper::top};
  if (design.outline.may_have_delays) design.first_delay = first_delay_in(stage, words);

  words.emplace_back("--no-timing");
  if (source.signals == RtlSignals::all)
    words.push_back(stage.add_file("signals.vlt", builtin_file("rtl/verilator/signals.vlt")));
  const Process::Ended ended = stage.try_to_run(words);
  if (!ended.ok) {
    for (const std::string& error :
         all_between(ended.output, "%Error: " + wrapper_file + ":", "\n")) {
      const auto line =
          wrapper.lines.find(static_cast<int>(std::strtol(error.c_str(), nullptr, 10)));
      if (line == wrapper.lines.end()) continue;
      throw InputError(
          line->second->place,
          fmt::format("port {}: Verilator cannot use its expression:{}",
                      in_quotes(line->second->port.name), error.substr(error.find(' '))));
    }
    stage.refuse(ended.output);
  }
  design.code = stage.code();
  unlist_genvars(design.code);
  design.code["Vblock__ports.cpp"] = code_that_lists(wrapper.ports);
  design.verilator_root = stage.verilator_root();
  design.faults = wrapper.faults;
  return design;
}

bool opens_files(const VerilatedCode& code) {
  return mentions(code, ".cpp", {"VL_READMEM", "VL_FOPEN"});
}

// Reading the time and printing are seen as they happen, and so are not looked for here.
bool has_hidden_state(const VerilatedCode& code) {
  return mentions(code, ".h", {"VlQueue", "VlAssocArray", "VlClassRef", "std::string "}) ||
         mentions(code, ".cpp",
                  {"VL_RANDOM", "VL_URANDOM", "VL_DIST_", "VL_FOPEN", "VL_FWRITE", "VL_FSCANF",
                   "VL_FGETS", "VL_FREAD", "fgetc", "VL_WRITEMEM", "VL_SYSTEM", "__Vdpiimwrap",
                   "// $c"});
}

void refuse_clock_by_delay(const Place& delay) {
  throw InputError(delay,
                   "this delay makes a clock, and delays are not simulated. Make the clock an "
                   "input, or name the module below as the top, and give it a frequency in the "
                   "port map, as in { clk = \"100MHz\" }");
}

}  // namespace macirq::tb
