#include "tb/settings/ram_banks.h"

#include <fmt/format.h>

#include "tb/settings/formats.h"

namespace macirq::tb {
namespace {

constexpr Bytes in_megabytes(std::uint32_t count) { return Bytes{count << 20}; }
constexpr Bytes total_of(const RamBanks& banks) { return Bytes{raw(banks.a) + raw(banks.b)}; }

Bytes parse_bank(const std::string& text) {
  const Bytes size = trimmed(text) == "0" ? Bytes{} : parse_size(text);
  for (const std::uint32_t count : {0U, 1U, 4U, 16U, 64U}) {
    if (size == in_megabytes(count)) return size;
  }
  throw BadValue(in_quotes(text) + " is not a bank's size: they are 0, 1MB, 4MB, 16MB and 64MB");
}

// The least that a real IIci could have, with the smaller SIMMs in bank A as Apple advises.
RamBanks usual_filling(Bytes size) {
  for (const auto& [a, b] : {std::pair{1U, 1U}, {4U, 0U}, {1U, 4U}}) {
    if (in_megabytes(a + b) >= size) return {in_megabytes(a), in_megabytes(b)};
  }
  return {in_megabytes(4), in_megabytes(4)};
}

}  // namespace

Key ram_banks_key(RamBanks& banks) {
  const auto set = [&banks](const Entry& entry) {
    const std::vector<std::string> sizes = entry.as_list();
    if (sizes.size() != 2) throw BadValue(R"(give banks A and B, as ["4MB", "4MB"])");
    banks = {parse_bank(sizes[0]), parse_bank(sizes[1])};
    if (total_of(banks) < in_megabytes(2)) throw BadValue("the OS needs 2MB or more in all");
  };
  const auto items = [&banks](const std::filesystem::path& /*folder*/) {
    return std::vector{fmt::format("{}MB", raw(banks.a) >> 20),
                       fmt::format("{}MB", raw(banks.b) >> 20)};
  };
  const auto get = [items] { return Echo{items({})[0] + ", " + items({})[1]}; };
  return with_items({"ram.banks", set, get}, items);
}

void fill_ram_banks(Machine& machine, bool has_given_size, const PlaceOf& place_of) {
  RamBanks& banks = machine.ram_banks;
  if (!machine.model->has_ram_banks) return;
  if (total_of(banks) == Bytes{}) banks = usual_filling(machine.ram_size);
  if (has_given_size && machine.ram_size > total_of(banks)) {
    throw InputError(place_of({"ram.size", "ram.banks"}),
                     fmt::format("ram.size is {}, and ram.banks hold only {}",
                                 format_size(machine.ram_size), format_size(total_of(banks))));
  }
  if (banks.a == Bytes{} && shares_ram(machine.video.hardware)) {
    throw InputError(place_of({"ram.banks", "video.card"}),
                     "ram.banks: the built-in video needs RAM in bank A, which is the first");
  }
  machine.ram_size = std::min(machine.ram_size, total_of(banks));
}

}  // namespace macirq::tb
