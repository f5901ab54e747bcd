#pragma once

#include <functional>
#include <memory>

#include "models/chips/via_core.h"
#include "models/chips/video_fetches.h"
#include "models/core/event_stream.h"
#include "models/machine/machine.h"

namespace macirq::hw {

class Board;
class Card;
class Encoder;
class Rbv;

/// How the board gets the parts that can be swapped. A new one makes the stock C++ models; replace
/// a member to put RTL or a faulty twin in that place. `name` is the module's SystemC name.
struct Parts {
  Parts();

  std::function<std::unique_ptr<Encoder>(const char* name, const Machine&, EventStream&)> encoder;
  std::function<std::unique_ptr<ViaCore>(const char* name, EventStream&)> via1;
  std::function<std::unique_ptr<ViaCore>(const char* name, EventStream&)> via2;
  std::function<std::unique_ptr<Rbv>(const char* name, const Machine&, VideoFetches&, EventStream&)>
      rbv;
  std::function<std::unique_ptr<Card>(const char* name, const VideoConfig&, EventStream&)> video;
  std::function<std::unique_ptr<Card>(const char* name, const CardConfig&, Seed, EventStream&)>
      card;
  /// Called while the board is built, to put further devices on it.
  std::function<void(Board&)> add_devices = [](Board& /*board*/) {};
};

}  // namespace macirq::hw
