#pragma once

#include "tb/host/files.h"
#include "tb/host/process.h"
#include "tb/rtl/scan.h"
#include "tb/rtl/sources.h"

namespace macirq::tb {

/// A folder in which Verilator is run on a design, as often as is needed.
///
/// Verilator cuts a path short at a space, and writes paths into its C++, where they would spoil
/// the cache. So it sees the sources through links with plain names.
class Stage {
 public:
  using Words = std::vector<std::string>;

  /// Turns any VHDL into Verilog. Throws InputError.
  explicit Stage(RtlFiles files);

  /// As they stand for Verilator: GHDL has used up the top and the parameters of a design in VHDL.
  const RtlFiles& files() const { return files_; }

  /// Makes a file for a run's `more` to name. Returns the name.
  std::string add_file(const std::string& name, std::string_view text) const;

  /// Runs Verilator on the sources and `more`. The messages have the user's own paths in them.
  Process::Ended try_to_run(const Words& more);
  /// Returns the messages, or throws InputError with the errors among them.
  std::string run(const Words& more);
  [[noreturn]] void refuse(const std::string& messages) const;

  /// These tell of the last run.
  VerilatedCode code() const;
  std::filesystem::path verilator_root() const;
  std::vector<std::string> texts_read() const;

  std::string with_users_paths(std::string text) const;

  /// The name by which messages know the Verilog that was made from VHDL.
  static constexpr const char* from_vhdl = "from_vhdl.v";

 private:
  std::filesystem::path output() const { return folder_.path() / "out"; }
  std::string next_name(const std::string& name) const;
  std::string link(const std::filesystem::path& target, const std::string& name);
  std::string link_file(const std::filesystem::path& file);
  void add_vhdl();
  Process::Ended run_forgiving(const Words& more);

  RtlFiles files_;
  TemporaryFolder folder_;
  Words arguments_;
  Words forgiven_;
  bool v_is_old_verilog_ = true;
  std::vector<std::pair<std::string, std::string>> links_;
};

}  // namespace macirq::tb
