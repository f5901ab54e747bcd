// The Process Manager's scheduler. It runs in the first context, on the system's stack, and each
// process comes back to it from WaitNextEvent, GetNextEvent or EventAvail.
#pragma once

#include "sw/processes/process.h"

namespace macirq::sw {

/// The whole Process Manager, with partitions taken from `memory`.
void install_processes(const Os& os, Span memory);

/// Gives processes their turns, and idles between them, until the first moment at or after `end` at
/// which none is running. The system is then current.
void run_processes(const Os& os, Clocks end);

/// For the current process in an event call: lets others run, unless it is in front and has an
/// event.
void yield_unless_busy(const Os& os, Address process, std::uint16_t mask, std::uint32_t sleep);

/// Sends a Quit Application event, or the mouse-down that stands for choosing Quit.
void ask_to_quit(const Os& os, Address process);

/// The Finder's part in shutting down: each application in turn is brought forward and asked to
/// quit. Returns false if one has not after ten seconds.
bool quit_applications(const Os& os);

/// For the current application, in place of a Dialog Manager.
void show_modal_dialog(const Os& os, bool showing);

/// Thrown in the first context, once every other has ended, for the OS to be started again.
struct RestartRequest {};

/// Ends every process where it stands, and then throws RestartRequest. Any context may call it.
[[noreturn]] void restart_system(const Os& os);

}  // namespace macirq::sw
