#include "tb/rtl/vhdl.h"

#include <fmt/format.h>

#include "tb/host/files.h"
#include "tb/host/process.h"
#include "tb/rtl/scan.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

// Its `when others` gives a pattern that stands nowhere else.
constexpr std::string_view known_design = R"(library ieee;
use ieee.std_logic_1164.all;
entity known is
  port (choice : in std_logic_vector(1 downto 0); q : out std_logic_vector(11 downto 0));
end;
architecture rtl of known is
begin
  process (choice) begin
    case choice is
      when "00" => q <= "000000000001";
      when "01" => q <= "000000000010";
      when others => q <= "101100111000";
    end case;
  end process;
end;
)";
constexpr std::string_view known_pattern = "101100111000";

Process::Ended synthesize(const std::filesystem::path& folder, const char* standard,
                          const std::vector<std::string>& arguments) {
  std::vector<std::string> command = {"ghdl",      "--synth",     standard,       "-fsynopsys",
                                      "-frelaxed", "--no-formal", "--out=verilog"};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return Process(command, folder, folder / "synthesized.v").wait();
}

std::string synthesized(const std::filesystem::path& folder) {
  return read_file(folder / "synthesized.v", 256);
}

void require_sound_ghdl(const std::filesystem::path& folder, const Place& place) {
  constexpr const char* sound =
      "GHDL 5 is sound: Debian 13 has it as the package ghdl, and its makers offer it at "
      "https://github.com/ghdl/ghdl/releases";
  write_file(folder / "known.vhd", known_design);
  const Process::Ended tried = synthesize(folder, "--std=08", {"known.vhd", "-e", "known"});
  if (!tried.found)
    throw InputError(place, fmt::format("VHDL needs GHDL, which is not on the PATH. {}", sound));
  if (tried.ok && contains(synthesized(folder), known_pattern)) return;
  const std::string version = Process({"ghdl", "--version"}, folder).wait().output;
  throw InputError(place, fmt::format("{} cannot be used, as it {}. {}",
                                      trimmed(version.substr(0, version.find_first_of("([\n"))),
                                      tried.ok ? "silently leaves `when others` out of a design"
                                               : "fails to turn a small, sound design into Verilog",
                                      sound));
}

}  // namespace

std::string verilog_from_vhdl(const std::filesystem::path& folder,
                              const std::vector<std::string>& names, const std::string& top,
                              const RtlFiles::Values& generics, const Place& place) {
  require_sound_ghdl(folder, place);
  std::vector<std::string> arguments = {"--latches", "--mb-comments"};
  for (const auto& [name, value] : generics) {
    arguments.push_back(fmt::format("-g{}={}", name,
                                    value == "1'b1"   ? "true"
                                    : value == "1'b0" ? "false"
                                                      : value));
  }
  arguments.insert(arguments.end(), names.begin(), names.end());
  arguments.emplace_back("-e");
  if (!top.empty()) arguments.push_back(top);
  // Old VHDL may use the newer standard's keywords as names.
  const Process::Ended newer = synthesize(folder, "--std=08", arguments);
  if (newer.ok) return synthesized(folder);
  const Process::Ended older = synthesize(folder, "--std=93c", arguments);
  if (older.ok) return synthesized(folder);
  throw InputError(place,
                   "GHDL cannot use this VHDL:\n" +
                       trimmed((older.output.size() < newer.output.size() ? older : newer).output));
}

}  // namespace macirq::tb
