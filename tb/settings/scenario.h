#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "hw/board/parts.h"
#include "models/machine/machine.h"
#include "sw/drivers/card.h"
#include "sw/kernel/rule.h"
#include "tb/programs/image.h"
#include "tb/settings/capture.h"
#include "tb/settings/rtl_source.h"
#include "tb/text/quantities.h"

namespace macirq::api {
class Guest;
struct Additions;
struct Card;
}  // namespace macirq::api

namespace macirq::tb {

/// C++ of the user's, which runs before a task's `work`. It may be empty.
using UsersCode = std::function<void(api::Guest&)>;

/// The keys that describe a card with no ROM as a screen.
struct ScreenKeys {
  std::optional<Point> size;
  std::optional<std::uint32_t> base;
  std::optional<int> row_bytes;
  std::vector<Depth> depths;
  std::vector<sw::CardAccess> select;  ///< one for each depth

  bool are_given() const { return size || base || row_bytes || !depths.empty() || !select.empty(); }
};

/// What a trial start of the machine has shown of a card.
struct CardSurvey {
  bool has_rom = false;      ///< sound or not
  bool has_code = false;     ///< from its ROM, that has run
  bool has_handler = false;  ///< in 68k code, or else the machine did not start
  bool has_drivers = false;  ///< in its ROM, that are open
  bool is_display = false;
  bool asks = false;  ///< unprompted; only `validate` and a screen wait to see
  std::optional<Nanoseconds> period;
  std::optional<Nanoseconds> start_up;  ///< how long that took, if it ended
  std::string scrambled_rom;            ///< what it shows, if that looks like one

  template <class Archive, class Self>
  static void fields(Archive& archive, Self& self) {
    archive("has_rom", self.has_rom);
    archive("has_code", self.has_code);
    archive("has_handler", self.has_handler);
    archive("has_drivers", self.has_drivers);
    archive("is_display", self.is_display);
    archive("asks", self.asks);
    archive("period", self.period);
    archive("start_up", self.start_up);
    archive("scrambled_rom", self.scrambled_rom);
  }
};

/// [[card]]: a card that interrupts, and its driver.
struct CardLoad : CardConfig {
  Work handler;
  std::optional<Work> deferred;
  std::optional<Time> deadline;
  std::optional<Time> complete_by;
  std::filesystem::path capture;  ///< that `replay` was read from
  CaptureHints capture_hints;
  std::uint8_t priority = 0;

  std::optional<std::string> wakes;    ///< an application
  std::optional<std::string> program;  ///< that is its driver, in the stock one's place

  RtlSource rtl;
  const api::Card* custom = nullptr;
  std::filesystem::path rom_file;  ///< that `rom` was read from
  bool hides_rom = false;          ///< the OS is not to look for one in its RTL
  ScreenKeys screen;
  CardSurvey survey;
  std::vector<sw::CardAccess> setup;
  std::optional<sw::CardTest> asking;
  std::vector<sw::CardAccess> clear;
  std::vector<sw::CardAccess> disable;

  /// Otherwise `period` is only what the user says to expect, and 0 if they do not.
  bool is_general() const { return !rtl.is_set() && custom == nullptr; }
  bool may_have_rom() const { return rom != nullptr || (!rtl.files.empty() && !hides_rom); }
};

/// [[vbl]]: a VBL task that sets its count again.
struct VblLoad {
  std::string name;
  std::optional<Slot> slot;
  std::int16_t every = 1;
  std::int16_t phase = 0;
  Work work;
  std::optional<Time> deadline;
  UsersCode code{};
  std::optional<std::string> app{};  ///< that installs it, and has it in its partition
  std::optional<std::string> wakes{};
  bool persistent = false;
  std::optional<Time> complete_by{};
};

/// [[timer]]: a Time Manager task that works, and then primes itself again.
struct TimerLoad {
  std::string name;
  Time period{};
  bool extended = false;
  Work work;
  std::optional<Time> deadline;
  UsersCode code{};
  std::optional<std::string> app{};
  std::optional<std::string> wakes{};
  std::optional<Time> complete_by{};
  std::optional<Time> start{};  ///< when it is first due, if not after one period
  Time jitter{};
  std::vector<Time> lateness{};
};

/// [[app]]: an application with an event loop.
struct AppLoad {
  std::string name;
  Bytes partition{512 << 10};
  std::uint32_t sleep = 6;  ///< ticks
  Work work;
  bool background = false;
  Time launch{};
  std::optional<Time> quit;
  std::optional<Time> deadline;  ///< for being woken
};

/// [[program]]: the user's 68k code.
struct ProgramLoad {
  enum class Kind : std::uint8_t { init, application };

  std::string name;
  std::filesystem::path file;
  std::optional<Kind> kind;  ///< once it is loaded, that of the file if none was given
  ProgramImage image;
};

/// [[monitor]]: a further screen, on a card of its own.
struct MonitorLoad : VideoConfig {
  MonitorLoad() {
    hardware = VideoHardware::mdc824;
    wait_states = 3_clk;
  }
};

/// The settings of one of the system's devices; see sources.h.
struct DeviceLoad {
  Hertz rate{};
  std::optional<Time> start;
  Work work;  ///< for each interrupt
  std::optional<Time> deadline;

  bool is_on() const { return rate > Hertz{}; }
};

/// [[budget]]: limits that a source must keep, or the run fails.
struct Budget {
  std::string name;  ///< of the source
  std::optional<Time> max{};
  std::optional<Time> p99{};
  std::optional<Time> response{};
  std::optional<std::int64_t> lost{};
  std::optional<std::int64_t> late{};
};

/// [[waiver]]: checks of `validate` whose failure is known, and is to fail nothing.
struct Waiver {
  std::string name;  ///< of a check, or a glob
  std::string reason{};
};

/// [[mask]]: foreground code that raises the mask.
struct MaskLoad {
  std::string name;
  Level level{};
  Time start{};
  Work length;
  std::optional<Time> period;
  Time jitter{};
  std::vector<Time> lateness{};
};

/// A value as results and `show` give it; the first alternative means "not set".
using Echo = std::variant<std::monostate, bool, std::int64_t, std::string>;

/// One resolved setting, and what it rests on.
struct Setting {
  std::string key;
  Echo value;
  Origin origin = Origin::chosen;
  std::string source = "default";  ///< a reference, or the Place where the user set it
};

/// How something repeats that keeps to a clock.
struct Rhythm {
  std::string clock;  ///< the name of what sets it, such as a card for its deferred task
  Time period;
  Time jitter{};
};

/// A source of requests that a scenario has.
struct Source {
  std::string name;
  Level level;  ///< that it waits for the mask to fall below; none for a task in a queue
  std::optional<Time> deadline{};
  std::optional<Time> complete_by{};
  std::optional<Rhythm> rhythm{};
  bool defers = false;  ///< whether its work goes on in any deferred task that it installs
};

/// Everything that one run depends on.
struct Scenario {
  explicit Scenario(const Model& model);

  Machine machine;  ///< without its cards and monitors, which hardware() adds
  Time duration = 2s;
  Time longest_start_up = 600s;  ///< it takes milliseconds, but for the slowest hardware
  OsVersion os_version = OsVersion::v7_0;
  Addressing addressing = Addressing::bits24;
  std::uint32_t first_ticks = 0;
  Time tick_phase{};
  Factor cost_scale = Factor::one;  ///< the machine's costs have it in them
  bool defer_cursor = false;
  std::map<std::string, DeviceLoad> devices;
  std::vector<CardLoad> cards;
  std::vector<VblLoad> vbls;
  std::vector<TimerLoad> timers;
  std::vector<MaskLoad> masks;
  std::vector<MonitorLoad> monitors;
  std::vector<AppLoad> apps;
  std::vector<ProgramLoad> programs;
  std::vector<Budget> budgets;
  std::vector<Waiver> waivers;
  std::optional<Time> restart_at;
  std::optional<Time> shut_down_at;
  sw::RuleSwitches rules = sw::all_rules;
  RtlSource rtl_encoder;
  RtlSource rtl_via1;
  RtlSource rtl_via2;
  RtlSource rtl_rbv;
  std::vector<Setting> settings;   ///< all of the above, as they were when loaded
  std::vector<std::string> files;  ///< that they were read from
  bool stock_figures = true;       ///< whether none of the built-in machine's was changed

  hw::Parts parts;  ///< the C++ models, until with_rtl or a test puts others in their place
  bool has_its_rtl = false;
  bool is_surveyed = false;
  bool is_rehearsal = false;  ///< so its designs' files are not kept
  bool has_chosen_depth = false;
  std::vector<Slot> unheard_slots;  ///< that the RBV's RTL has no input for
  bool paints_desktop = true;       ///< it takes no simulated time, so a search does without

  Machine hardware() const;
  /// From one tick to the next.
  Time tick_period() const;
  /// The Plus's answers four times a second, even if nobody types.
  bool has_keyboard_at_work() const;
  /// A time by the OS's clock, which is the VIA's, as it really passes.
  Time by_via_clock(Time time) const;
  /// How long some work takes, with no wait states and no interrupts; a day at most.
  Time roughly(const Work& work) const;
  /// The card whose requests run a VBL task, or null.
  const CardLoad* card_of(const VblLoad& task) const;
  /// Otherwise the screen whose retrace does, or null for the tick.
  const VideoConfig* screen_of(const VblLoad& task) const;

  /// Whether any program runs, or may come from a card's ROM.
  bool has_68k_code() const;
  /// Those of programs are known only once they have run.
  std::vector<Source> sources() const;
  /// `name` with what is built in of it, as "Tick" or ".Deferred", in lower case, unless a user
  /// chose that very name.
  std::string source_meant_by(const std::string& name) const;
  /// The names of the [[app]]s and of the programs that are applications.
  std::vector<std::string> applications() const;
  /// Whether a card or the built-in video is in that slot.
  bool occupies(Slot slot) const;
  bool can_interrupt(Slot slot) const;
  /// Leaves the machine with nothing to do, and with its main screen, or with the stock video card
  /// in the place of one of the user's.
  void remove_loads();
  /// After that, puts back one card of `whole`, with its program: as the screen if it was that and
  /// `as_screen`, and otherwise beside the stock one.
  void fit(const CardLoad& card, const Scenario& whole, bool as_screen);
  /// Changes what results say of a key.
  void restate(const std::string& key, const Echo& value, const std::string& why);

  /// Whether Apple timed nothing like this: they timed the cursor at 1 and 8 bits, on what is taken
  /// to be a stock Macintosh II with its own video card.
  bool is_prediction(Depth depth) const;
};

}  // namespace macirq::tb
