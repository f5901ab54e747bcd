#pragma once

#include <array>

#include "tb/results/heading.h"

namespace macirq::tb {

/// The cursor at one depth. Its figures are unset if it was never updated.
struct DepthResult {
  struct Update {
    std::optional<Nanoseconds> min, mean, max;

    auto all() const { return std::array{min, mean, max}; }

    template <class Archive, class Self>
    static void fields(Archive& archive, Self& self) {
      archive("min", self.min);
      archive.required("mean", self.mean);
      archive.required("max", self.max);
    }
  };

  struct Phases {
    std::optional<Nanoseconds> restore, save, draw, overhead;

    auto all() const { return std::array{restore, save, draw, overhead}; }

    template <class Archive, class Self>
    static void fields(Archive& archive, Self& self) {
      archive("restore", self.restore);
      archive("save", self.save);
      archive("draw", self.draw);
      archive("overhead", self.overhead);
    }
  };

  /// Another card's worst, by where the update is made.
  struct SlotLatency {
    std::optional<Nanoseconds> inlined, deferred;

    auto all() const { return std::array{inlined, deferred}; }

    template <class Archive, class Self>
    static void fields(Archive& archive, Self& self) {
      archive.required("inline", self.inlined);
      archive.required("deferred", self.deferred);
    }
  };

  Depth depth{};
  std::int64_t updates = 0;
  Update update;
  Phases phases;  ///< of the mean, as are the next three
  std::optional<Nanoseconds> bus;
  std::optional<Nanoseconds> processor;
  std::optional<std::int64_t> framebuffer_accesses;
  std::optional<Nanoseconds> framebuffer_access;  ///< the mean length of one
  std::optional<double> cpu_share;
  SlotLatency worst_slot_latency;
  bool prediction = true;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive.required("depth", self.depth);
    archive("updates", self.updates);
    archive.required("update_ns", self.update);
    archive("phases_ns", self.phases);
    archive("bus_ns", self.bus);
    archive("processor_ns", self.processor);
    archive.required("framebuffer_accesses", self.framebuffer_accesses);
    archive("framebuffer_access_ns", self.framebuffer_access);
    archive("cpu_share", self.cpu_share);
    archive.required("worst_slot_latency_ns", self.worst_slot_latency);
    archive("prediction", self.prediction);
  }
};

/// `macirq cursor`
struct CursorResult : Heading {
  static constexpr const char* command = "cursor";

  std::vector<DepthResult> depths;

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    Heading::fields(archive, self);
    archive.required("depths", self.depths);
    archive.if_set("partial", self.partial);
    archive("violations", self.violations);
  }
};

}  // namespace macirq::tb
