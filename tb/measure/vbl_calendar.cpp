#include "tb/measure/vbl_calendar.h"

#include <algorithm>
#include <utility>

namespace macirq::tb {

VblCalendar::VblCalendar(EventStream& events, const Machine& machine, Listener called_off)
    : queues_{{std::nullopt, events.name("tick")},
              {machine.video.slot, events.name(machine.video.name)}},
      called_off_(std::move(called_off)) {
  for (const VideoConfig& monitor : machine.monitors)
    queues_.push_back({monitor.slot, events.name(monitor.name)});
  for (const CardConfig& card : machine.cards)
    queues_.push_back({card.slot, events.name(card.name)});
  events.on<Countdown>([this](const Countdown& countdown) { follow(countdown); });
  events.on<QueuePass>([this](const QueuePass& pass) { drop_unseen(pass); });
  events.on<Restart>([this](const Restart& /*restart*/) {
    for (Queue& queue : queues_) queue.tasks.clear();
  });
}

VblCalendar::Queue* VblCalendar::queue_in(std::optional<Slot> slot) {
  for (Queue& queue : queues_) {
    if (queue.slot == slot) return &queue;
  }
  return nullptr;
}

void VblCalendar::restart(Address record) {
  for (Queue& queue : queues_) {
    const auto known = queue.tasks.find(record);
    if (known == queue.tasks.end()) continue;
    known->second.due_in = known->second.every;
    known->second.is_due = false;
  }
}

void VblCalendar::follow(const Countdown& countdown) {
  Queue* queue = queue_in(countdown.slot);
  if (queue == nullptr) return;
  const int frames = countdown.frames;
  if (const auto known = queue->tasks.find(countdown.record); known != queue->tasks.end()) {
    Task& task = known->second;
    const int expected = countdown.has_counted ? task.count - 1 : task.every;
    if (frames > 0 && frames == expected && task.source == countdown.source) {
      task.count = frames;
      if (!task.is_due) task.due_in = std::min(task.due_in, frames);  // a retrace came uncounted
      task.was_seen = true;
      return;
    }
    called_off_(countdown.at, task);
    queue->tasks.erase(known);
  }
  if (frames <= 0) return;
  const int every = std::max(frames, everies_[countdown.source]);
  queue->tasks[countdown.record] = {countdown.source, countdown.record, every, frames, frames};
}

// A program may have unlinked a task by itself.
void VblCalendar::drop_unseen(const QueuePass& pass) {
  Queue* queue = queue_in(pass.slot);
  if (queue == nullptr) return;
  for (auto task = queue->tasks.begin(); task != queue->tasks.end();) {
    const bool was_seen = std::exchange(task->second.was_seen, false);
    if (!was_seen) called_off_(pass.at, task->second);
    task = was_seen ? std::next(task) : queue->tasks.erase(task);
  }
}

}  // namespace macirq::tb
