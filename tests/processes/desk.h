// A machine with applications on it. Offsets, flags, traps and result codes are written out as
// Apple gives them, and not taken from sw/abi, so that a mistake there shows.
#pragma once

#include "sw/abi/app_toolbox.h"
#include "sw/processes/application.h"
#include "sw/processes/scheduler.h"
#include "tests/support/mac.h"

namespace macirq::test::processes {

using testing::ElementsAre;
using testing::IsEmpty;
using Code = std::function<void()>;
using Psn = std::uint64_t;

constexpr Psn no_process = 0;
constexpr Psn system_process = 1;
constexpr Psn current_process = 2;
constexpr Psn unknown_process = 0x7654'3210;

constexpr int no_err = 0;
constexpr int param_err = -50;
constexpr int proc_not_found = -600;
constexpr int app_is_daemon = -606;

constexpr std::uint16_t launch_continue = 0x4000;
constexpr std::uint16_t launch_behind = launch_continue | 0x0200;

constexpr std::uint16_t suspend_resume = 0x4000;
constexpr std::uint16_t can_background = 0x1000;
constexpr std::uint16_t only_background = 0x0400;
constexpr std::uint16_t app_died = 0x0100;
constexpr std::uint16_t clean = 0x0080;
constexpr std::uint16_t high_level = 0x0040;
constexpr std::uint16_t usual = suspend_resume | can_background | clean | high_level;

constexpr std::uint32_t kb = 1024;
constexpr std::uint32_t for_ever = 0xFFFF'FFFF;

constexpr Cell<std::uint16_t> word(Address address) { return {address}; }
constexpr Cell<std::uint32_t> long_word(Address address) { return {address}; }
constexpr Cell<Address> pointer(Address address) { return {address}; }

struct Launched {
  int result;
  Psn psn;
  std::uint32_t preferred;
  std::uint32_t minimum;
  std::uint32_t available;
  std::uint16_t file_flags;
};

/// A result code, and the serial number that came with it.
using Answer = std::pair<int, Psn>;

class Desk {
 public:
  explicit Desk(Mac& machine);

  Address routine(Code code);
  Code noting(const std::string& text);
  /// A JMP to `code`, in the current heap or the system's.
  Address code_in_heap(Code code, bool system = false);
  Address block(std::uint32_t size, bool system = false);
  Address text(const std::string& letters);
  Address spec(const std::string& name);

  sw::File& add(const std::string& name, Code main, std::uint16_t flags = usual,
                std::uint32_t preferred = 128 * kb, std::uint32_t minimum = 0);
  /// A 'DRVR' that logs its calls.
  sw::Resource driver(const std::string& name, std::int16_t id, std::uint16_t flags = 0);
  Launched launch(const std::string& name, std::uint16_t flags = launch_continue,
                  Address parameters = nil);
  /// Adds and launches it, and lets it run for two ticks.
  Psn start(const std::string& name, Code main, std::uint16_t flags = usual,
            std::uint16_t how = launch_continue);
  int launch_accessory(Address file, Address name);
  void run(unsigned tick_count = 2);
  void quit(Psn psn);

  /// WaitNextEvent. Gives "null", "key", "click", "suspend", "resume" or a high-level event's ID.
  std::string wait(std::uint32_t sleep = for_ever);
  /// Until it is told to quit.
  void loop(std::uint32_t sleep = for_ever,
            const std::function<void(const std::string&)>& on_event = {});
  Code sleeper();
  /// An event loop that logs each event after `name`.
  Code logger(const std::string& name);

  /// A routine of _OSDispatch that takes one serial number.
  Answer ask(std::uint16_t selector, Psn psn = no_process);
  Answer current() { return ask(0x37); }
  Answer next(Psn psn) { return ask(0x38, psn); }
  Answer front();
  int set_front(Psn psn) { return ask(0x3B, psn).first; }
  int wake(Psn psn) { return ask(0x3C, psn).first; }
  /// A new ProcessInfoRec.
  Address information(Psn psn, int expected = no_err, Address name = nil, Address file = nil);
  std::vector<Psn> processes();

  template <class... Arguments>
  int dispatch(std::uint16_t selector, Arguments... arguments) {
    return box.function<std::int16_t>(TrapWord{0xA88F}, arguments..., selector);
  }
  int trap(std::uint16_t number, Address a0, std::uint32_t d0 = 0) {
    return raw(box.with(TrapWord{number}, a0, d0));
  }
  void post_key() { trap(0xA02F, Address{3}, 'k'); }
  Psn psn_at(Address address);
  void put_psn(Address address, Psn psn);
  std::uint32_t ticks() { return cpu.peek(long_word(Address{0x16A})); }
  /// Has a Time Manager task run `code`.
  void after(std::int32_t milliseconds, Code code);
  std::vector<Address> queue(Address header);
  std::vector<std::string> take_log() { return std::exchange(log, {}); }

  Mac& mac;
  Processor& cpu;
  const sw::Os& os;
  sw::AppToolbox box;
  /// Notes come here too, as "kind" or "kind: text".
  std::vector<std::string> log;
  /// The rules that were broken. A test fails if it leaves any here.
  std::vector<std::string> broken;
};

using Script = std::function<void(Desk&)>;

/// `script` runs as the system, and must return.
void on_desk(const std::string& toml, const Script& script);
inline void on_desk(const Script& script) { on_desk("", script); }

/// For a script that ends the machine's run or restarts it. `check` is called when the run is over.
void to_the_end(const std::string& toml, const Script& script,
                const std::function<void(Desk&, const tb::Outcome&)>& check);

}  // namespace macirq::test::processes
