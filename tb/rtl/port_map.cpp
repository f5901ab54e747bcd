#include "tb/rtl/port_map.h"

#include <algorithm>

#include <fmt/format.h>

#include "tb/rtl/expression.h"
#include "tb/rtl/guess.h"
#include "tb/text/quantities.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

using Direction = hw::RtlPort::Direction;
using Need = hw::RtlPort::Need;

class Wirer {
 public:
  Wirer(const Outline& design, const BlockKind& kind)
      : design_(design), kind_(kind), guesses_(guess_map(design, kind)) {
    for (const DesignPort& port : design.ports) wiring_.connections.push_back({port, {}});
  }

  Wiring wire(const std::vector<PortEntry>& map) {
    for (const PortEntry& entry : map) follow(entry);
    // A line's name counts only where its parts have not been found.
    for (const bool lines : {false, true}) {
      for (std::size_t n = 0; n < design_.ports.size(); ++n) {
        if (joined_.count(n) == 0 && (kind_.line(design_.ports[n].name) != nullptr) == lines)
          join_by_name(n);
      }
    }
    if (wiring_.inputs_used.count(via_phi2) > 0) wiring_.inputs_used.insert("phi2_fall_i");
    for (const hw::RtlPort& ours : kind_.ports) see_to(ours, !map.empty());
    for (std::size_t n = 0; n < design_.ports.size(); ++n) {
      if (joined_.count(n) == 0) leave_loose(n);
    }
    return std::move(wiring_);
  }

 private:
  // VHDL knows no case.
  std::optional<std::size_t> index_of(const std::string& name) const {
    std::optional<std::size_t> found;
    for (std::size_t n = 0; n < design_.ports.size(); ++n) {
      if (design_.ports[n].name == name) return n;
      if (lower(design_.ports[n].name) == lower(name)) found = n;
    }
    return found;
  }

  std::vector<std::string> our_names() const {
    std::vector<std::string> names;
    names.reserve(kind_.ports.size() + kind_.lines.size());
    for (const hw::RtlPort& port : kind_.ports) names.push_back(port.name);
    for (const SharedLine& line : kind_.lines) names.push_back(line.name);
    return names;
  }

  void follow(const PortEntry& entry) {
    const std::optional<std::size_t> index = index_of(entry.port);
    try {
      if (!index) {
        std::vector<std::string> names;
        for (const DesignPort& port : design_.ports) names.push_back(port.name);
        throw BadValue(fmt::format("module {} has no such port{}", design_.top,
                                   kind_.find(entry.port)
                                       ? "; its own name goes on the left, and ours on the right"
                                       : suggestion(entry.port, names)));
      }
      joined_.insert(*index);
      wiring_.connections[*index].place = entry.place;
      join(wiring_.connections[*index], entry.value);
    } catch (const BadValue& bad) {
      wiring_.errors.emplace_back(entry.place,
                                  fmt::format("port {}: {}", in_quotes(entry.port), bad.what()));
    }
  }

  void join_by_name(std::size_t n) {
    const DesignPort& port = design_.ports[n];
    const std::optional<hw::RtlPort> ours = kind_.find(lower(port.name));
    if (!ours) return;
    const SharedLine* line = kind_.line(ours->name);
    const bool is_taken =
        port.direction == Direction::in
            ? wiring_.inputs_used.count(line != nullptr ? line->in : ours->name) > 0
            : driven_.count(line != nullptr ? line->out : ours->name) > 0;
    const bool is_new = line != nullptr || ours->name == via_phi2;
    if (is_taken && (is_new || port.direction == Direction::out)) return;
    const bool goes_that_way =
        port.direction == ours->direction || line != nullptr || port.direction == Direction::both;
    if (goes_that_way && (port.width == ours->width || fans_out(port, ours->name))) {
      joined_.insert(n);
      try {
        join(wiring_.connections[n], ours->name);
      } catch (const BadValue& bad) {
        misfit(fmt::format("port {}: {}", port.name, bad.what()));
      }
    } else if (!is_new) {
      joined_.insert(n);
      reported_.insert(ours->name);
      misfit(fmt::format("port {} is {}, and must be {}", port.name,
                         describe(port.direction, port.width),
                         describe(ours->direction, ours->width)));
    }
  }

  static bool fans_out(const DesignPort& port, const std::string& ours) {
    return port.width == 1 && ends_with(ours, "_oe_o");
  }

  void join(Connection& connection, const std::string& value) {
    const DesignPort& port = connection.port;
    connection.is_pin = port.direction == Direction::both;
    if (lower(value) == "open") {
      if (port.direction == Direction::in && port.width > 0)
        throw BadValue("an input cannot be open; give it 0 or 1");
      return;
    }
    if (port.width == 0) throw BadValue("an array cannot be connected");
    const std::optional<Selection> first = as_selection(value.substr(0, value.find(',')));
    const std::optional<hw::RtlPort> ours = first ? kind_.find(first->name) : std::nullopt;
    if (port.direction == Direction::in ||
        (connection.is_pin && (!ours || ours->direction == Direction::in))) {
      connection.feed = feed_for(port, value);
      if (connection.is_pin) connection.ours_when = "1'b1";
      return;
    }
    for (const std::string& target : split_at(value, ',')) drive(connection, trimmed(target));
  }

  // The bits that `selection` picks of something `width` wide.
  static std::pair<unsigned, unsigned> bits_of(const Selection& selection, unsigned width) {
    if (!selection.low) return {0, width};
    if (selection.high >= width || *selection.low > selection.high)
      throw BadValue(fmt::format("{} has the bits [{}:0]", selection.name, width - 1));
    return {*selection.low, selection.high - *selection.low + 1};
  }

  static void require_width(const DesignPort& port, const std::string& value, unsigned width) {
    if (port.width == width) return;
    throw BadValue(fmt::format("it is {}, and {} has {}", describe(port.direction, port.width),
                               in_quotes(value), width));
  }

  std::string feed_for(const DesignPort& port, const std::string& value) {
    if (const std::optional<Hertz> rate = as_frequency(value)) {
      require_width(port, value, 1);
      std::vector<Hertz>& clocks = wiring_.clocks;
      const auto index = std::find(clocks.begin(), clocks.end(), *rate) - clocks.begin();
      if (clocks.begin() + index == clocks.end()) clocks.push_back(*rate);
      return hw::further_clock_port(static_cast<std::size_t>(index));
    }
    if (value == "true" || value == "false") return feed_for(port, value == "true" ? "1" : "0");
    if (value.find_first_not_of("0123456789") == std::string::npos) {
      const std::int64_t number = parse_integer(value);
      if (port.width < 63 && number >> port.width != 0)
        throw BadValue(
            fmt::format("it is {}, too few for {}{}", describe(port.direction, port.width), value,
                        is_named_like_a_clock(port) ? "; a frequency needs its unit" : ""));
    }
    bool is_constant = true;
    unsigned width = 0;
    const auto net_for = [&](const std::string& name) {
      is_constant = false;
      if (const auto ours = kind_.find(name); ours && ours->direction != Direction::out) {
        width = ours->width;
        const SharedLine* line = kind_.line(name);
        return *wiring_.inputs_used.insert(line != nullptr ? line->in : name).first;
      }
      const std::optional<std::size_t> own = index_of(name);
      if (!own || design_.ports[*own].direction == Direction::in) {
        throw BadValue(fmt::format("{} is no input of {}, nor an output of the design{}",
                                   in_quotes(name), kind_.title, suggestion(name, our_names())));
      }
      width = design_.ports[*own].width;
      wiring_.connections[*own].is_read = true;
      return net_of(*own);
    };
    std::string feed = with_names_replaced(value, net_for);
    if (const std::optional<Selection> selection = as_selection(value)) {
      require_width(port, value, bits_of(*selection, width).second);
      feed = replaced(feed, "!", "~");
    }
    if (is_constant && port.has_edges && !is_named_like_a_reset(port))
      wiring_.still_clocks.push_back(port.name);
    return feed;
  }

  void drive(Connection& connection, const std::string& target) {
    const std::optional<Selection> selection = as_selection(target);
    const std::optional<hw::RtlPort> ours = selection ? kind_.find(selection->name) : std::nullopt;
    if (!selection || !ours || ours->direction == Direction::in) {
      throw BadValue(
          fmt::format("{} is no output of {}, nor 'open'{}", in_quotes(target), kind_.title,
                      ours ? "" : suggestion(selection ? selection->name : target, our_names())));
    }
    const auto [low, width] = bits_of(*selection, ours->width);
    if (!fans_out(connection.port, ours->name)) require_width(connection.port, target, width);
    const SharedLine* line = kind_.line(ours->name);
    if (line == nullptr) return claim(connection, {ours->name, low, width, selection->is_inverted});
    claim(connection, {line->out, low, width, selection->is_inverted});
    if (connection.port.direction == Direction::both) {
      connection.feed = feed_for(connection.port, target);
      connection.ours_when = line->ours_when;
    }
    // An output with a line's name may be three-state, or plain and high when it is idle.
    if (!line->enable.empty() && (connection.is_pin || line->name == "ad_n")) {
      connection.is_pin = true;
      claim(connection, {line->enable, low, width, false, true});
    }
  }

  void claim(Connection& connection, const DrivenBits& bits) {
    for (unsigned bit = bits.low; bit < bits.low + bits.width; ++bit) {
      const auto [driver, is_first] = driven_[bits.port].emplace(bit, connection.port.name);
      if (!is_first) {
        throw BadValue(fmt::format("{} drives {} too, and the two would be at odds", driver->second,
                                   bits.port));
      }
    }
    connection.drives.push_back(bits);
  }

  // Reports one of our ports that nothing was joined to.
  void see_to(const hw::RtlPort& ours, bool has_map) {
    const auto driven = driven_.find(ours.name);
    if (driven != driven_.end() && driven->second.size() < ours.width && ours.need == Need::always)
      return misfit(fmt::format("nothing drives some bits of {}", ours.name));
    if (driven != driven_.end() || wiring_.inputs_used.count(ours.name) > 0 ||
        reported_.count(ours.name) > 0 || ours.need == Need::seldom)
      return;
    std::vector<std::string> spare;
    std::string hint;
    for (std::size_t n = 0; n < guesses_.size(); ++n) {
      if (joined_.count(n) > 0) continue;
      spare.push_back(guesses_[n].port);
      const SharedLine* line = kind_.line(guesses_[n].ours);
      if (guesses_[n].ours == ours.name ||
          (line != nullptr && (line->in == ours.name || line->out == ours.name)))
        hint = "; is it the one called " + in_quotes(guesses_[n].port) + "?";
    }
    if (hint.empty())
      hint = replaced(suggestion(ours.name, spare), "did you mean", "is it the one called");
    if (ours.need == Need::always || !has_map || !hint.empty()) {
      misfit(fmt::format("port {} is missing: it must be {}{}", ours.name,
                         describe(ours.direction, ours.width), hint));
    } else if (ours.direction == Direction::in) {
      warn(fmt::format("nothing in the design takes {}", ours.name));
    }
  }

  void leave_loose(std::size_t n) {
    const DesignPort& port = design_.ports[n];
    const PortGuess& guess = guesses_[n];
    const std::string like =
        guess.ours.empty() ? ""
                           : fmt::format("; it looks like {}, so map it", in_quotes(guess.value));
    Connection& connection = wiring_.connections[n];
    if (port.direction == Direction::out) {
      if (!like.empty() && !connection.is_read && driven_.count(guess.ours) == 0)
        warn(fmt::format("the output {} goes nowhere{}, or make it 'open'", port.name, like));
      return;
    }
    const char* what = is_named_like_a_reset(port)   ? "a reset"
                       : is_named_like_a_clock(port) ? "a clock"
                       : port.has_edges              ? "a clock or a reset"
                                                     : nullptr;
    connection.is_pin = port.direction == Direction::both;
    if (what != nullptr && (!connection.is_pin || port.has_edges)) {
      misfit(fmt::format("nothing drives the input {}, which is {}", port.name, what));
    } else if (connection.is_pin) {
      warn(fmt::format("the inout {} goes nowhere, and is pulled up{}", port.name, like));
    } else {
      if (port.width > 0) connection.feed = "'0";
      warn(fmt::format("nothing drives the input {}, so it stays 0{}", port.name, like));
    }
  }

  void misfit(const std::string& line) { wiring_.misfits += "\n  " + line; }
  void warn(const std::string& line) { wiring_.warnings += "%Warning: " + line + "\n"; }

  const Outline& design_;
  const BlockKind& kind_;
  std::vector<PortGuess> guesses_;
  Wiring wiring_;
  std::set<std::size_t> joined_;
  std::set<std::string> reported_;
  std::map<std::string, std::map<unsigned, std::string>> driven_;  // by whom, for each bit
};

}  // namespace

std::string net_of(std::size_t index) { return fmt::format("net{}", index); }

Wiring wire(const Outline& design, const BlockKind& kind, const std::vector<PortEntry>& map) {
  return Wirer(design, kind).wire(map);
}

}  // namespace macirq::tb
