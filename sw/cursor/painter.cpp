#include "sw/cursor/painter.h"

#include "models/cpu/sprint.h"
#include "sw/kernel/addressing.h"

namespace macirq::sw {

CursorPainter::CursorPainter(Processor& cpu)
    : cpu_(cpu),
      restore_(cpu.events().name(cursor_phase::restore)),
      save_(cpu.events().name(cursor_phase::save)),
      draw_(cpu.events().name(cursor_phase::draw)) {}

void CursorPainter::erase() const {
  cpu_.spend(Cost::cursor_test);
  if (cpu_.load(lowmem::crsr_vis) == 0) return;
  const Box box = covered_box(load_rect(cpu_, lowmem::crsr_rect));
  reaching(cpu_, box.screen, [&] { copy(box, Direction::to_screen); });
  cpu_.store(lowmem::crsr_vis, 0);
}

void CursorPainter::cover(const Box& box, const Rect& covered,
                          const std::function<void()>& combine) const {
  cpu_.store(lowmem::crsr_addr, box.screen);
  store_rect(cpu_, lowmem::crsr_rect, covered);
  reaching(cpu_, box.screen, [&] {
    copy(box, Direction::from_screen);
    const Activity phase(cpu_, draw_, Role::phase);
    combine();
  });
  cpu_.store(lowmem::crsr_vis, 1);
}

void CursorPainter::copy(const Box& box, Direction direction) const {
  using Long = Cell<std::uint32_t>;
  const bool restoring = direction == Direction::to_screen;
  const Activity phase(cpu_, restoring ? restore_ : save_, Role::phase);
  Sprint::run(cpu_, box.screen, [box, restoring](auto& cpu) {
    Long saved{box.saved};
    Long screen{box.screen};
    for (int row = 0; row < box.rows; ++row) {
      const Long from = restoring ? saved : screen;
      const Long to = restoring ? screen : saved;
      Clocks posted{};
      for (int n = 0; n < box.longs; ++n) {
        posted = cpu.post(to[n], cpu.read(from[n]));
        cpu.spend_during(posted, Cost::cursor_copy);
      }
      cpu.spend_during(posted, Cost::cursor_row);
      saved = saved[box.longs];
      screen.address += box.row_bytes;
    }
  });
}

}  // namespace macirq::sw
