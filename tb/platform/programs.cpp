// The part of Loads that puts the users' 68k programs in memory, and calls those that are INITs.
#include <algorithm>

#include "sw/managers/slot_interrupts.h"
#include "sw/memory/memory_manager.h"
#include "sw/processes/application.h"
#include "sw/processes/inits.h"
#include "tb/platform/loads.h"
#include "tb/text/text.h"

namespace macirq::tb {

void Loads::load(const ProgramLoad& program, sw::Disk& disk) {
  const ProgramImage& image = program.image;
  os_.cpu.symbols.declare(program.name);
  if (image.form == ProgramImage::Form::resources) return disk.files.push_back(image.file);

  const auto size = static_cast<Bytes>(image.bytes.size());
  const Address first =
      image.form == ProgramImage::Form::linked ? image.address : sw::system_heap(os_).new_ptr(size);
  if (first == nil)
    os_.bomb(sw::Bomb::memory_full, program.name + " does not fit in the system heap");
  os_.cpu.poke(first, image.bytes);
  os_.cpu.symbols.place(program.name, first, size, image.labels);
  entries_[program.name] = first + image.entry;
  if (program.kind == ProgramLoad::Kind::application)
    disk.files.push_back(sw::file_of({program.name, {{{first + image.entry}}}}));
}

void Loads::run_init(const ProgramLoad& program, Slot slot) const {
  Processor& cpu = os_.cpu;
  const Activity running(cpu, cpu.events().name(program.name), Role::foreground);
  const std::vector<sw::Hook> before = sw::all_hooks(os_);
  const auto entry = entries_.find(program.name);
  const std::uint32_t d0 = entry != entries_.end()
                               ? sw::call_init(os_, entry->second, raw(slot))
                               : sw::call_inits(os_, os_.disk.number_of(program.name), raw(slot));
  cpu.events().emit(
      ProgramEnd{cpu.time(), program.name, d0, false, sw::installed_since(os_, before)});
}

void Loads::open_driver_programs() {
  const auto has_one = [this](const CardLoad& card) { return has_driver_program(card); };
  if (std::none_of(scenario_.cards.begin(), scenario_.cards.end(), has_one)) return;
  sw::with_slots_held(os_, [this] {
    os_.cpu.set_mask(Level::none);
    for (const ProgramLoad& program : scenario_.programs) {
      for (const CardLoad& card : scenario_.cards) {
        if (card.program == program.name) run_init(program, card.slot);
      }
    }
    os_.cpu.set_mask(Level::highest);
    for (const CardLoad& card : scenario_.cards) complete_program(card);
  });
}

// A program may only set its card up, and leave the requests to the user's `clear`.
void Loads::complete_program(const CardLoad& card) {
  if (!has_driver_program(card) || card.is_general() || card.clear.empty() || has_handler(card))
    return;
  os_.note("driver", "program " + in_quotes(*card.program) + " installed no handler, so card " +
                         in_quotes(card.name) + " is served as its 'clear' says");
  install(card);
}

void Loads::run_inits() const {
  for (const ProgramLoad& program : scenario_.programs) {
    const auto is_its_card = [&program](const CardLoad& card) {
      return card.program == program.name;
    };
    if (program.kind != ProgramLoad::Kind::init ||
        std::any_of(scenario_.cards.begin(), scenario_.cards.end(), is_its_card))
      continue;
    run_init(program, Slot{});
    os_.cpu.symbols.declare(program.name).is_extension = true;
  }
}

}  // namespace macirq::tb
