#include "tests/rules/rig.h"

namespace macirq::test::rig {
namespace {

using Words = std::vector<std::uint32_t>;

constexpr std::uint32_t segment_size = 4000;

// Entries 1 and 2 are in segment 2, and entry 3 in segment 3. Each routine is 6 bytes long.
struct Segmented {
  Mac& mac;
  sw::AppToolbox apps{mac.cpu};

  Address entry(int index) const { return mac.cpu.regs.a[5] + (32 + 8 * index + 2); }
  void enter(int index) const { mac.cpu.call(entry(index)); }
  void unload(int index) { apps.procedure(unload_seg, entry(index)); }
  Address handle(std::int16_t number) { return apps.get_resource(sw::os_type("CODE"), number); }
  int state(Address of) const { return mac.cpu.peek(byte_at(of)) & 0xC0; }
  Words words(int index) const {
    Words all;
    for (int n = -2; n < 6; n += 2)
      all.push_back(mac.cpu.peek(Cell<std::uint16_t>{entry(index) + n}));
    return all;
  }
  Words loaded(std::int16_t number, std::uint32_t offset) {
    const std::uint32_t target = raw(block_of(mac, handle(number))) + 4 + offset;
    return {static_cast<std::uint32_t>(number), 0x4EF9, target >> 16, target & 0xFFFF};
  }
};

Words unloaded(std::uint32_t number, std::uint32_t offset) {
  return {offset, 0x3F3C, number, 0xA9F0};
}

void with_segments(const std::function<void(Segmented&, Mac&)>& main, const char* toml = "") {
  on_mac(toml, [&](Mac& mac) {
    mac.events.on<Note>([&mac](const Note& note) { mac.log.push_back(note.kind); });
    mac.events.on<Violation>([&mac](const Violation& one) { mac.log.push_back(one.detail); });
    const auto routine = [&](const char* name) { return new_routine(mac, noting(mac, name)); };
    Editor editor;
    editor.segments = {{{routine("a"), routine("b")}, Bytes{segment_size}}, {{routine("c")}}};
    Segmented app{mac};
    run_editor(
        mac, [&] { main(app, mac); }, editor);
  });
}

TEST(SegmentManager, ACallLoadsOneSegmentAndChangesAllItsEntries) {
  for (const char* toml : {"", "machine = 'plus'"}) {
    const auto main = [](Segmented& app, Mac& mac) {
      EXPECT_EQ(app.words(0), app.loaded(1, 0));
      EXPECT_EQ(app.words(1), unloaded(2, 0));
      EXPECT_EQ(app.words(2), unloaded(2, 6));
      app.enter(2);
      EXPECT_EQ(app.words(1), app.loaded(2, 0));
      EXPECT_EQ(app.words(2), app.loaded(2, 6));
      EXPECT_EQ(app.words(3), unloaded(3, 0));
      EXPECT_EQ(app.state(app.handle(2)), 0x80);
      app.enter(1);
      EXPECT_THAT(mac.log, testing::ElementsAre("b", "a"));
    };
    with_segments(main, toml);
  }
}

TEST(SegmentManager, LoadingLeavesTheCallersRegistersAndStackAlone) {
  with_segments([](Segmented& app, Mac& mac) {
    const Address entry = app.entry(1);
    const Registers own = mac.cpu.regs;
    const Registers marked = mark_registers(mac);
    mac.cpu.call(entry);
    EXPECT_EQ(changed_registers(mac, marked), "");
    mac.cpu.regs = own;
  });
}

TEST(SegmentManager, UnloadingRestoresTheEntriesAndOnlyUnlocksTheBlock) {
  with_segments([](Segmented& app, Mac& mac) {
    app.enter(1);
    app.enter(3);
    const Address handle = app.handle(2);
    const Address place = block_of(mac, handle);
    app.unload(2);
    EXPECT_EQ(app.words(1), unloaded(2, 0));
    EXPECT_EQ(app.words(2), unloaded(2, 6));
    EXPECT_EQ(app.words(3), app.loaded(3, 0));
    EXPECT_EQ(app.state(handle), 0x40);
    EXPECT_EQ(block_of(mac, handle), place);
  });
}

TEST(SegmentManager, UnloadingDoesNothingToAnUnloadedSegmentOrTheMainOne) {
  with_segments([](Segmented& app, Mac& mac) {
    const std::uint32_t free = free_bytes(mac);
    app.unload(2);
    app.unload(0);
    EXPECT_EQ(free_bytes(mac), free);
    EXPECT_EQ(app.words(2), unloaded(2, 6));
    EXPECT_EQ(app.words(0), app.loaded(1, 0));
    EXPECT_EQ(app.state(app.handle(1)), 0x80);
  });
}

TEST(SegmentManager, APurgedSegmentIsLoadedAgainWhereThereIsRoom) {
  with_segments([](Segmented& app, Mac& mac) {
    app.enter(1);
    const Address handle = app.handle(2);
    const Address place = block_of(mac, handle);
    squeeze_heap(mac);
    EXPECT_EQ(block_of(mac, handle), place);
    app.unload(1);
    squeeze_heap(mac);
    EXPECT_EQ(block_of(mac, handle), nil);
    app.enter(3);
    app.enter(2);
    EXPECT_LT(block_of(mac, handle), place);
    EXPECT_EQ(app.words(2), app.loaded(2, 6));
    EXPECT_THAT(mac.log, testing::ElementsAre("a", "c", "b"));
  });
}

TEST(SegmentManager, ASegmentGoesHighUnlessSegHiEnableIsZeroOrItIsLocked) {
  with_segments([](Segmented& app, Mac& mac) {
    const Cell<std::uint8_t> seg_hi_enable{Address{0xBB2}};
    const Address handle = app.handle(2);
    const Address low = block_of(mac, handle);
    call(mac, h_lock, handle);
    app.enter(1);
    EXPECT_EQ(block_of(mac, handle), low);
    app.unload(1);
    const std::uint8_t at_first = mac.cpu.modify(seg_hi_enable, [](int) { return 0; });
    app.enter(1);
    EXPECT_EQ(block_of(mac, handle), low);
    app.unload(1);
    mac.cpu.poke(seg_hi_enable, at_first);
    app.enter(1);
    EXPECT_EQ(block_of(mac, handle) + segment_size, heap_end(mac));
  });
}

TEST(SegmentManager, LoadTrapStopsInTheDebuggerBeforeANewSegmentRuns) {
  with_segments([](Segmented& app, Mac& mac) {
    app.enter(3);
    mac.cpu.poke(byte_at(Address{0x12D}), 1);
    app.enter(1);
    app.enter(2);
    EXPECT_THAT(mac.log, testing::ElementsAre("c", "debugger", "a", "b"));
  });
}

TEST(SegmentManager, ASegmentThatDoesNotFitIsSystemError15) {
  on_mac([](Mac& mac) {
    mac.events.on<Violation>([&mac](const Violation& one) { mac.log.push_back(one.detail); });
    sw::Application app = application(
        mac, "editor", [&mac] { mac.cpu.call(sw::AppToolbox(mac.cpu).jump_table_entry(1)); });
    app.segments.push_back({{new_routine(mac, noting(mac, "ran"))}, app.preferred});
    launch(mac, sw::file_of(app));
    sw::run_processes(mac.os, mac.cpu.clocks() + 100'000_clk);
    EXPECT_THAT(mac.log, testing::ElementsAre(testing::HasSubstr("error 15")));
  });
}

}  // namespace
}  // namespace macirq::test::rig
