// The core's registers, bus cycles and main loop. Exceptions are in exceptions.cpp.
#include "models/m68k/core.h"

#include <algorithm>

namespace macirq::m68k {
namespace {

constexpr Word trace_all = 0x8000;  // the 68020's other bit traces changes of flow alone
constexpr Long cache_enabled = 1;
constexpr Long cache_frozen = 2;

}  // namespace

Core::Core(CpuType cpu, Bus& bus) : type(cpu), bus_(bus), instruction_set_(instruction_set(cpu)) {}

void Core::start_at(Long address) {
  state = State::running;
  taking_faults([&] { jump(address); });
}

void Core::resume_at(Long address, Long words) {
  state = State::running;
  next_opcode = static_cast<Word>(words >> 16);
  next_word = static_cast<Word>(words);
  next_fetch = address + 4;
}

inline void Core::dispatch() {
  history_[++instructions % history_length] = address();
  fault_pc = address() + 2;
  steps_ = 0;
  const Word opcode = fault_opcode = next_opcode;
  const Instruction& instruction = instruction_set_[opcode];
  now += Clocks{instruction.clocks};
  instruction.handler(*this, opcode);
}

void Core::execute() {
  taking_faults([this] { dispatch(); });
}

void Core::run() {
  taking_faults([this] {
    if ((system_ & StatusRegister::trace) != 0) return trace();
    do dispatch();
    while (now < end);
  });
}

void Core::trace() {
  const bool traces_all = (system_ & trace_all) != 0;
  is_traced_ = true;
  has_jumped_ = false;
  dispatch();
  if (!is_traced_ || !(traces_all || has_jumped_)) return;
  state = State::running;
  idle(4);
  take_exception(vector::trace, address());
}

Byte Core::ccr() const {
  return static_cast<Byte>(flags.x << 4 | flags.n << 3 | flags.z << 2 | flags.v << 1 |
                           int{flags.c});
}

void Core::set_ccr(Long value) {
  flags = {(value & 16) != 0, (value & 8) != 0, (value & 4) != 0, (value & 2) != 0,
           (value & 1) != 0};
}

Word Core::sr() const { return system_ | ccr(); }

void Core::set_sr(Word value) {
  set_ccr(value);
  const Word system = value & (is_68000 ? 0xA700 : 0xF700);
  if (system == system_) return;
  resting_sps[raw(StatusRegister{system_}.stack())] = a(7);
  system_ = system;
  a(7) = resting_sps[raw(StatusRegister{system_}.stack())];
  end = {};
}

void Core::fail(Long at, FunctionCode code, bool write) {
  const Fault fault{Fault::Kind::address_error, at, code, write};
  if (is_68000) bus_.abandon(now, fault);
  throw Fault{fault};
}

bool Core::is_excused(Long at) {
  if (excused_address != at) return false;
  excused_address.reset();
  return true;
}

Long Core::read_on_bus(Long at, unsigned size, Space space) {
  const FunctionCode code = space == Space::data ? data_code() : program_code();
  if (is_68000 && size > 1 && (at & 1) != 0) fail(at, code, false);
  const unsigned width = bus_width(type);
  std::uint64_t value = 0;
  for (unsigned done = 0, part = 0; done < size; done += part) {
    part = std::min(size - done, width - ((at + done) & (width - 1)));
    is_fetching = space == Space::instruction;
    value = value << 8 * part | (is_excused(at + done) ? 0 : bus_.read(now, at + done, part, code));
  }
  return static_cast<Long>(value);
}

void Core::write_on_bus(Long at, unsigned size, Long value, Order order) {
  if (is_68000 && size == 4 && order == Order::low_first) {
    write_on_bus(at + 2, 2, value & 0xFFFF, order);
    return write_on_bus(at, 2, value >> 16, order);
  }
  if (is_68000 && size > 1 && (at & 1) != 0) fail(at, data_code(), true);
  const unsigned width = bus_width(type);
  for (unsigned done = 0, part = 0; done < size; done += part) {
    part = std::min(size - done, width - ((at + done) & (width - 1)));
    if (is_excused(at + done)) continue;
    bus_.write(now, at + done, part, data_code(),
               value >> 8 * (size - done - part) & ~0U >> 8 * (4 - part));
  }
}

// The 68030's lines are of four longs, but with no bursts it fills them a long at a time too.
Long Core::fill_cache(Long at) {
  if (last_fetched_.address == at) return last_fetched_.words;
  const CacheEntry fetched{at, read<Long>(at, Space::instruction)};
  const bool is_kept = (cache_control & (cache_enabled | cache_frozen)) == cache_enabled;
  (is_kept ? cache_[at >> 2 & 63] : last_fetched_) = fetched;
  return fetched.words;
}

void Core::flush_cache() {
  cache_.fill({});
  last_fetched_ = {};
}

}  // namespace macirq::m68k
