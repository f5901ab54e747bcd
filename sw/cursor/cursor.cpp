#include "sw/cursor/cursor.h"

#include <cstdlib>

#include "sw/abi/toolbox.h"
#include "sw/cursor/painter.h"
#include "sw/kernel/trap_dispatcher.h"
#include "sw/managers/deferred_tasks.h"

namespace macirq::sw {
namespace {

// '#' is black and '.' white.
constexpr std::array<std::string_view, cursor::side> arrow = {"..              ",  //
                                                              ".#.             ",  //
                                                              ".##.            ",  //
                                                              ".###.           ",  //
                                                              ".####.          ",  //
                                                              ".#####.         ",  //
                                                              ".######.        ",  //
                                                              ".#######.       ",  //
                                                              ".########.      ",  //
                                                              ".#########.     ",  //
                                                              ".#####......    ",  //
                                                              ".###.##.        ",  //
                                                              ".##. .##.       ",  //
                                                              ".#.  .##.       ",  //
                                                              "..    .##.      ",  //
                                                              "      ....      "};

Address new_arrow(const Os& os) {
  const Address record = os.allocate(cursor::size);
  for (int y = 0; y < cursor::side; ++y) {
    unsigned data = 0;
    unsigned mask = 0;
    for (const char pixel : arrow.at(static_cast<std::size_t>(y))) {
      data = data << 1 | (pixel == '#' ? 1U : 0U);
      mask = mask << 1 | (pixel != ' ' ? 1U : 0U);
    }
    os.cpu.poke((record + cursor::data)[y], static_cast<std::uint16_t>(data));
    os.cpu.poke((record + cursor::mask)[y], static_cast<std::uint16_t>(mask));
  }
  os.cpu.poke(record + cursor::hot_spot, Point::at(1, 1));
  return record;
}

// Turns the movement that the mouse driver has gathered in MTemp into a place on the screen.
void couple_mouse(Processor& cpu) {
  cpu.spend(Cost::cursor_couple);
  const Point from = cpu.load(lowmem::raw_mouse);
  const Rect pin = load_rect(cpu, lowmem::crsr_pin);
  const bool scaled = cpu.load(lowmem::crsr_scale) != 0;
  const int threshold = cpu.load(lowmem::crsr_thresh);
  Point to;
  // In one instruction, as the mouse interrupt may add to MTemp while a deferred update runs.
  cpu.modify(lowmem::m_temp, [&](Point gathered) {
    const int h = gathered.h - from.h;
    const int v = gathered.v - from.v;
    const int gain = scaled && std::abs(h) + std::abs(v) >= threshold ? 2 : 1;
    to = Point::at(
        std::max<int>(std::min(from.h + gain * h, pin.bottom_right.h - 1), pin.top_left.h),
        std::max<int>(std::min(from.v + gain * v, pin.bottom_right.v - 1), pin.top_left.v));
    return to;
  });
  cpu.store(lowmem::raw_mouse, to);
  const Point mask = cpu.load(lowmem::mouse_mask);
  const Point offset = cpu.load(lowmem::mouse_offset);
  cpu.store(lowmem::mouse, Point::at((to.h & mask.h) + offset.h, (to.v & mask.v) + offset.v));
}

class Cursor {
 public:
  Cursor(const Os& os, const Screen& screen)
      : os_(os),
        cpu_(os.cpu),
        painter_(os.model.rom.has_color_quickdraw ? colour_painter(os, screen)
                                                  : classic_painter(os, screen)),
        arrow_(new_arrow(os)) {}

  void update() const {
    cpu_.spend(Cost::cursor_test);
    if (cpu_.load(lowmem::crsr_new) == 0 || cpu_.load(lowmem::crsr_busy) != 0) return;
    while_busy([&] {
      cpu_.store(lowmem::crsr_new, 0);
      if (cpu_.load(lowmem::crsr_couple) != 0) couple_mouse(cpu_);
      painter_->erase();
      cpu_.store(lowmem::crsr_obscure, 0);
    });
  }

  void init() const {
    while_busy([&] {
      take_shape(arrow_);
      cpu_.store(lowmem::crsr_state, 0);
      cpu_.store(lowmem::crsr_obscure, 0);
    });
  }

  void set() const {
    const Address shape = cpu_.load(os_.argument<Address>(0));
    while_busy([&] { take_shape(shape); });
  }

  void hide() const {
    while_busy([&] {
      lower_level();
      painter_->erase();
    });
  }

  void show() const {
    while_busy(
        [&] { cpu_.modify(lowmem::crsr_state, [](int level) { return std::min(level + 1, 0); }); });
  }

  void obscure() const {
    while_busy([&] {
      cpu_.store(lowmem::crsr_obscure, 1);
      painter_->erase();
    });
  }

  void shield() const {
    const Point offset = cpu_.load(os_.argument<Point>(0));
    const Rect shield = load_rect(cpu_, cpu_.load(os_.argument<Address>(4)));
    while_busy([&] {
      lower_level();
      const Rect box = load_rect(cpu_, lowmem::crsr_rect);
      const auto overlap = [&](std::int16_t Point::*axis) {
        return shield.top_left.*axis - offset.*axis < box.bottom_right.*axis &&
               shield.bottom_right.*axis - offset.*axis > box.top_left.*axis;
      };
      if (overlap(&Point::h) && overlap(&Point::v)) painter_->erase();
    });
  }

 private:
  // Locks the update out during `change`, and then draws the cursor if it should show and does not.
  template <class Change>
  void while_busy(const Change& change) const {
    cpu_.store(lowmem::crsr_busy, 1);
    change();
    cpu_.spend(Cost::cursor_test);
    if (cpu_.load(lowmem::crsr_state) == 0 && cpu_.load(lowmem::crsr_obscure) == 0 &&
        cpu_.load(lowmem::crsr_vis) == 0) {
      painter_->draw();
    }
    cpu_.store(lowmem::crsr_busy, 0);
  }

  void lower_level() const {
    cpu_.modify(lowmem::crsr_state, [](int level) { return level - 1; });
  }

  void take_shape(Address shape) const {
    bool differs = false;
    for (std::uint32_t n = 0; n < raw(cursor::size) / 4; ++n) {
      const std::uint32_t bits = cpu_.load(Cell<std::uint32_t>{shape}[n]);
      const auto take = [bits](std::uint32_t) { return bits; };
      differs |= cpu_.modify(Cell<std::uint32_t>{lowmem::the_crsr}[n], take) != bits;
    }
    if (!differs) return;
    painter_->erase();
    painter_->take_shape();
  }

  Os os_;
  Processor& cpu_;
  std::shared_ptr<const CursorPainter> painter_;
  Address arrow_;
};

void describe_screen(const Os& os, const Screen& screen) {
  Processor& cpu = os.cpu;
  store_rect(cpu, lowmem::crsr_pin, {{}, screen.size});
  cpu.store(lowmem::scrn_base, screen.base);
  cpu.store(lowmem::screen_row, static_cast<std::int16_t>(screen.row_bytes));

  const Point middle = Point::at(screen.size.h / 2, screen.size.v / 2);
  for (const auto place : {lowmem::m_temp, lowmem::raw_mouse, lowmem::mouse})
    cpu.store(place, middle);
  cpu.store(lowmem::mouse_mask, Point::at(-1, -1));
  cpu.store(lowmem::crsr_couple, 0xFF);
}

}  // namespace

void install_cursor(const Os& os, const Screen& screen) {
  describe_screen(os, screen);
  Processor& cpu = os.cpu;
  const Cursor cursor(os, screen);
  cpu.store(lowmem::j_crsr_task,
            os.subroutine(cursor_task_name, Role::task, [cursor] { cursor.update(); }));

  // Each trap jumps through its vector, so that either may be patched.
  const auto offer = [&](std::string_view name, TrapWord word, Cell<Address> vector,
                         void (Cursor::*action)() const, std::uint32_t argument_bytes) {
    cpu.store(vector, cpu.define(name, Role::service, [=] {
      (cursor.*action)();
      return Exit::rts(argument_bytes);
    }));
    set_trap(os, word, cpu.define(name, Role::service, [&cpu, vector] {
      return Exit::jump(cpu.load(vector));
    }));
  };
  offer("InitCursor", trap::init_cursor, lowmem::j_init_crsr, &Cursor::init, 0);
  offer("SetCursor", trap::set_cursor, lowmem::j_set_crsr, &Cursor::set, 4);
  offer("HideCursor", trap::hide_cursor, lowmem::j_hide_cursor, &Cursor::hide, 0);
  offer("ShowCursor", trap::show_cursor, lowmem::j_show_cursor, &Cursor::show, 0);
  offer("ObscureCursor", trap::obscure_cursor, lowmem::j_crsr_obscure, &Cursor::obscure, 0);
  offer("ShieldCursor", trap::shield_cursor, lowmem::j_shield_cursor, &Cursor::shield, 8);
  Toolbox(cpu).init_cursor();
}

void defer_cursor(const Os& os) {
  const Address original = os.cpu.load(lowmem::j_crsr_task);
  const SingleDeferredTask task(os, "cursor.deferred", [&cpu = os.cpu, original] {
    cpu.call(original, 0, {Role::task});
    return Exit::rts();
  });
  os.cpu.store(lowmem::j_crsr_task,
               os.subroutine("cursor patch", Role::service, [task] { task.request(); }));
}

}  // namespace macirq::sw
