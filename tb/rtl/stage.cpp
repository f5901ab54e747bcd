#include "tb/rtl/stage.h"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "tb/rtl/vhdl.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

namespace fs = std::filesystem;

constexpr unsigned largest_source = 256;  // MB
constexpr const char* link_prefix = "macirq_source_";

// Verilator calls these errors, but synthesis tools take them, and so can it.
constexpr std::array old_habits = {"BLKANDNBLK", "PROCASSWIRE", "CONTASSREG",    "CONTASSINIT",
                                   "ENUMVALUE",  "PKGNODECL",   "PARAMNODEFAULT"};

// What is no number is a string.
std::string as_verilog(const std::string& value) {
  if (starts_with(lower(value), "0x")) return "'h" + value.substr(2);
  const bool is_verilog = value.find_first_of("0123456789'\"-+") == 0;
  return is_verilog ? value : '"' + replaced(replaced(value, "\\", "/"), "\"", "") + '"';
}

// Warnings would bury the errors.
std::string errors_in(const std::string& messages) {
  std::string errors;
  bool in_error = true;
  for (const std::string& line : split_at(messages, '\n')) {
    if (starts_with(line, "%") || starts_with(line, "- "))
      in_error = starts_with(line, "%Error") && !contains(line, "Exiting due to");
    if (in_error && !line.empty()) errors += (errors.empty() ? "" : "\n") + line;
  }
  return errors;
}

}  // namespace

Stage::Stage(RtlFiles files) : files_(std::move(files)), arguments_(files_.options) {
  for (const fs::path& folder : files_.include_folders)
    arguments_.push_back("-I" + link(folder, "folder"));
  std::set<fs::path> beside;
  for (const fs::path& file : files_.verilog) {
    if (!beside.insert(file.parent_path()).second) continue;
    arguments_.push_back("-I" + link(file.parent_path() / "", "folder"));
  }
  for (const auto& [name, value] : files_.defines)
    arguments_.push_back(fmt::format("-D{}={}", name, value));
  // A waiver counts only for the files after it.
  RtlFiles::Paths in_order = files_.verilog;
  std::stable_partition(in_order.begin(), in_order.end(),
                        [](const fs::path& file) { return file.extension() == ".vlt"; });
  for (const fs::path& file : in_order) arguments_.push_back(link_file(file));
  for (const fs::path& file : files_.libraries)
    arguments_.insert(arguments_.end(), {"-v", link_file(file)});
  if (!files_.vhdl.empty()) add_vhdl();
  for (auto& [name, value] : files_.parameters) value = as_verilog(value);
}

void Stage::add_vhdl() {
  Words names;
  for (const fs::path& file : files_.vhdl) names.push_back(link_file(file));
  const auto is_waiver = [](const fs::path& file) { return file.extension() == ".vlt"; };
  const bool is_top = std::all_of(files_.verilog.begin(), files_.verilog.end(), is_waiver);
  try {
    const std::string verilog = verilog_from_vhdl(
        folder_.path(), names, is_top ? std::exchange(files_.top, {}) : "",
        is_top ? std::exchange(files_.parameters, {}) : RtlFiles::Values{}, files_.place);
    arguments_.push_back(add_file(next_name(from_vhdl), verilog));
    links_.emplace_back(arguments_.back(), from_vhdl);
  } catch (const InputError& error) {
    throw InputError(with_users_paths(error.what()));
  }
}

std::string Stage::add_file(const std::string& name, std::string_view text) const {
  write_file(folder_.path() / name, text);
  return name;
}

Process::Ended Stage::run_forgiving(const Words& more) {
  fs::remove_all(output());
  Words command = {
      "verilator",         "--cc",     "--assert", "-Wall", "-Wno-fatal", "-Wno-UNUSED",
      "-Wno-DECLFILENAME", "--prefix", "Vblock",   "-Mdir", "out"};
  if (v_is_old_verilog_) command.emplace_back("+1364-2005ext+v");
  for (const Words& words : {forgiven_, arguments_, more})
    command.insert(command.end(), words.begin(), words.end());
  Process::Ended ended = Process(command, folder_.path()).wait();
  const std::size_t forgiven_before = forgiven_.size();
  for (const std::string habit : old_habits) {
    const std::string option = "-Wwarn-" + habit;
    if (contains(ended.output, "%Error-" + habit + ":") &&
        std::find(forgiven_.begin(), forgiven_.end(), option) == forgiven_.end())
      forgiven_.push_back(option);
  }
  return forgiven_.size() > forgiven_before ? run_forgiving(more) : ended;
}

Process::Ended Stage::try_to_run(const Words& more) {
  Process::Ended ended = run_forgiving(more);
  if (!ended.found) {
    throw InputError(files_.place,
                     "RTL needs Verilator 5, which is not on the PATH; on Debian, "
                     "run: sudo apt install verilator g++");
  }
  if (!ended.ok && v_is_old_verilog_) {
    // A .v file may be old Verilog that uses new keywords as names, or SystemVerilog.
    v_is_old_verilog_ = false;
    const Process::Ended again = run_forgiving(more);
    // If both fail, the language with fewer syntax errors is the one that was meant.
    const auto syntax_errors = [](const Process::Ended& attempt) {
      return all_between(attempt.output, "syntax error", "\n").size();
    };
    if (again.ok || syntax_errors(again) <= syntax_errors(ended)) ended = again;
    v_is_old_verilog_ = !again.ok;
  }
  ended.output = with_users_paths(ended.output);
  return ended;
}

std::string Stage::run(const Words& more) {
  const Process::Ended ended = try_to_run(more);
  if (!ended.ok) refuse(ended.output);
  return ended.output;
}

void Stage::refuse(const std::string& messages) const {
  throw InputError(files_.place, "Verilator cannot use this RTL:\n" + errors_in(messages));
}

VerilatedCode Stage::code() const {
  VerilatedCode code;
  for (const fs::directory_entry& file : fs::directory_iterator(output())) {
    if (file.path().extension() != ".cpp" && file.path().extension() != ".h") continue;
    code[file.path().filename()] = read_file(file, largest_source);
  }
  return code;
}

fs::path Stage::verilator_root() const {
  const std::string rules = read_file(output() / "Vblock.mk", largest_source);
  return all_between(rules, "\nVERILATOR_ROOT = ", "\n").at(0);
}

std::vector<std::string> Stage::texts_read() const {
  const std::string inputs = read_file(output() / "Vblock__verFiles.dat", largest_source);
  std::vector<std::string> texts;
  for (const std::string& name : all_between(inputs, std::string(" \"") + link_prefix, "\""))
    texts.push_back(read_file(folder_.path() / (link_prefix + name), largest_source));
  return texts;
}

std::string Stage::next_name(const std::string& name) const {
  return fmt::format("{}{}/{}", link_prefix, links_.size(), name);
}

std::string Stage::link(const fs::path& target, const std::string& name) {
  std::string staged = next_name(name);
  fs::create_directories((folder_.path() / staged).parent_path());
  fs::create_symlink(fs::absolute(target.empty() ? "." : target), folder_.path() / staged);
  const bool is_folder = fs::is_directory(folder_.path() / staged);
  links_.emplace_back(is_folder ? staged + "/" : staged, is_folder ? target / "" : target);
  return staged;
}

std::string Stage::link_file(const fs::path& file) {
  std::string name = file.filename().string();
  const auto awkward = [](unsigned char letter) {
    return std::isalnum(letter) == 0 && letter != '.' && letter != '-';
  };
  std::replace_if(name.begin(), name.end(), awkward, '_');
  const std::string ending = lower(file.extension().string());
  // Verilator would take any other ending for C++ or for an option file.
  const bool is_known = ends_with(name, "v") || ends_with(name, "vh") || ending == ".vlt" ||
                        starts_with(ending, ".vhd");
  if (ending == ".vlt") {
    // A waiver names a file by a path that has no meaning here.
    std::string waivers = read_file(file, largest_source);
    for (const std::string& pattern : all_between(waivers, "-file \"", "\"")) {
      waivers = replaced(waivers, fmt::format("-file \"{}\"", pattern),
                         fmt::format("-file \"*/{}\"", fs::path(pattern).filename().string()));
    }
    links_.emplace_back(add_file(next_name(name), waivers), file);
    return links_.back().first;
  }
  return link(file, is_known ? name : name + ".sv");
}

std::string Stage::with_users_paths(std::string text) const {
  for (const auto& [staged, path] : links_) text = replaced(std::move(text), staged, path);
  return text;
}

}  // namespace macirq::tb
