// What the hardware and the OS tell the world. Events leave in order of time.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "models/core/units.h"

namespace macirq {

/// A source of requests or a piece of code, as interned by EventStream::name. The code that
/// serves a source has the source's name.
enum class Name : std::uint32_t {};

/// What a piece of code is, which decides who is charged for its time.
enum class Role : std::uint8_t {
  foreground,  ///< Runs outside any interrupt.
  interrupt,   ///< The processor itself, from taking an interrupt to the end of its RTE.
  dispatch,    ///< OS code on the way to a handler or task.
  handler,     ///< Serves a device.
  task,        ///< Called by a manager at interrupt time.
  service,     ///< A trap or subroutine, which works for its caller.
  extension,   ///< An INIT's patch or filter, in the midst of other code.
  phase,       ///< A named part of the code around it.
  stall,       ///< No code at all: the processor waits for a bus that a card has.
};

constexpr std::array role_names = {"foreground", "interrupt", "dispatch", "handler", "task",
                                   "service",    "extension", "phase",    "stall"};
static_assert(role_names.size() == raw(Role::stall) + 1);

/// Start-up has ended. Results and traces count from here.
struct TimeZero {
  Time at;
};

/// A device or a task wants to be served.
struct Request {
  enum class Kind : std::uint8_t {
    latched,    ///< Lost if the source's last request is still waiting.
    queued,     ///< Waits its turn behind the source's earlier requests.
    deferred,   ///< The same, and it goes on with the work of the code that asks.
    inherited,  ///< Has waited since the request now being served, as a VBL task since the retrace.
  };
  Time at;
  Name source;
  Kind kind = Kind::latched;
  Address record = nil;  ///< of a VBL task
};

/// The Vertical Retrace Manager has looked at a task's count, or has queued or removed the task.
struct Countdown {
  Time at;
  std::optional<Slot> slot;  ///< whose queue it is in; none for the system's
  Address record;
  Name source;
  std::int16_t frames;  ///< to go; 0 if it will not run
  bool has_counted;     ///< whether one was just taken off
};

/// It has been through a whole queue.
struct QueuePass {
  Time at;
  std::optional<Slot> slot;
};

/// The Time Manager has scheduled a task, whose request begins when it is due. The OS knows that
/// time only by its own clock, which is wrong if the VIA's is: at `read_at` it showed `reading`.
struct Due {
  Time at;
  Name source;
  Address record;
  Time read_at;
  Time reading;
  Time due;
};

/// A scheduled task was taken off the queue without being run.
struct Withdrawal {
  Time at;
  Name source;
  Address record;
};

/// A source had a request, and no room for it; or a buffer ran over or dry.
struct Refusal {
  Time at;
  Name source;
};

/// The latch that holds a source's request was cleared; a request still in it is gone.
struct Clear {
  Time at;
  Name source;
};

/// The processor ended an interrupt acknowledge cycle.
struct Acknowledge {
  Time at;
  Level level;
  std::uint8_t vector;
};

/// The processor is about to take an interrupt whose request has gone. The write that cleared it
/// was posted, and the code ran on.
struct Reentry {
  Time at;
  Level level;
};

/// A dispatcher reads who asks. A request that comes later must wait for the next reading.
struct Poll {
  Time at;
};

/// The processor is between two instructions, and would take an interrupt above `mask`. Listening
/// to these makes a run much slower.
struct Boundary {
  Time at;
  Level mask;
};

/// A piece of code begins its first instruction.
struct Enter {
  Time at;
  Name name;
  Role role;
};

/// The code entered last has ended.
struct Leave {
  Time at;
  Name name;
  Role role;
};

struct MaskChange {
  Time at;
  Level mask;
};

/// A bus cycle begins. Its address is physical.
struct BusStart {
  Time at;
  Address address;
  bool write;
};

struct BusEnd {
  Time at;
  Time started;
  Address address;
  std::uint32_t data;
};

/// A NuBus transaction is to begin. It is told of ahead of its time, and so is its end.
struct NuBusStart {
  Time at;
  Address address;
  bool write;
};

struct NuBusEnd {
  Time at;
  std::uint8_t status;  ///< TM1 and TM0: 3 is complete, 2 an error, 1 a time-out and 0 try again
};

/// A task has joined or left one of the OS's queues.
struct QueueLength {
  enum class Queue : std::uint8_t { deferred, timers };
  Time at;
  Queue queue;
  std::size_t tasks;
};

/// Something that a user would see or hear, or that a program logs.
struct Note {
  Time at;
  std::string kind;
  std::string text;
};

/// A call was answered, and its work was not modelled.
struct Unmodelled {
  Time at;
  Name call;
};

/// Where the users' 68k code was when it last ran.
struct CodeState {
  struct Instruction {
    Address address;
    std::string symbol;
    std::vector<std::uint8_t> bytes;  ///< as many as the longest instruction has
  };
  bool is_68000;
  std::array<std::uint32_t, 16> registers;  ///< D0 to D7, and A0 to A7
  std::uint16_t sr;
  std::vector<Instruction> last;  ///< oldest first
};

/// A way by which an INIT's code will run again.
struct Installation {
  std::string kind;
  std::string where;    ///< the trap, vector, slot or selector, if the kind has several
  std::string routine;  ///< by name
  Address address;
};

/// An application has ended, or an INIT has returned.
struct ProgramEnd {
  Time at;
  std::string name;
  std::optional<std::uint32_t> d0;  ///< if it returned
  bool has_crashed = false;
  std::vector<Installation> installed{};
};

/// The guest has broken a rule, and goes on.
struct Violation {
  Time at;
  std::string rule;
  std::string detail;
  std::string task;
  std::vector<std::string> calls;   ///< outermost first
  std::optional<CodeState> code{};  ///< for an application's crash
};

/// The OS begins again, and has forgotten its tasks.
struct Restart {
  Time at;
};

struct PowerOff {
  Time at;
};

/// The machine has stopped for good.
struct Crash {
  Time at;
  std::string detail;
  std::string rule = "crash";  ///< or "rtl" if RTL stopped, or "nubus" if a card broke the protocol
  std::optional<CodeState> code{};
};

}  // namespace macirq
