#include "tests/sw/guest.h"

#include "models/chips/register_maps.h"

namespace macirq::test {
namespace {

Address new_record(Mac& mac, std::uint32_t size, std::int16_t type) {
  const Address record = mac.os.allocate(Bytes{size});
  mac.cpu.poke(pointer_at(record), Address{0xDEAD'BEEF});  // the link is for the OS to set
  mac.cpu.poke(word_at(record + 4), type);
  return record;
}

}  // namespace

Address new_routine(Mac& mac, Code code) {
  return mac.os.subroutine("test", Role::task, std::move(code));
}

Code noting(Mac& mac, std::string text) {
  return [&mac, text = std::move(text)] { mac.log.push_back(text); };
}

Address deferred_record(Mac& mac, Code code, Address parameter) {
  const Address record = new_record(mac, 20, 7);
  mac.cpu.poke(pointer_at(record + 8), new_routine(mac, std::move(code)));
  mac.cpu.poke(pointer_at(record + 12), parameter);
  return record;
}

Address vbl_record(Mac& mac, int count, Code code, int phase) {
  const Address record = new_record(mac, 14, 1);
  mac.cpu.poke(pointer_at(record + 6), new_routine(mac, std::move(code)));
  mac.cpu.poke(word_at(record + 10), static_cast<std::int16_t>(count));
  mac.cpu.poke(word_at(record + 12), static_cast<std::int16_t>(phase));
  return record;
}

Address repeating_vbl_record(Mac& mac, int count, Code code, int phase) {
  const auto again = [&cpu = mac.cpu, count, code = std::move(code)] {
    cpu.store(word_at(cpu.regs.a[0] + 10), static_cast<std::int16_t>(count));
    code();
  };
  return vbl_record(mac, count, again, phase);
}

Address slot_record(Mac& mac, int priority, std::function<bool()> code, Address parameter) {
  const auto answer = [&mac, code = std::move(code)] { mac.cpu.regs.d[0] = code() ? 1 : 0; };
  const Address record = new_record(mac, 16, 6);
  mac.cpu.poke(word_at(record + 6), static_cast<std::int16_t>(priority));
  mac.cpu.poke(pointer_at(record + 8), new_routine(mac, answer));
  mac.cpu.poke(pointer_at(record + 12), parameter);
  return record;
}

std::vector<Address> elements_of(Mac& mac, Address queue) {
  std::vector<Address> elements;
  for (Address next = mac.cpu.peek(pointer_at(queue + 2)); next != nil;
       next = mac.cpu.peek(pointer_at(next))) {
    elements.push_back(next);
  }
  const Address tail = mac.cpu.peek(pointer_at(queue + 6));
  EXPECT_EQ(tail, elements.empty() ? nil : elements.back()) << "qTail is not the last element";
  return elements;
}

void handle_level_4(Mac& mac, Code code) {
  const Address handler = new_routine(mac, [&mac, code = std::move(code)] {
    mac.release(mac.board.scc_irq_n);
    code();
  });
  for (int entry = 0; entry < 8; ++entry) mac.cpu.poke(pointer_at(Address{0x1B2})[entry], handler);
}

void handle_slot(Mac& mac, Slot slot, Code code, int priority) {
  const Address record = slot_record(mac, priority, [&mac, slot, code = std::move(code)] {
    mac.release(mac.board.nmrq_n(slot));
    code();
    return true;
  });
  EXPECT_EQ(raw(mac.toolbox.s_int_install(record, slot)), no_err);
}

void request_on(Mac& mac, hw::Wire& line) {
  mac.hold(line, false);
  mac.work(10us);
}

void at_level_4(Mac& mac, Code code) {
  bool served = false;
  handle_level_4(mac, [&served, code = std::move(code)] {
    served = true;
    code();
  });
  request_on(mac, mac.board.scc_irq_n);
  EXPECT_TRUE(served) << "level 4 did not get in";
}

void silence_machine(Mac& mac) {
  mac.cpu.store(sw::via_register(mac.os.model.via1, via::Register::enables), via::all_sources);
  // The handler of a request that came just before would turn the card's interrupt on again.
  for (int pass = 0; pass < 2; ++pass) {
    mac.cpu.store(byte_at(video_card + toby::vbl_disable), 0);
    mac.work(10us);
  }
}

void pass_ticks(Mac& mac, unsigned count) {
  const Cell<std::uint32_t> ticks{Address{0x16A}};
  const std::uint32_t first = mac.cpu.peek(ticks);
  while (mac.cpu.peek(ticks) - first < count) mac.idle(100us);
}

void pass_frames(Mac& mac, unsigned count) {
  // A frame is 525 lines of 864 dots at 30.24 MHz, and the retrace follows line 480.
  constexpr Time frame = 15ms;
  constexpr Time first_retrace = frame * 480 / 525;
  const Time since_retrace = (mac.cpu.time() + frame - first_retrace) % frame;
  mac.idle(frame * count - since_retrace + 3ms);
}

int current_mask(Mac& mac) { return raw(mac.cpu.sr().mask()); }

Registers mark_registers(Mac& mac) {
  Registers& regs = mac.cpu.regs;
  for (unsigned n = 0; n < 8; ++n) regs.d.at(n) = 0xD0D0'D0D0 + 0x0101'0101 * n;
  for (unsigned n = 0; n < 7; ++n) regs.a.at(n) = Address{0xA0A0'A0A0 + 0x0101'0101 * n};
  return regs;
}

void spoil_scratch_registers(Mac& mac) {
  std::fill_n(mac.cpu.regs.d.begin(), 4, 0xBAD);
  std::fill_n(mac.cpu.regs.a.begin(), 4, Address{0xBAD});
}

std::string changed_registers(Mac& mac, const Registers& before) {
  std::string names;
  const auto compare = [&names](const char* letter, const auto& was, const auto& is) {
    for (std::size_t n = 0; n < was.size(); ++n) {
      if (was[n] != is[n])
        names.append(names.empty() ? "" : " ").append(letter + std::to_string(n));
    }
  };
  compare("D", before.d, mac.cpu.regs.d);
  compare("A", before.a, mac.cpu.regs.a);
  return names;
}

}  // namespace macirq::test
