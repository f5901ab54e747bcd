#include "models/core/big_endian.h"
#include "sw/abi/app_toolbox.h"
#include "sw/kernel/pascal.h"
#include "sw/memory/memory_manager.h"
#include "sw/memory/resource_map.h"
#include "sw/toolbox/toolbox.h"

namespace macirq::sw {
namespace {

constexpr int parameter_count = 4;

void set_parameters(const Os& os, Address first, Address second, Address third, Address fourth) {
  Cell<Address> place = lowmem::da_strings;
  for (const Address text : {first, second, third, fourth}) {
    if (text != nil) {
      if (os.cpu.load(place) == nil)
        os.cpu.store(place, new_cleared_handle(os, system_heap(os), Bytes{256}));
      poke_string(os.cpu, contents_of(os.cpu, os.cpu.load(place)), peek_string(os.cpu, text));
    }
    place = place[1];
  }
}

std::string parameter(const Os& os, int number) {
  const Address handle = os.cpu.load(lowmem::da_strings[number]);
  return handle != nil ? peek_string(os.cpu, contents_of(os.cpu, handle)) : "";
}

std::vector<std::uint8_t> bytes_of(const Os& os, std::string_view type, std::int16_t id) {
  const std::optional<MapEntry> entry =
      find_resource(os, Reach::from_current_file, os_type(type),
                    [&](const MapEntry& one) { return os.cpu.load(one[resource_map::id]) == id; });
  return entry && entry->resource() != nullptr ? entry->resource()->bytes
                                               : std::vector<std::uint8_t>{};
}

// After a count, each item has 12 bytes that place it, its kind, and a string padded to a word.
std::string static_text_in(const std::vector<std::uint8_t>& items) {
  constexpr unsigned static_text = 8;
  std::string text;
  for (std::size_t at = 2; at + 14 <= items.size() && at + 14 + items[at + 13] <= items.size();
       at += 14 + (items[at + 13] + 1U) / 2 * 2) {
    if ((items[at + 12] & 0x7FU) != static_text) continue;
    if (!text.empty()) text += ' ';
    text.append(reinterpret_cast<const char*>(items.data()) + at + 14, items[at + 13]);
  }
  return text;
}

// An alert with no text of its own shows the parameters.
std::int16_t show_alert(const Os& os, std::int16_t id, Address /*filter*/) {
  const std::vector<std::uint8_t> alert = bytes_of(os, "ALRT", id);
  std::string pattern =
      alert.size() < 10 ? ""
                        : static_text_in(bytes_of(
                              os, "DITL", from_bits<std::int16_t>(load_big_endian<2>(&alert[8]))));
  if (pattern.empty()) pattern = "^0^1^2^3";
  std::string text;
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    const int number = pattern[at] == '^' ? pattern[at + 1] - '0' : -1;
    const bool is_parameter = number >= 0 && number < parameter_count;
    text += is_parameter ? parameter(os, number) : pattern.substr(at, 1);
    at += is_parameter ? 1 : 0;
  }
  os.note("alert", text.empty() ? "'ALRT' " + std::to_string(id) : text);
  return 1;
}

}  // namespace

void install_alerts(const Os& os) {
  offer(os, 0xA98B, "ParamText", set_parameters);
  offer(os, 0xA985, "Alert", show_alert, Fidelity::answered);
  offer(os, 0xA986, "StopAlert", show_alert, Fidelity::answered);
  offer(os, 0xA987, "NoteAlert", show_alert, Fidelity::answered);
  offer(os, 0xA988, "CautionAlert", show_alert, Fidelity::answered);
  offer(os, {{0xA989, "CouldAlert", 2},
             {0xA98A, "FreeAlert", 2},
             {0xA98C, "ErrorSound", 4},
             {0xA805, "SndPlay", 10, 2}});
}

}  // namespace macirq::sw
