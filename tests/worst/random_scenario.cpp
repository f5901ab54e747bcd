#include "tests/worst/random_scenario.h"

#include <fmt/format.h>

#include "models/machine/model.h"

namespace macirq::test {
namespace {

class LoadWriter {
 public:
  explicit LoadWriter(Seed seed)
      : random_(seed, "load"),
        model_(model_named(one_of({"plus", "se", "macii", "macii", "iicx", "se30", "iici"}))) {}

  std::string write() {
    add_machine();
    has_app_ = is_system_7_ && chance(8);
    for (int n = !model_.has_slots() ? 0 : pick(0, 2); n > 0; --n) add_card(n);
    for (int n = chance(2) ? 0 : pick(1, 2); n > 0; --n) add_timer(n);
    for (int n = chance(2) ? 0 : pick(1, 2); n > 0; --n) add_vbl_task(n);
    for (int n = chance(2) ? 0 : pick(1, 2); n > 0; --n) add_mask(n);
    if (has_app_) {
      toml_ +=
          "[[app]]\nname = 'front'\nsleep = 600\nwork = '300us'\n[[app]]\nname = "
          "'back'\nbackground = true\n";
      set("sleep", pick(0, 3));
      time("work", 100, 8000);
    }
    return toml_;
  }

 private:
  int pick(int low, int high) { return static_cast<int>(random_.between(low, high)); }
  bool chance(int one_in) { return pick(1, one_in) == 1; }
  std::string one_of(const std::vector<std::string>& choices) {
    return choices[static_cast<std::size_t>(pick(0, static_cast<int>(choices.size()) - 1))];
  }

  template <class T>
  void set(const char* key, const T& value) {
    toml_ += fmt::format("{} = {}\n", key, value);
  }
  void word(const char* key, const std::string& value) { set(key, "'" + value + "'"); }
  int time(const char* key, int low_us, int high_us) {
    const int span = pick(low_us, high_us);
    word(key, fmt::format("{}us", span));
    return span;
  }
  void work(const char* key, int most_us) {
    chance(4) ? word(key, fmt::format("{}clk", pick(0, 5 * most_us))) : void(time(key, 0, most_us));
  }
  void maybe_wakes() {
    if (has_app_ && chance(3)) word("wakes", "front");
  }

  void add_machine() {
    word("machine", std::string(model_.name));
    set("seed", pick(0, 1000));
    is_system_7_ = !chance(6);
    if (!is_system_7_) word("os.version", "6.0.3");
    if (chance(5)) word("cpu.clock", one_of({"20MHz", "25MHz", "40MHz"}));
    if (chance(6)) set("cost.scale", one_of({"0.5", "1.5"}));
    set("mouse.moving", !chance(4));
    if ((is_system_7_ || model_.rom.has_deferred_tasks) && chance(4)) set("cursor.deferred", true);
    if (chance(3)) set("serial.baud", one_of({"2400", "9600", "19200", "31250"}));
    if (!model_.has_slots()) return;
    if (chance(5)) set("sound.playing", true);
    if (model_.id == ModelId::macii && chance(4)) {
      word("video.card", "mdc824");
      set("video.depth", one_of({"1", "8", "16", "32"}));
    } else if (model_.video != VideoHardware::se30) {
      set("video.depth", one_of({"1", "2", "4", "8"}));
    }
  }

  void add_card(int number) {
    toml_ += fmt::format("[[card]]\nname = 'card {}'\n", number);
    const int period = chance(3) ? pick(1, 8) * 1000 : pick(700, 8000);  // round ones lock in phase
    word("period", fmt::format("{}us", period));
    if (chance(2)) time("jitter", 0, period / 4);
    const int burst = chance(6) ? pick(2, 4) : 1;
    if (burst > 1) {
      set("burst", burst);
      time("burst_gap", 0, period / 8);
    }
    if (chance(4)) set("queue", pick(2, 8));
    set("priority", pick(0, 2));
    work("handler", period / 12 / burst);
    if (chance(2)) work("deferred", period / 6 / burst);
    maybe_wakes();
  }

  void add_timer(int number) {
    toml_ += fmt::format("[[timer]]\nname = 'timer {}'\n", number);
    const int period = time("period", model_.cpu == CpuType::m68000 ? 4000 : 1500, 20'000);
    set("extended", is_system_7_ && chance(2));
    if (chance(4)) time("jitter", 0, period / 4);
    work("work", period / 20);
    maybe_wakes();
  }

  void add_vbl_task(int number) {
    toml_ += fmt::format("[[vbl]]\nname = 'task {}'\n", number);
    if (model_.has_slots() && chance(2))
      set("slot", int{raw(model_.video_slot.value_or(Slot::first))});
    if (chance(3)) set("every", pick(2, 10));
    if (has_app_ && chance(3)) word("app", "front");
    work("work", 1500);
  }

  void add_mask(int number) {
    toml_ += fmt::format("[[mask]]\nname = 'mask {}'\n", number);
    set("level", pick(1, 7));
    const int length = chance(5) ? time("length", 5000, 25'000) : time("length", 50, 3000);
    time("start", 0, 10'000);
    const int period = time("period", std::max(length * 8, 10'000), 300'000);
    if (chance(4)) time("jitter", 0, period / 4);
  }

  Random random_;
  const Model& model_;
  bool is_system_7_ = true;
  bool has_app_ = false;
  std::string toml_;
};

}  // namespace

std::string random_load(Seed seed) { return LoadWriter(seed).write(); }

}  // namespace macirq::test
