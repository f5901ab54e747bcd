#include "tb/trace/save_file.h"

#include <cmath>
#include <filesystem>
#include <fstream>

#include <fmt/format.h>

#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr std::string_view signature =
    "[*] Written by macirq, which replaces it unless this line is gone.";
constexpr std::size_t most_in_group = 40;

// GTKWave's flags for a line, and its colours.
enum class Radix : std::uint16_t {
  text = 0x20,
  hexadecimal = 0x22,
  decimal = 0x24,
  binary = 0x28,
  ascii = 0x820
};
enum class Colour : std::uint8_t { usual = 0, red = 1, orange = 2, yellow = 3, violet = 7 };

struct Group {
  const char* title;
  std::vector<std::string> patterns;
  Colour colour = Colour::usual;
  bool only_eventful = false;
  bool is_open = true;
};

Radix radix_of(const Variable& signal) {
  if (signal.width == Variable::text) return Radix::text;
  if (signal.width == 1 || signal.name == "flags" || signal.name == "enables" ||
      signal.name == "ipl_n")
    return Radix::binary;
  const bool is_count = signal.scope.back() == "queue" || signal.scope.back() == "beam" ||
                        signal.scope.back() == "cpu" || signal.name == "cycle";
  return is_count ? Radix::decimal : Radix::hexadecimal;
}

// GTKWave shows only the last part of a name, so a chip's pins and registers get an alias.
std::string line_for(const Variable& signal, Colour colour, bool has_text) {
  const bool is_in_bits = !has_text && signal.width == Variable::text;
  const bool is_of_chip = signal.scope.size() == 3 && signal.scope[1] == "board";
  const std::string alias = is_of_chip || signal.scope.back() == "nubus"
                                ? fmt::format("+{{{} {}}} ", signal.scope.back(), signal.name)
                                : "";
  return fmt::format("@{:x}\n[color] {}\n{}{}{}\n",
                     raw(is_in_bits ? Radix::ascii : radix_of(signal)), raw(colour), alias,
                     signal.path(), is_in_bits ? signal.as_bits().range() : signal.range());
}

// A source that waits, or a line that asks, for the whole window is a story too.
bool is_eventful(const Dump::Track& track) {
  return track.has_changed || track.written == (track.scope[1] == "os" ? "1" : "0");
}

std::string signal_lines(const Dump& dump, const Dump::Track* foremost, bool has_text) {
  const std::vector<Group> groups = {
      {"The chip under test", {"tested", "!rtl"}},
      {"Waiting", {"os.waiting"}, Colour::orange, true},
      {"Running", {"os.running"}, Colour::yellow, true},
      {"Software", {"macirq.os", "!waiting", "!running"}},
      {"Requests",
       {"board.nmrq_*", "board.via?.irq_n", "board.*_irq_n", "board.nmi_n", "!*_core", "!encoder",
        "!card_*"},
       Colour::violet,
       true},
      {"Processor", {"board.ipl_n", "macirq.cpu"}},
      {"Interrupt flags", {"board.via?.flags", "board.rbv.flags"}},
      {"Beam", {"board.beam"}},
      {"Bus", {"macirq.bus"}},
      {"RTL",
       {"board.encoder.*", "board.*_core.*", "board.rbv.rtl.*", "board.card_*.*", "tested.rtl.*"},
       Colour::usual,
       true,
       false},
  };
  std::string text;
  for (const Group& group : groups) {
    SignalFilter filter(group.patterns);
    std::string lines;
    std::size_t count = 0;
    for (const Dump::Track& track : dump.tracks()) {
      if (!track.is_picked || !filter.picks(track.path())) continue;
      if (&track == foremost) {
        lines.insert(0, line_for(track, Colour::red, has_text));
      } else if ((!group.only_eventful || is_eventful(track)) && count++ < most_in_group) {
        lines += line_for(track, group.colour, has_text);
      }
    }
    if (lines.empty()) continue;
    text +=
        fmt::format("@{1}\n-{0}\n{2}@{3}\n-{0}\n", group.title, group.is_open ? "800200" : "c00200",
                    lines, group.is_open ? "1000200" : "1401200");
  }
  return text;
}

// At a zoom of -n, 200 pixels are 2^n ns. The waves get about 1,000 of the window's.
std::string view_lines(const Dump& dump, const std::optional<Highlight>& highlight) {
  Nanoseconds from = dump.from();
  Nanoseconds to = dump.now();
  std::string marks = "-1";
  std::string names;
  if (highlight) {
    const Nanoseconds margin =
        std::max<Nanoseconds>((highlight->to - highlight->from) / 3, highlight->least_margin);
    from = std::max(from, highlight->from - margin);
    to = std::min(to, highlight->to + margin);
    marks = fmt::format("{0} {1} {2}", (highlight->from + highlight->to).count() / 2,
                        highlight->from.count(), highlight->signal ? highlight->to.count() : -1);
    names = highlight->signal ? "[markername] Aasked\n[markername] Bserved\n"
                              : "[markername] Afailure\n";
  }
  return fmt::format(
      "[timestart] {}\n[size] 1280 900\n*{:.4f} {}\n{}[sst_expanded] 0\n[signals_width] 260\n",
      from.count(), -std::log2(static_cast<double>(std::max(to - from, 10ns).count()) / 4.8), marks,
      names);
}

}  // namespace

std::string save_file_text(const Dump& dump, const std::string& dump_name,
                           const std::optional<Highlight>& highlight) {
  const bool can_name = dump_name.find_first_of("\"\r\n") == std::string::npos;
  const bool has_text = fst_support() == FstSupport::whole || !ends_with(lower(dump_name), ".fst");
  return fmt::format(
      "{}\n{}{}{}", signature, can_name ? "[dumpfile] \"" + dump_name + "\"\n" : "",
      view_lines(dump, highlight),
      signal_lines(dump, highlight && highlight->signal ? &dump.track(*highlight->signal) : nullptr,
                   has_text));
}

std::optional<std::string> save_file_for(const std::string& waveform) {
  std::string path = std::filesystem::path(waveform).replace_extension(".gtkw");
  std::error_code ignored;
  if (!std::filesystem::exists(path, ignored)) return path;
  std::string start(signature.size(), ' ');
  if (std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path).read(start.data(), signature.size());
  return start == signature ? std::optional(path) : std::nullopt;
}

}  // namespace macirq::tb
