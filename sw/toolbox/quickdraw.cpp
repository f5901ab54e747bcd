#include <algorithm>

#include "sw/abi/app_toolbox.h"
#include "sw/abi/rect.h"
#include "sw/kernel/pascal.h"
#include "sw/memory/memory_manager.h"
#include "sw/toolbox/toolbox.h"

namespace macirq::sw {
namespace {

// They lie below thePort, at which the long at A5 points.
namespace globals {
constexpr Field<Address> the_port{0};
constexpr Field<std::uint32_t> patterns{-40};  // dark grey, light grey, grey, black and white
constexpr std::int32_t arrow = -108;
constexpr std::int32_t screen_bits = -122;
constexpr Field<std::uint32_t> random_seed{-126};
}  // namespace globals

namespace bit_map {
constexpr Bytes size{14};
constexpr Field<Address> base{0};
constexpr Field<std::int16_t> row_bytes{4};
constexpr std::int32_t bounds = 6;
}  // namespace bit_map

namespace port {
constexpr Bytes size{108};
constexpr std::int32_t bits = 2;
constexpr Field<Address> pixel_map{2};  // of a colour port, as is the next
constexpr Field<std::uint16_t> version{6};
constexpr std::int32_t bounds = 16;
constexpr Field<Address> visible{24};
constexpr Field<Address> clip{28};
constexpr Field<Point> pen_size{52};
}  // namespace port

constexpr Bytes region_size{10};
constexpr Rect wide_open{Point::at(-32767, -32767), Point::at(32767, 32767)};

Address quickdraw_globals(const Os& os) { return os.cpu.load(Cell<Address>{os.cpu.regs.a[5]}); }

Address main_device_record(const Os& os) {
  return contents_of(os.cpu, os.cpu.load(lowmem::main_device));
}

void describe_screen_at(const Os& os, Address map) {
  Processor& cpu = os.cpu;
  cpu.store(map + bit_map::base, cpu.load(lowmem::scrn_base));
  cpu.store(map + bit_map::row_bytes, cpu.load(lowmem::screen_row));
  store_rect(
      cpu, map + bit_map::bounds,
      load_rect(cpu, os.model.rom.has_color_quickdraw ? main_device_record(os) + device::bounds
                                                      : lowmem::crsr_pin));
}

void init_graf(const Os& os, Address top) {
  Processor& cpu = os.cpu;
  cpu.store(Cell<Address>{cpu.regs.a[5]}, top);
  cpu.store(top + globals::the_port, nil);
  int half = 0;
  for (const std::uint32_t rows : {0x77DD'77DDU, 0x8822'8822U, 0xAA55'AA55U, ~0U, 0U}) {
    for (int n = 0; n < 2; ++n) cpu.store((top + globals::patterns)[half++], rows);
  }
  block_move(cpu, lowmem::the_crsr, top + globals::arrow, cursor::size);
  describe_screen_at(os, top + globals::screen_bits);
  cpu.store(top + globals::random_seed, 1);
}

void set_region(const Os& os, Address region, const Rect& box) {
  const Address record = contents_of(os.cpu, region);
  os.cpu.store(Cell<std::uint16_t>{record}, raw(region_size));
  store_rect(os.cpu, record + 2, box);
}

Address region_of(const Os& os, const Rect& box) {
  const Address region = new_cleared_handle(os, current_heap(os), region_size);
  set_region(os, region, box);
  return region;
}

Rect box_of(const Os& os, Address region) {
  return load_rect(os.cpu, contents_of(os.cpu, region) + 2);
}

void dispose_record(const Os& os, Address handle) {
  AppToolbox(os.cpu).with(trap::dispose_handle, handle);
}

// A standard table's ID is its depth, plus 32 or 64. Its colours are all black.
Address new_colour_table(const Os& os, std::int16_t id) {
  constexpr Field<std::uint16_t> last_entry{6};
  const unsigned count = 1U << std::min(id & 31, 8);
  const Address handle = new_cleared_handle(os, current_heap(os), Bytes{8 + 8 * count});
  os.cpu.store(contents_of(os.cpu, handle) + last_entry, static_cast<std::uint16_t>(count - 1));
  return handle;
}

void set_port(const Os& os, Address record) {
  os.cpu.store(quickdraw_globals(os) + globals::the_port, record);
}

Address current_port(const Os& os) {
  return os.cpu.load(quickdraw_globals(os) + globals::the_port);
}

template <bool has_colour>
void open_port(const Os& os, Address record) {
  Processor& cpu = os.cpu;
  clear_block(cpu, record, port::size);
  describe_screen_at(os, record + port::bits);
  const Rect screen = load_rect(cpu, record + port::bits + bit_map::bounds);
  store_rect(cpu, record + port::bounds, screen);
  cpu.store(record + port::visible, region_of(os, screen));
  cpu.store(record + port::clip, region_of(os, wide_open));
  cpu.store(record + port::pen_size, Point::at(1, 1));
  if (has_colour) {
    cpu.store(record + port::pixel_map, cpu.load(main_device_record(os) + device::pixel_map));
    cpu.store(record + port::version, 0xC000);
  }
  set_port(os, record);
}

void close_port(const Os& os, Address record) {
  for (const Field<Address> region : {port::visible, port::clip})
    dispose_record(os, os.cpu.modify(record + region, [](Address) { return nil; }));
}

std::int16_t random_number(const Os& os) {
  const Cell<std::uint32_t> seed = quickdraw_globals(os) + globals::random_seed;
  const std::uint64_t next = std::uint64_t{os.cpu.load(seed)} * 16'807 % 0x7FFF'FFFF;
  os.cpu.store(seed, static_cast<std::uint32_t>(next));
  return static_cast<std::int16_t>((next & 0xFFFF) == 0x8000 ? 0 : next);
}

Address copy_screen_map(const Os& os) {
  const Address handle = new_cleared_handle(os, current_heap(os), pixel_map::size);
  const Address table = new_colour_table(os, 0);
  block_move(os.cpu, contents_of(os.cpu, os.cpu.load(main_device_record(os) + device::pixel_map)),
             contents_of(os.cpu, handle), pixel_map::size);
  os.cpu.store(contents_of(os.cpu, handle) + pixel_map::table, table);
  return handle;
}

void dispose_pixel_map(const Os& os, Address handle) {
  dispose_record(os, os.cpu.load(contents_of(os.cpu, handle) + pixel_map::table));
  dispose_record(os, handle);
}

void install_ports(const Os& os) {
  constexpr Fidelity answered = Fidelity::answered;
  offer(os, 0xA86E, "InitGraf", init_graf, answered);
  offer(os, 0xA86F, "OpenPort", open_port<false>, answered);
  offer(os, 0xAA00, "OpenCPort", open_port<true>, answered);
  offer(os, 0xA87D, "ClosePort", close_port, answered);
  offer(os, 0xAA02, "CloseCPort", close_port, answered);
  offer(os, 0xA873, "SetPort", set_port);
  offer(
      os, 0xA874, "GetPort",
      +[](const Os& os, Address place) { os.cpu.store(Cell<Address>{place}, current_port(os)); });
  const auto get_whole_screen = +[](const Os& os, Address place) {
    os.cpu.store(Cell<Address>{place}, os.cpu.load(lowmem::w_mgr_port));
  };
  offer(os, 0xA910, "GetWMgrPort", get_whole_screen);
  offer(os, 0xAA48, "GetCWMgrPort", get_whole_screen);
  offer(
      os, 0xA875, "SetPortBits", +[](const Os& os, Address map) {
        block_move(os.cpu, map, current_port(os) + port::bits, bit_map::size);
      });
}

// A region is never more than its bounding box.
void install_regions(const Os& os) {
  constexpr Fidelity answered = Fidelity::answered;
  offer(
      os, 0xA8D8, "NewRgn", +[](const Os& os) { return region_of(os, {}); }, answered);
  offer(os, 0xA8D9, "DisposeRgn", dispose_record, answered);
  offer(
      os, 0xA8DF, "RectRgn",
      +[](const Os& os, Address region, Address rect) {
        set_region(os, region, load_rect(os.cpu, rect));
      },
      answered);
  offer(
      os, 0xA8DC, "CopyRgn",
      +[](const Os& os, Address from, Address to) { set_region(os, to, box_of(os, from)); },
      answered);
}

void install_colour_records(const Os& os) {
  constexpr Fidelity answered = Fidelity::answered;
  offer(os, 0xAA03, "NewPixMap", copy_screen_map, answered);
  offer(os, 0xAA04, "DisposePixMap", dispose_pixel_map, answered);
  offer(os, 0xAA18, "GetCTable", new_colour_table, answered);
  offer(os, 0xAA24, "DisposeCTable", dispose_record, answered);
  offer(
      os, 0xAA27, "GetMaxDevice",
      +[](const Os& os, Address /*rect*/) { return os.cpu.load(lowmem::main_device); }, answered);
}

}  // namespace

void install_quickdraw(const Os& os) {
  install_ports(os);
  install_regions(os);
  install_colour_records(os);
  offer(os, 0xA861, "Random", random_number);
}

void start_quickdraw(const Os& os) {
  Processor& cpu = os.cpu;
  const Address whole_screen = os.allocate(port::size);
  init_graf(os, cpu.regs.a[5] - 4);
  open_port<false>(os, whole_screen);
  cpu.poke(lowmem::w_mgr_port, whole_screen);
  cpu.poke(lowmem::gray_rgn, cpu.peek(whole_screen + port::visible));
  cpu.poke(lowmem::ww_exist, 0xFF);  // the Window Manager has not begun
  cpu.poke(lowmem::m_bar_height, 20);
  for (const int axis : {0, 1}) cpu.poke(lowmem::scr_v_res[axis], 72);
}

}  // namespace macirq::sw
