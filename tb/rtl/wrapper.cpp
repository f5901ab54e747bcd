// Verilator has two states, and tells `z` only to a comparison with a constant that holds one. So
// each bit of a pin is paired with one that nothing drives, and the pair is compared with z0 and
// z1. That is done in a module of its own, below the board's drivers, which would count too.
#include "tb/rtl/wrapper.h"

#include <algorithm>

#include <fmt/ranges.h>

namespace macirq::tb {
namespace {

using Lines = std::vector<std::string>;

constexpr std::size_t most_faults = 32;

std::string range(unsigned width) { return fmt::format("[{}:0]", width - 1); }

// The pin's own bits among the pairs.
std::string pin_bits(const std::string& net, unsigned width) {
  Lines bits;
  for (unsigned bit = width; bit-- > 0;) bits.push_back(fmt::format("{}_pairs[{}]", net, 2 * bit));
  return fmt::format("{{{}}}", fmt::join(bits, ", "));
}

bool is_joined(const Connection& connection) {
  return connection.port.width > 0 && (connection.is_pin || connection.is_read ||
                                       !connection.feed.empty() || !connection.drives.empty());
}

std::string pins_module(const Outline& design, const RtlFiles::Values& parameters,
                        const Wiring& wiring) {
  Lines ports;
  Lines body;
  Lines pins;
  for (std::size_t n = 0; n < wiring.connections.size(); ++n) {
    const Connection& connection = wiring.connections[n];
    if (!is_joined(connection)) continue;
    const unsigned width = connection.port.width;
    const std::string net = net_of(n);
    std::string pin = net;
    if (connection.is_pin) {
      ports.push_back(fmt::format("inout wire {} {}_pairs", range(2 * width), net));
      ports.push_back(fmt::format("output wire {} {}_driven", range(width), net));
      for (unsigned bit = 0; bit < width; ++bit) {
        body.push_back(
            fmt::format("assign {0}_driven[{1}] = {0}_pairs[{2}:{3}] === 2'bz0 || "
                        "{0}_pairs[{2}:{3}] === 2'bz1;",
                        net, bit, 2 * bit + 1, 2 * bit));
      }
      pin = pin_bits(net, width);
    } else if (connection.port.direction == hw::RtlPort::Direction::in) {
      ports.push_back(fmt::format("input wire {} {}", range(width), net));
    } else {
      ports.push_back(fmt::format("output wire {} {}", range(width), net));
      pin = net + "_pulled";
      body.push_back(fmt::format("tri1 {0} {1};\nassign {2} = {1};", range(width), pin, net));
    }
    pins.push_back(fmt::format(".\\{} ({})", connection.port.name, pin));
  }
  Lines values;
  for (const auto& [name, value] : parameters)
    values.push_back(fmt::format(".{}({})", name, value));
  return fmt::format("module macirq_pins ({0});\n{1}\n\\{2} {3} \\{2} ({4});\nendmodule\n",
                     fmt::join(ports, ", "), fmt::join(body, "\n"), design.top,
                     values.empty() ? "" : fmt::format("#({})", fmt::join(values, ", ")),
                     fmt::join(pins, ", "));
}

class Board {
 public:
  Board(const BlockKind& kind, const Wiring& wiring) : kind_(kind), wiring_(wiring) {}

  Wrapper wrap(const std::string& pins) {
    wrapper_.ports = kind_.ports;
    for (std::size_t n = 0; n < wiring_.clocks.size(); ++n)
      wrapper_.ports.push_back({hw::further_clock_port(n), hw::RtlPort::Direction::in});
    wrapper_.ports.push_back({hw::fault_port, hw::RtlPort::Direction::out, most_faults});
    declare();
    if (&kind_ == &via_kind()) add_via_clocks();
    for (std::size_t n = 0; n < wiring_.connections.size(); ++n) {
      if (is_joined(wiring_.connections[n])) connect(wiring_.connections[n], net_of(n));
    }
    for (const hw::RtlPort& port : kind_.ports) {
      if (port.direction == hw::RtlPort::Direction::out) idle_what_is_left_of(port);
    }
    faults_.emplace_back("1'b0");
    add("assign {} = {{{}}};", hw::fault_port, fmt::join(faults_.rbegin(), faults_.rend(), ", "));
    add("macirq_pins macirq_pins (.*);\nendmodule\n{}", pins);
    return std::move(wrapper_);
  }

 private:
  template <class... Arguments>
  void add(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    wrapper_.text += fmt::format(format, std::forward<Arguments>(arguments)...) + '\n';
  }

  void declare() {
    Lines ports;
    for (const hw::RtlPort& port : wrapper_.ports) {
      ports.push_back(fmt::format("{} wire {} {}",
                                  port.direction == hw::RtlPort::Direction::in ? "input" : "output",
                                  range(port.width), port.name));
    }
    add("/* verilator lint_off UNOPTFLAT */\nmodule {} ({});", Wrapper::top,
        fmt::join(ports, ", "));
    for (std::size_t n = 0; n < wiring_.connections.size(); ++n) {
      const Connection& connection = wiring_.connections[n];
      if (!is_joined(connection)) continue;
      const unsigned width = connection.port.width;
      add("wire {} {};", range(width), net_of(n));
      if (!connection.is_pin) continue;
      add("wire {0} {1}_fed, {1}_driven; wire {2} {1}_pairs;", range(width), net_of(n),
          range(2 * width));
    }
  }

  // On a clock of the design's own, each enable is cut down to one cycle of that.
  void add_via_clocks() {
    const bool is_retimed = !wiring_.clocks.empty() && wiring_.inputs_used.count("clk_i") == 0;
    const auto fastest = std::max_element(wiring_.clocks.begin(), wiring_.clocks.end());
    const std::string clock =
        is_retimed
            ? hw::further_clock_port(static_cast<std::size_t>(fastest - wiring_.clocks.begin()))
            : "clk_i";
    if (is_retimed) {
      add("reg rose = 0, fell = 0;\nalways @(posedge {}) {{rose, fell}} <= {{phi2_rise_i, "
          "phi2_fall_i}};",
          clock);
      add("wire rises = phi2_rise_i && !rose, falls = phi2_fall_i && !fell;");
      retimed_ = {{"phi2_rise_i", "rises"}, {"phi2_fall_i", "falls"}};
    }
    if (wiring_.inputs_used.count(via_phi2) == 0) return;
    add("reg {0} = 0;\nalways @(posedge {1}) if (phi2_rise_i || phi2_fall_i) {0} <= phi2_rise_i;",
        via_phi2, clock);
  }

  void connect(const Connection& connection, const std::string& net) {
    const unsigned width = connection.port.width;
    std::string feed = connection.feed.empty() ? "'1" : connection.feed;
    for (const auto& [enable, retimed] : retimed_) feed = replaced(feed, enable, retimed);
    if (connection.is_pin || !connection.feed.empty()) {
      const auto line = std::count(wrapper_.text.begin(), wrapper_.text.end(), '\n') + 1;
      wrapper_.lines[static_cast<int>(line)] = &connection;
      add("assign {}{} = {};", net, connection.is_pin ? "_fed" : "", feed);
    }
    if (connection.is_pin) {
      for (unsigned bit = 0; bit < width; ++bit)
        add("assign {0}_pairs[{1}] = {0}_driven[{2}] ? 1'bz : {0}_fed[{2}];", net, 2 * bit, bit);
      add("assign {} = {};", net, pin_bits(net, width));
    }
    if (!connection.ours_when.empty() && wrapper_.faults.size() < most_faults) {
      faults_.push_back(
          fmt::format("({0}) && |({1}_driven & ({1} ^ {1}_fed))", connection.ours_when, net));
      wrapper_.faults.push_back(fmt::format(
          "drives {} while the board does, and the two are at odds", connection.port.name));
    }
    for (const DrivenBits& bits : connection.drives) {
      std::string value = bits.by_enable ? net + "_driven" : bits.is_inverted ? "~" + net : net;
      if (connection.is_pin && !bits.by_enable) value += fmt::format(" | ~{}_driven", net);
      add("assign {}[{}:{}] = {{{}{{{}}}}};", bits.port, bits.low + bits.width - 1, bits.low,
          bits.width / width, value);
      for (unsigned bit = 0; bit < bits.width; ++bit) driven_.emplace(bits.port, bits.low + bit);
    }
  }

  // A line is pulled up, and one that has no enable is driven while it is low.
  void idle_what_is_left_of(const hw::RtlPort& port) {
    const auto enables = [&port](const SharedLine& line) { return line.enable == port.name; };
    const auto line = std::find_if(kind_.lines.begin(), kind_.lines.end(), enables);
    for (unsigned bit = 0; bit < port.width; ++bit) {
      if (driven_.count({port.name, bit}) > 0) continue;
      add("assign {}[{}] = {};", port.name, bit,
          line == kind_.lines.end() ? "1'b1" : fmt::format("!{}[{}]", line->out, bit));
    }
  }

  const BlockKind& kind_;
  const Wiring& wiring_;
  Wrapper wrapper_;
  std::map<std::string, std::string> retimed_;
  std::set<std::pair<std::string, unsigned>> driven_;
  Lines faults_;
};

}  // namespace

Wrapper wrap(const Outline& design, const RtlFiles::Values& parameters, const BlockKind& kind,
             const Wiring& wiring) {
  return Board(kind, wiring).wrap(pins_module(design, parameters, wiring));
}

}  // namespace macirq::tb
