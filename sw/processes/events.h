// The event queue, which feeds the front process, and the messages that wait for each process.
#pragma once

#include "sw/processes/process.h"

namespace macirq::sw {

/// PostEvent, OSEventAvail, GetOSEvent, FlushEvents and Delay.
void install_event_queue(const Os& os);

struct Message {
  What what;
  std::uint32_t message;
  std::uint32_t where = 0;
  std::vector<std::uint32_t> data{};
};
inline Message core_event(OSType id, std::vector<std::uint32_t> data = {}) {
  return {What::high_level, raw(event::core_class), raw(id), std::move(data)};
}

void send_message(const Os& os, Address process, const Message& message);
/// The same from an AppParameters record.
void send_message(const Os& os, Address process, Address parameters);
void discard_messages(const Os& os, Address process);

/// `process` is nil for code that is no application.
bool has_event(const Os& os, Address process, std::uint16_t mask);
bool has_message(const Os& os, Address process, std::uint16_t mask);

/// Fills in `record` with the next event, or with a null one and then returns false.
bool next_event(const Os& os, Address process, std::uint16_t mask, Address record, bool remove);

/// Copies the data of the high-level event that was delivered last.
OSErr accept_message(const Os& os, Cell<std::uint32_t> reference, Address buffer,
                     Cell<Bytes> length);

}  // namespace macirq::sw
