#include "tb/trace/dump.h"

#include <algorithm>
#include <stdexcept>

#include "tb/host/workers.h"

namespace macirq::tb {
namespace {

std::string identifier(std::string name) {
  const auto foreign = [](unsigned char letter) {
    return letter >= 0x80 || std::isalnum(letter) == 0;
  };
  std::replace_if(name.begin(), name.end(), foreign, '_');
  return name.empty() || std::isdigit(static_cast<unsigned char>(name[0])) != 0 ? "_" + name : name;
}

}  // namespace

Dump::Dump(const TraceFile& file, const TraceOptions& options)
    : format_(file.format == TraceFormat::fst ? open_fst(file.path) : open_vcd(file.path)),
      filter_(options.filter),
      from_(options.from),
      to_(options.to) {
  if (options.counts_from_power_on) count_from(Time{});
}

Dump::Signal Dump::add(const Scope& scope, const std::string& name, unsigned width) {
  Variable variable{{"macirq"}, identifier(name), width};
  for (const std::string& part : scope) variable.scope.push_back(identifier(part));
  for (int copy = 2; !taken_.emplace(variable.scope, variable.name).second; ++copy) {
    variable.name = identifier(name) + "_" + std::to_string(copy);
  }
  tracks_.push_back({variable, filter_.picks(variable.path(), name)});
  tracks_.back().value = width == Variable::text ? "-" : std::string(width, '0');
  return static_cast<Signal>(tracks_.size() - 1);
}

bool Dump::advance(Time at) {
  if (!origin_) return true;
  const Nanoseconds now = stamp_of(at);
  if (!has_begun_ && now > from_) begin();
  catch_up(std::min(now, to_));
  if (has_begun_) move_to(std::min(now, to_));
  return now <= to_;
}

void Dump::set(Signal signal, std::uint32_t value) {
  Track& track = tracks_[raw(signal)];
  if (!track.is_picked) return;
  for (auto digit = track.value.rbegin(); digit != track.value.rend(); ++digit, value >>= 1) {
    *digit = static_cast<char>('0' + (value & 1));
  }
  if (has_begun_) changed_.push_back(signal);
}

void Dump::set(Signal signal, const std::string& text) {
  Track& track = tracks_[raw(signal)];
  if (!track.is_picked) return;
  track.value = text;
  if (has_begun_) changed_.push_back(signal);
}

void Dump::set_bits(Signal signal, const void* bits) {
  Track& track = tracks_[raw(signal)];
  if (!track.is_picked) return;
  for (unsigned bit = 0; bit < track.width; ++bit) {
    track.value[track.width - 1 - bit] =
        static_cast<char>('0' + (static_cast<const std::uint8_t*>(bits)[bit / 8] >> bit % 8 & 1));
  }
  if (has_begun_) changed_.push_back(signal);
}

void Dump::set_later(Time at, Signal signal, std::uint32_t value) {
  if (!origin_) return set(signal, value);
  if (stamp_of(at) <= to_) coming_[{stamp_of(at), signal}] = value;
}

void Dump::finish(Time end, bool is_partial) {
  count_from(end);
  if (!has_begun_) begin();
  const Nanoseconds last = std::clamp(stamp_of(end), now_, to_);
  catch_up(last);
  move_to(last + 1ns);
  now_ = last;
  if (last > stamped_) format_->stamp(last);
  format_->close(is_partial ? "partial: the run was interrupted" : "");
}

void Dump::begin() {
  for (const auto& action : before_beginning_) action();
  // An exception would have to pass through guest code.
  if (const auto complaint = filter_.complaint()) abandon_job(*complaint);
  if (step_) next_step_ = from_;
  catch_up(from_);
  declare_all();
  format_->stamp(from_);
  for (Track& track : tracks_) {
    if (track.is_picked) write(track);
  }
  has_begun_ = true;
}

void Dump::declare_all() {
  std::vector<Track*> by_scope;
  for (Track& track : tracks_) {
    if (track.is_picked) by_scope.push_back(&track);
  }
  std::stable_sort(by_scope.begin(), by_scope.end(),
                   [](const Track* a, const Track* b) { return a->scope < b->scope; });

  Scope open;
  const auto go_to = [&](const Scope& scope) {
    for (; open.size() > scope.size() || !std::equal(open.begin(), open.end(), scope.begin());
         open.pop_back()) {
      format_->leave_scope();
    }
    while (open.size() < scope.size()) format_->enter_scope(open.emplace_back(scope[open.size()]));
  };
  std::uint32_t count = 0;
  for (Track* track : by_scope) {
    go_to(track->scope);
    format_->declare(*track);
    track->handle = DumpFormat::Handle{count++};
  }
  go_to({});
}

void Dump::catch_up(Nanoseconds until) {
  for (;;) {
    const Nanoseconds next =
        coming_.empty() ? next_step_ : std::min(next_step_, coming_.begin()->first.first);
    if (next > until) return;
    if (has_begun_) move_to(next);
    if (next == next_step_) {
      next_step_ = step_(next);
    } else {
      const auto change = coming_.extract(coming_.begin());
      set(change.key().second, change.mapped());
    }
  }
}

// In the order of declaration, so that the dump does not depend on the order of processes.
void Dump::move_to(Nanoseconds now) {
  if (now == now_) return;
  if (now < now_) throw std::logic_error("events came out of order");
  if (changed_.size() > 1) std::sort(changed_.begin(), changed_.end());
  for (const Signal signal : changed_) {
    Track& track = tracks_[raw(signal)];
    if (track.value == track.written) continue;
    if (stamped_ != now_) format_->stamp(stamped_ = now_);
    track.has_changed = true;
    write(track);
  }
  changed_.clear();
  now_ = now;
}

void Dump::write(Track& track) {
  track.written = track.value;
  if (track.width == Variable::text) {
    format_->change_text(track.handle, track.value);
  } else {
    format_->change_bits(track.handle, track.value);
  }
}

}  // namespace macirq::tb
