// The RBV's interrupt registers. Its flags may follow their lines or latch their edges, as the
// chips of its family differ and the OS works with either.
#include "models/chips/register_maps.h"
#include "tb/checks/groups.h"

namespace macirq::tb {
namespace {

constexpr unsigned any_slot = via::bit(via::Source::ca1);
constexpr unsigned sound_flag = via::bit(via::Source::cb1);
constexpr unsigned video_bit = 1U << index_of(Slot::main_board);

class RbvOnBoard {
 public:
  /// Software finds the IFR and the IER both at their own offsets, and where a VIA has them.
  RbvOnBoard(Bench& on, bool as_via) : bench(on), decoded_(as_via ? ~0U : rbv::decoded_bits) {}

  void write(std::uint32_t offset, unsigned value) {
    bench.cpu.store(at(offset), static_cast<std::uint8_t>(value));
  }
  void set(hw::Wire& line, bool level) {
    bench.hold(line, level);
    bench.idle(Time{3us});
  }

  /// The bits of `mask` must be as in `right`.
  void require(std::uint32_t offset, unsigned mask, unsigned right, const std::string& when) {
    bench.idle(Time{2us});
    const unsigned seen = bench.cpu.load(at(offset));
    const char* name = offset == rbv::flags          ? "IFR"
                       : offset == rbv::enables      ? "IER"
                       : offset == rbv::slot_enables ? "slot enables"
                                                     : "slot status";
    bench.require((seen & mask) == right,
                  fmt::format("${:02X} in bits ${:02X} of the RBV's {} (offset ${:02X}) {}", right,
                              mask, name, offset & decoded_, when),
                  fmt::format("${:02X}", seen));
  }

  void require_flags(unsigned flags, bool asking, const std::string& when) {
    bench.idle(Time{2us});
    bench.require(bench.board.expansion->irq_n().read() != asking,
                  fmt::format("the RBV's /IRQ {} {}", asking ? "low" : "high", when),
                  asking ? "it high" : "it low");
    require(rbv::flags, 0xFF, flags | (asking ? via::summary : 0U), when);
  }

  /// Of the slots that it has inputs for, and the video.
  unsigned lines() const {
    unsigned bits = video_bit;
    for (const Slot slot : bench.model.slots)
      bits |= bench.scenario.can_interrupt(slot) ? 1U << index_of(slot) : 0;
    return bits;
  }

  Bench& bench;

 private:
  Cell<std::uint8_t> at(std::uint32_t offset) const {
    return {bench.model.via2 + (offset & decoded_)};
  }

  std::uint32_t decoded_;
};

// Sources differ on how bit 7 reads.
std::string enables_hold(RbvOnBoard& chip) {
  for (const auto& [offset, bits] :
       {std::pair{rbv::enables, any_slot | sound_flag}, {rbv::slot_enables, chip.lines()}}) {
    chip.require(offset, bits, 0, "after reset");
    for (const bool sets : {true, false}) {
      unsigned right = sets ? 0 : bits;
      for (unsigned bit = 1; bit < via::summary; bit <<= 1) {
        if ((bits & bit) == 0) continue;
        const unsigned value = sets ? via::summary | bit : bit;
        chip.write(offset, value);
        chip.require(offset, bits, right ^= bit, fmt::format("once ${:02X} is written", value));
      }
    }
  }
  return "each bit sets and clears alone";
}

// `line` is high. `flag` is to follow its fall.
void try_source(RbvOnBoard& chip, hw::Wire& line, unsigned flag, const std::string& name) {
  for (const unsigned bit_7 : {0U, unsigned{via::summary}}) {
    chip.write(rbv::enables, via::summary | ((any_slot | sound_flag) & ~flag));
    chip.set(line, false);
    chip.require_flags(flag, false, "when " + name + " asks while it is disabled in the IER");
    chip.write(rbv::flags, bit_7 | (via::all_sources & ~flag));
    chip.write(rbv::enables, via::summary | flag);
    chip.require_flags(flag, true, "once " + name + " is enabled, and the other flags are cleared");
    chip.set(line, true);
    chip.write(rbv::flags, bit_7 | flag);
    chip.require_flags(
        0, false,
        fmt::format("once {} is served, and ${:02X} is written to the IFR", name, bit_7 | flag));
    chip.write(rbv::enables, via::all_sources);
  }
}

std::string flags_interrupt(RbvOnBoard& chip) {
  chip.write(rbv::enables, via::summary | any_slot | sound_flag);
  chip.write(rbv::flags, 0xFF);
  chip.require_flags(0, false, "once $FF is written to the IFR, which must set none");
  chip.write(rbv::enables, via::all_sources);
  try_source(chip, chip.bench.board.expansion->line_of(via::Source::cb1), sound_flag,
             "the sound chip");
  return "the sound chip's sets, enables and clears";
}

std::string slots_show(RbvOnBoard& chip) {
  const std::vector<Slot> slots = spare_slots(chip.bench.scenario);
  for (const Slot slot : slots) {
    const unsigned own = 1U << index_of(slot);
    const std::string name = "slot " + to_string(slot);
    hw::Wire& line = chip.bench.board.nmrq_n(slot);
    chip.write(rbv::slot_enables, via::summary | (via::all_sources & ~own));
    chip.write(rbv::enables, via::summary | any_slot);
    chip.set(line, false);
    chip.require(rbv::slot_status, chip.lines(), chip.lines() & ~own, "while " + name + " asks");
    chip.require_flags(0, false, "while " + name + " asks but is disabled");
    chip.set(line, true);
    chip.require(rbv::slot_status, chip.lines(), chip.lines(), "once no slot asks");
    chip.write(rbv::slot_enables, via::all_sources);
    chip.write(rbv::slot_enables, via::summary | own);
    chip.write(rbv::enables, via::all_sources);
    try_source(chip, line, any_slot, name);
    chip.write(rbv::slot_enables, own);
  }
  return fmt::format("{} slots", slots.size());
}

std::string retrace_latches(RbvOnBoard& chip) {
  Bench& bench = chip.bench;
  hw::Wire& request = bench.board.nmrq_n(Slot::main_board);
  chip.write(rbv::slot_enables, via::summary | video_bit);
  chip.write(rbv::enables, via::summary | any_slot);
  chip.write(rbv::video, 0);
  for (const Time wait : {Time{}, Time{3ms}}) {
    bench.require(bench.wait_for([&] { return !request.read(); }, 40ms), "a retrace", "none");
    bench.idle(wait);
    const std::string when =
        wait == Time{} ? "as blanking begins" : "after blanking, until it is acknowledged";
    chip.write(rbv::slot_status, 0);
    chip.require(rbv::slot_status, video_bit, 0, when);
    chip.require_flags(any_slot, true, when);
    chip.write(rbv::slot_status, video_bit);
    chip.write(rbv::flags, any_slot);
    chip.require(rbv::slot_status, video_bit, video_bit, "once $40 is written there");
    chip.require_flags(0, false, "once the retrace is acknowledged");
  }
  return "it lasts until it is acknowledged";
}

}  // namespace

void add_rbv_checks(Checks& checks, const Scenario& scenario) {
  const auto add = [&](const char* name, const char* relies_on,
                       std::string (*program)(RbvOnBoard&)) -> Check& {
    const auto run = [program](Bench& bench) {
      RbvOnBoard own(bench, false);
      RbvOnBoard as_via(bench, true);
      program(own);
      return program(as_via);
    };
    return checks.add(name, relies_on, run)
        .bare()
        .with_stock_vias()
        .of(Part::rbv)
        .after({"rbv.enables", "rbv.flags"})
        .only_if(scenario.machine.model->has_rbv(), "this machine has no RBV");
  };
  add("rbv.enables", "Bit 7 of a write says whether it sets or clears enables", enables_hold);
  add("rbv.flags", "A flag interrupts only if enabled, and no write sets one", flags_interrupt);
  add("rbv.slots", "Each slot shows in its own bit, and asks only if enabled", slots_show)
      .only_if(!spare_slots(scenario).empty(), no_free_slot);
  add("rbv.retrace", "The built-in video asks as slot 0 until it is acknowledged", retrace_latches);
}

}  // namespace macirq::tb
