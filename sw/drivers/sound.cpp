#include "sw/drivers/sound.h"

#include "sw/kernel/interrupts.h"

namespace macirq::sw {
namespace {

using Byte = Cell<std::uint8_t>;
constexpr int half = asc::fifo_size / 2;

// One half is enough, unless the FIFO ran dry or nearly so.
void refill(Processor& cpu, Address chip, Byte samples) {
  do {
    for (int n = 0; n < half; ++n) {
      cpu.write(Byte{chip}, cpu.read(samples[n]));
      cpu.spend(Cost::sound_sample);
    }
  } while ((cpu.load(Byte{chip + asc::status}) & asc::still_low) != 0);
}

}  // namespace

void open_sound(const Os& os, std::function<void()> work) {
  Processor& cpu = os.cpu;
  const Address chip = os.model.sound;
  const Byte samples{os.allocate(Bytes{half})};
  const auto serve = [&cpu, chip, samples, work = std::move(work)] {
    cpu.store(Byte{cpu.regs.a[1] + rbv::flags}, via::bit(via::Source::cb1));
    cpu.spend(Cost::driver_step);
    if ((cpu.load(Byte{chip + asc::status}) & asc::half_empty) == 0) return;
    work();
    refill(cpu, chip, samples);
  };
  take_via_source(os, os.model.via2, via::Source::cb1,
                  os.subroutine("sound", Role::handler, serve));
  refill(cpu, chip, samples);
}

void play_sound(const Os& os) { os.cpu.store(Byte{os.model.sound + asc::mode}, 1); }

}  // namespace macirq::sw
