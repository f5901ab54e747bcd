#include "tb/rtl/verilate.h"

#include <algorithm>
#include <array>
#include <set>

#include <fmt/ranges.h>

#include "tb/host/files.h"
#include "tb/host/process.h"
#include "tb/rtl/digest.h"
#include "tb/settings/builtin.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

namespace fs = std::filesystem;
using hw::RtlPort;

constexpr unsigned largest_source = 256;  // MB
constexpr const char* verilog_by_ending = "+1364-2005ext+v";

// What lies between each `before` in `text` and the next `after`.
std::vector<std::string> all_between(const std::string& text, const std::string& before,
                                     char after) {
  std::vector<std::string> found;
  for (std::size_t at = text.find(before); at != std::string::npos; at = text.find(before, at)) {
    at += before.size();
    found.push_back(text.substr(at, text.find(after, at) - at));
  }
  return found;
}

// The header has a line such as "VL_OUT8(&ipl_no,2,0);" for each.
std::vector<RtlPort> ports_in(const std::string& header) {
  std::vector<RtlPort> ports;
  for (const std::string& line : all_between(header, "    VL_", ')')) {
    const std::size_t name = line.find('&');
    if (name == std::string::npos) continue;
    const std::vector<std::string> parts = split_at(line.substr(name + 1), ',');
    if (parts.size() < 3) continue;
    const auto direction = line.rfind("INOUT", 0) == 0 ? RtlPort::Direction::both
                           : line.rfind("IN", 0) == 0  ? RtlPort::Direction::in
                                                       : RtlPort::Direction::out;
    const int width = std::abs(std::stoi(parts[1]) - std::stoi(parts[2])) + 1;
    ports.push_back({parts[0], direction, static_cast<unsigned>(width)});
  }
  return ports;
}

const RtlPort* port_named(const std::vector<RtlPort>& ports, const std::string& name) {
  const auto is_it = [&name](const RtlPort& port) { return port.name == name; };
  const auto found = std::find_if(ports.begin(), ports.end(), is_it);
  return found == ports.end() ? nullptr : &*found;
}

std::string describe(const RtlPort& port) {
  constexpr std::array<std::string_view, 3> directions = {"an input", "an output", "an inout"};
  return fmt::format("{} of {} bit{}", directions.at(static_cast<std::size_t>(port.direction)),
                     port.width, port.width == 1 ? "" : "s");
}

// One line for each port that is missing or wrong.
std::string misfits(const std::vector<RtlPort>& found, const std::vector<RtlPort>& wanted) {
  std::vector<std::string> spare;
  for (const RtlPort& port : found) {
    if (port_named(wanted, port.name) == nullptr) spare.push_back(port.name);
  }
  std::string lines;
  for (const RtlPort& port : wanted) {
    const RtlPort* has = port_named(found, port.name);
    if (has == nullptr) {
      const std::string hint = suggestion(port.name, spare);
      lines +=
          fmt::format("\n  port {} is missing: it must be {}{}", port.name, describe(port),
                      hint.empty() ? "" : "; is it the one called " + hint.substr(hint.find('\'')));
    } else if (has->direction != port.direction ||
               (has->width != port.width && (has->width != 1 || !port.may_be_one_bit))) {
      lines += fmt::format("\n  port {} is {}, and must be {}", port.name, describe(*has),
                           describe(port));
    }
  }
  return lines;
}

// Defines what rtl/verilator/model.cpp declares.
std::string code_that_lists(const std::vector<RtlPort>& found, const std::vector<RtlPort>& wanted) {
  std::string code = R"(#include "Vblock.h"
#include "hw/rtl/verilated_model.h"
std::vector<macirq::verilated::Signal> ports_of(Vblock& top) { return {
)";
  for (const RtlPort& port : wanted) {
    code += fmt::format("{{\"TOP\", \"{0}\", {1}, &top.{0}}},\n", port.name,
                        port_named(found, port.name)->width);
  }
  return code + "};}\n";
}

// Verilator cuts a path short at a space, and writes paths into its C++, where they would spoil the
// cache. So it sees the sources through links with plain names.
class Stage {
 public:
  explicit Stage(const RtlSource& source) : source_(source) {
    if (source.signals == RtlSignals::all) {
      write_file(folder_.path() / "signals.vlt", builtin_file("rtl/verilator/signals.vlt"));
      arguments_.emplace_back("signals.vlt");
    }
    for (const fs::path& folder : source.include_folders)
      arguments_.push_back("-I" + link(folder, "folder"));
    std::set<fs::path> beside;
    for (const fs::path& file : source.files) {
      if (!beside.insert(file.parent_path()).second) continue;
      arguments_.push_back("-I" + link(file.parent_path() / "", "folder"));
    }
    for (const fs::path& file : source.files) {
      std::string name = file.filename().string();
      const auto awkward = [](unsigned char letter) {
        return std::isalnum(letter) == 0 && letter != '.' && letter != '-';
      };
      std::replace_if(name.begin(), name.end(), awkward, '_');
      // Verilator would take any other ending for C++ or for an option file.
      arguments_.push_back(
          link(file, ends_with(name, "v") || ends_with(name, "vh") || ends_with(name, ".vlt")
                         ? name
                         : name + ".sv"));
    }
    for (const auto& [name, value] : source.parameters)
      arguments_.push_back(fmt::format("-G{}={}", name, value));
  }

  /// Returns Verilator's messages, with the user's own paths in them.
  std::string run(const std::string& top) {
    fs::remove_all(output());
    std::vector<std::string> command = {"verilator",
                                        "--cc",
                                        "--assert",
                                        "--no-timing",
                                        "-Wall",
                                        "-Wno-fatal",
                                        "-Wno-DECLFILENAME",
                                        verilog_by_ending,
                                        "--prefix",
                                        "Vblock",
                                        "-Mdir",
                                        "out"};
    command.insert(command.end(), arguments_.begin(), arguments_.end());
    if (!top.empty()) command.insert(command.end(), {"--top-module", top});
    Process::Ended ended = Process(command, folder_.path()).wait();
    if (!ended.ok && ended.found) {
      // A .v file may be old Verilog that uses new keywords as names, or SystemVerilog.
      command.erase(std::find(command.begin(), command.end(), verilog_by_ending));
      const Process::Ended again = Process(command, folder_.path()).wait();
      // If both fail, the language with fewer syntax errors is the one that was meant.
      const auto syntax_errors = [](const Process::Ended& attempt) {
        return all_between(attempt.output, "syntax error", '\n').size();
      };
      if (again.ok || syntax_errors(again) <= syntax_errors(ended)) ended = again;
    }
    if (!ended.found) {
      throw InputError(source_.place,
                       "RTL needs Verilator 5, which is not on the PATH; on Debian, "
                       "run: sudo apt install verilator g++");
    }
    std::string messages = with_users_paths(ended.output);
    if (ended.ok) return messages;
    throw InputError(source_.place, "Verilator cannot use this RTL:\n" + errors_in(messages));
  }

  std::vector<RtlPort> ports() const {
    return ports_in(read_file(output() / "Vblock.h", largest_source));
  }

  Verilated collect(std::string warnings) const {
    Verilated result{{}, {}, std::move(warnings), {}};
    for (const fs::directory_entry& file : fs::directory_iterator(output())) {
      if (file.path().extension() != ".cpp" && file.path().extension() != ".h") continue;
      result.code[file.path().filename()] = read_file(file, largest_source);
    }
    const std::string rules = read_file(output() / "Vblock.mk", largest_source);
    result.verilator_root = all_between(rules, "\nVERILATOR_ROOT = ", '\n').at(0);
    Digest digest;
    const std::string inputs = read_file(output() / "Vblock__verFiles.dat", largest_source);
    for (const std::string& name : all_between(inputs, " \"" + link_prefix, '"')) {
      digest.add(read_file(folder_.path() / (link_prefix + name), largest_source));
    }
    result.digest = digest.hex().substr(0, 16);
    return result;
  }

 private:
  fs::path output() const { return folder_.path() / "out"; }

  std::string link(const fs::path& target, const std::string& name) {
    std::string staged = fmt::format("{}{}/{}", link_prefix, links_.size(), name);
    fs::create_directory((folder_.path() / staged).parent_path());
    fs::create_symlink(fs::absolute(target.empty() ? "." : target), folder_.path() / staged);
    const bool is_folder = fs::is_directory(folder_.path() / staged);
    links_.emplace_back(is_folder ? staged + "/" : staged, is_folder ? target / "" : target);
    return staged;
  }

  std::string with_users_paths(std::string text) const {
    for (const auto& [staged, path] : links_) {
      for (std::size_t at = text.find(staged); at != std::string::npos;
           at = text.find(staged, at + path.size())) {
        text.replace(at, staged.size(), path);
      }
    }
    return text;
  }

  // Warnings would bury the errors.
  static std::string errors_in(const std::string& messages) {
    std::string errors;
    bool in_error = true;
    for (const std::string& line : split_at(messages, '\n')) {
      if (line.rfind('%', 0) == 0)
        in_error = line.rfind("%Error", 0) == 0 && line.find("Exiting due to") == std::string::npos;
      if (in_error && !line.empty()) errors += (errors.empty() ? "" : "\n") + line;
    }
    return errors;
  }

  inline static const std::string link_prefix = "macirq_source_";
  const RtlSource& source_;
  TemporaryFolder folder_;
  std::vector<std::string> arguments_;
  std::vector<std::pair<std::string, std::string>> links_;
};

std::string top_that_fits(Stage& stage, const std::vector<std::string>& tops,
                          const std::vector<RtlPort>& ports, const Place& place) {
  std::vector<std::string> fitting;
  for (const std::string& top : tops) {
    try {
      stage.run(top);
      if (misfits(stage.ports(), ports).empty()) fitting.push_back(top);
    } catch (const InputError&) {
      continue;  // as when it lacks a parameter that was given
    }
  }
  if (fitting.size() == 1) return fitting.front();
  throw InputError(place,
                   fmt::format("{} of the modules {} has the right ports; name the top one in "
                               "a setting such as rtl.encoder_top",
                               fitting.empty() ? "none" : "more than one", fmt::join(tops, ", ")));
}

}  // namespace

Verilated verilate(const RtlSource& source, const std::vector<RtlPort>& ports) {
  Stage stage(source);
  std::string warnings = stage.run(source.top);
  if (const auto tops = all_between(warnings, "... Top module '", '\''); tops.size() > 1) {
    warnings = stage.run(top_that_fits(stage, tops, ports, source.place));
  }
  const std::vector<RtlPort> found = stage.ports();
  if (const std::string wrong = misfits(found, ports); !wrong.empty()) {
    throw InputError(source.place, "the top module's ports do not fit:" + wrong);
  }
  for (const RtlPort& port : found) {
    if (port.direction == RtlPort::Direction::out || port_named(ports, port.name) != nullptr)
      continue;
    warnings += "%Warning: nothing drives the input " + port.name + ", so it stays 0\n";
  }
  Verilated design = stage.collect(warnings);
  design.code["Vblock__ports.cpp"] = code_that_lists(found, ports);
  return design;
}

}  // namespace macirq::tb
