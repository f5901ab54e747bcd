#include "sw/drivers/slot_video.h"

#include <utility>

#include <fmt/format.h>

#include "sw/drivers/graphics_device.h"
#include "sw/kernel/rules.h"
#include "sw/slots/card_code.h"
#include "sw/slots/card_start_up.h"

namespace macirq::sw {
namespace {

[[noreturn]] void lack_screen(const Os& os, Address display, const std::string& why) {
  throw GuestCrash(fmt::format("there is no screen, as in slot {} {}",
                               to_string(os.cpu.peek(display + slot_resource::slot)), why));
}

class DisplayDriver {
 public:
  DisplayDriver(const Os& os, Address display) : os_(os), cpu_(os.cpu), display_(display) {
    if (const OSErr error = open_card_driver(os, display, number); error != OSErr::none)
      lack_screen(os, display,
                  fmt::format("the video driver failed to open, with error {}", raw(error)));
  }

  void set_mode(std::uint8_t id, const OwnMode& mode) const {
    const Record page(cpu_, video::record_size);
    cpu_.store(page[video::mode_id], id);
    if (const OSErr error = control(video::mode, page); error != OSErr::none)
      lack_screen(
          os_, display_,
          fmt::format("the driver refused SetMode for its mode {}, with error {}", id, raw(error)));
    if (const Address given = cpu_.load(page[video::base_address]); given != mode.base)
      os_.rules.tolerate(fmt::format("SetMode gives the base {}, and the ROM {}", to_string(given),
                                     to_string(mode.base)));
    expect("SetGamma", video::gamma, Record(cpu_, Bytes{4}));  // a straight line
    if (raw(mode.depth) <= 8) load_greys(1U << raw(mode.depth));
    expect("GrayPage", video::grey_page, page);
  }

  RefNum number{};

 private:
  // From white at pixel value 0 to black at the highest.
  void load_greys(unsigned count) const {
    const Local table(cpu_, Bytes{8 * count});
    Cell<std::uint16_t> word{table.address};
    for (unsigned pixel = 0; pixel < count; ++pixel) {
      const unsigned grey = 0xFFFF - 0xFFFF * pixel / (count - 1);
      for (const unsigned value : {pixel, grey, grey, grey})
        cpu_.store(std::exchange(word, word[1]), static_cast<std::uint16_t>(value));
    }
    const Record entries(cpu_, Bytes{8});
    cpu_.store(Cell<Address>{entries.address}, table.address);
    cpu_.store(Cell<std::uint16_t>{entries.address + 6}, static_cast<std::uint16_t>(count - 1));
    expect("SetEntries", video::entries, entries);
  }

  void expect(const char* name, std::int16_t code, const Local& record) const {
    if (const OSErr error = control(code, record); error != OSErr::none)
      os_.rules.tolerate(
          fmt::format("the video driver refuses {}, with error {}", name, raw(error)));
  }

  OSErr control(std::int16_t code, const Local& record) const {
    const Record block(cpu_, io::size);
    cpu_.store(block[io::number], number);
    cpu_.store(block[io::code], code);
    cpu_.store(block[io::parameter], record.address);
    as_rom_program(os_, cpu_.load(display_ + slot_resource::slot),
                   [&] { return raw(AppToolbox(cpu_).with(trap::control, block.address)); });
    return cpu_.load(block[io::result]);
  }

  const Os& os_;
  Processor& cpu_;
  Address display_;
};

}  // namespace

Address display_in(const Os& os, Slot slot) {
  const SlotTable table(os);
  for (const Address record : table.enabled_in(slot)) {
    if (rom::is_display(table.type_of(record))) return record;
  }
  return nil;
}

std::map<std::uint8_t, OwnMode> modes_of_display(const Os& os, Address display) {
  const SlotTable table(os);
  std::map<std::uint8_t, OwnMode> modes;
  std::string why = "its video sResource has no mode";
  const std::optional<rom::Fault> fault = fault_in([&] {
    const Address base = table.device_base(display);
    for (const auto& [id, entry] : table.list_of(display).entries()) {
      if (id < rom::id::first_mode) continue;
      const RomPointer block = entry.target().entry_for(rom::id::mode_parameters).target();
      const rom::VideoMode mode((block + 4).array<rom::VideoMode::size>());
      if (const std::optional<std::string> flaw = mode.flaw()) {
        os.rules.report("rom", fmt::format("nothing can be drawn in mode {}: {}", id, *flaw));
        why = "no mode can be drawn in";
      } else {
        modes[id] = {static_cast<Depth>(mode.depth), mode.width, mode.height, mode.row_bytes,
                     base + mode.base_offset};
      }
    }
  });
  if (fault)
    why = fmt::format("reading the base and the modes gave error {}: {}", raw(fault->code),
                      fault->detail);
  if (fault || modes.empty()) lack_screen(os, display, why);
  return modes;
}

Screen open_display(const Os& os, Address display, Depth depth) {
  const DisplayDriver driver(os, display);
  const std::map<std::uint8_t, OwnMode> modes = modes_of_display(os, display);
  const auto wanted = std::find_if(modes.begin(), modes.end(),
                                   [depth](const auto& one) { return one.second.depth == depth; });
  const auto& [id, mode] = wanted != modes.end() ? *wanted : *modes.begin();
  driver.set_mode(id, mode);
  Screen screen{mode.base, mode.row_bytes, Point::at(mode.width, mode.height), mode.depth};
  screen.device = add_graphics_device(os, screen, driver.number, id);
  return screen;
}

}  // namespace macirq::sw
