// Runs a test's code as an application.
#pragma once

#include "sw/abi/app_toolbox.h"
#include "sw/processes/application.h"
#include "sw/processes/scheduler.h"
#include "tests/sw/guest.h"

namespace macirq::test::rig {

constexpr Cell<std::uint32_t> long_at(Address address) { return {address}; }

/// An application whose first segment holds `main` alone.
inline sw::Application application(Mac& mac, const std::string& name, Code main) {
  return {name, {{{mac.os.subroutine(name, Role::foreground, std::move(main))}}}};
}

inline void launch(Mac& mac, const sw::File& file) {
  mac.disk.files.push_back(file);
  const Address spec = mac.os.allocate(Bytes{70});
  const Address block = mac.os.allocate(Bytes{44});
  sw::poke_string(mac.cpu, spec + 6, file.name);
  mac.cpu.poke(word_at(block + 6), 0x4C43);
  mac.cpu.poke(word_at(block + 14), 0x4000);
  mac.cpu.poke(pointer_at(block + 16), spec);
  EXPECT_EQ(raw(sw::AppToolbox(mac.cpu).with(TrapWord{0xA9F2}, block)), no_err);
}

struct Editor {
  Bytes partition{128 << 10};
  std::vector<sw::Application::Segment> segments{};  ///< from 2 on
  std::vector<sw::Resource> resources{};
};

/// Runs `main` as the application "editor", which must get to its end.
inline void run_editor(Mac& mac, const Code& main, const Editor& editor = {}) {
  bool ended = false;
  sw::Application app = application(mac, "editor", [&] {
    main();
    ended = true;
  });
  app.preferred = app.minimum = editor.partition;
  app.segments.insert(app.segments.end(), editor.segments.begin(), editor.segments.end());
  sw::File file = sw::file_of(app);
  file.resources.insert(file.resources.end(), editor.resources.begin(), editor.resources.end());
  launch(mac, file);
  for (int turn = 0; turn < 20 && !ended; ++turn)
    sw::run_processes(mac.os, mac.cpu.clocks() + 100'000_clk);
  EXPECT_TRUE(ended) << "the application did not get to its end";
}

/// The same on a machine of its own, where no rule may be broken.
inline void as_editor(const Program& main, const Editor& editor = {}, std::string_view toml = "") {
  on_mac(
      "duration = '100s'\n" + std::string(toml),
      [&](Mac& mac) {
        run_editor(
            mac, [&] { main(mac); }, editor);
      },
      [](Mac& mac) {
        mac.events.on<Violation>([](const Violation& broken) { ADD_FAILURE() << broken.detail; });
      });
}

/// Executes an OS trap, and gives the whole of D0.
inline std::int32_t call(Mac& mac, std::uint16_t word, Address a0 = nil, std::uint32_t d0 = 0) {
  sw::AppToolbox(mac.cpu).with(TrapWord{word}, a0, d0);
  return from_bits<std::int32_t>(mac.cpu.regs.d[0]);
}

/// The same for one that gives a result code in D0's low word.
inline int status(Mac& mac, std::uint16_t word, Address a0 = nil, std::uint32_t d0 = 0) {
  return static_cast<std::int16_t>(call(mac, word, a0, d0));
}

inline Address handle_of_size(Mac& mac, std::uint32_t size) {
  return sw::AppToolbox(mac.cpu).new_handle(Bytes{size});
}

/// Where a handle's block is, without the flags.
inline Address block_of(Mac& mac, Address handle) {
  return Address{mac.cpu.peek(long_at(handle)) & 0xFF'FFFF};
}

inline Address heap_end(Mac& mac) { return mac.cpu.peek(pointer_at(Address{0x114})); }
inline Address own_zone(Mac& mac) { return mac.cpu.peek(pointer_at(Address{0x2AA})); }
inline std::uint32_t free_bytes(Mac& mac) { return mac.cpu.peek(long_at(own_zone(mac) + 12)); }

/// Asks for more than there is, which purges whatever can be.
inline void squeeze_heap(Mac& mac) { EXPECT_EQ(handle_of_size(mac, 0x70'0000), nil); }

constexpr std::uint16_t new_ptr = 0xA11E;
constexpr std::uint16_t new_handle = 0xA122;
constexpr std::uint16_t dispose_ptr = 0xA01F;
constexpr std::uint16_t dispose_handle = 0xA023;
constexpr std::uint16_t h_lock = 0xA029;
constexpr std::uint16_t h_unlock = 0xA02A;
constexpr std::uint16_t move_h_hi = 0xA064;
constexpr std::uint16_t h_purge = 0xA049;
constexpr std::uint16_t h_no_purge = 0xA04A;
constexpr std::uint16_t h_get_state = 0xA069;
constexpr std::uint16_t h_set_state = 0xA06A;
constexpr std::uint16_t get_ptr_size = 0xA021;
constexpr std::uint16_t get_handle_size = 0xA025;
constexpr std::uint16_t post_event = 0xA02F;
constexpr TrapWord unload_seg{0xA9F1};

}  // namespace macirq::test::rig
