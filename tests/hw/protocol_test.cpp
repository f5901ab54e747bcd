// The TLM-2.0 base protocol, for every target and router.
#include <gmock/gmock.h>
#include <tlm_utils/simple_initiator_socket.h>

#include "hw/bus/memory.h"
#include "hw/bus/router.h"
#include "hw/cpu/speed_switch.h"
#include "hw/io/scc.h"
#include "hw/io/sound_chip.h"
#include "hw/irq/autovector.h"
#include "hw/nubus/general_card.h"
#include "hw/nubus/nubus.h"
#include "hw/via/via.h"
#include "hw/video/mdc824.h"
#include "hw/video/rbv.h"
#include "hw/video/se30_video.h"
#include "hw/video/toby.h"
#include "models/chips/via6522.h"
#include "tb/settings/load.h"
#include "tests/support/isolation.h"

namespace macirq::test {
namespace {

using namespace tlm;
using Data = std::vector<std::uint8_t>;

struct Tag : tlm_extension<Tag> {
  tlm_extension_base* clone() const override { return new Tag; }
  void copy_from(const tlm_extension_base& /*other*/) override {}
};

/// A transaction, with an extension that no model knows.
struct Transfer : tlm_generic_payload {
  Transfer(tlm_command command, std::uint64_t address, Data bytes = Data(4, 0xEE))
      : data(std::move(bytes)) {
    hw::prepare(*this, nil, data.data(), static_cast<std::uint32_t>(data.size()), false);
    set_command(command);
    set_address(address);
    set_extension(new Tag);
  }
  Data data;
};
const Data untouched(4, 0xEE);

/// An initiator in front of one target or router, which has something from `first` to `end`.
struct Port : tlm_utils::simple_initiator_socket<Port> {
  Port(const char* name, tlm_target_socket<>& target, std::uint64_t from, std::uint64_t size)
      : simple_initiator_socket(name), first(from), end(from + size) {
    register_invalidate_direct_mem_ptr(this, &Port::invalidate);
    bind(target);
  }
  void invalidate(sc_dt::uint64 from, sc_dt::uint64 to) { invalidated = {from, to}; }

  /// Leaves in `ended` the time at which the transaction was over.
  tlm_response_status send(Transfer& transfer, Time ahead = {}) {
    const tlm_command command = transfer.get_command();
    sc_core::sc_time delay = hw::to_kernel(ahead);
    (*this)->b_transport(transfer, delay);
    ended = hw::kernel_time() + hw::from_kernel(delay);
    EXPECT_EQ(transfer.get_command(), command);
    EXPECT_EQ(transfer.get_data_ptr(), transfer.data.data());
    EXPECT_EQ(transfer.get_data_length(), transfer.data.size());
    return transfer.get_response_status();
  }
  tlm_response_status send(Transfer&& transfer, Time ahead = {}) { return send(transfer, ahead); }
  unsigned debug(Transfer&& transfer) { return (*this)->transport_dbg(transfer); }
  Data peek(std::uint64_t address, std::size_t size = 4) {
    Transfer transfer(TLM_READ_COMMAND, address, Data(size));
    transfer.data.resize((*this)->transport_dbg(transfer));
    return transfer.data;
  }
  bool direct(std::uint64_t address, tlm_dmi& dmi) {
    Transfer transfer(TLM_READ_COMMAND, address);
    return (*this)->get_direct_mem_ptr(transfer, dmi);
  }

  std::uint64_t first;
  std::uint64_t end;
  Time ended{};
  std::pair<std::uint64_t, std::uint64_t> invalidated;
};

constexpr Hertz ten_mhz{10'000'000};
constexpr std::uint32_t slot_size = 0x1000'0000;
constexpr hw::MemoryConfig memory(std::uint32_t size, bool writable = true) {
  return {Bytes{size}, writable, ten_mhz, 4_clk, 4};
}

/// One of everything. The router shows the middle of a memory, at $1000 and again at $11000.
struct Bench : sc_core::sc_module {
  explicit Bench(const sc_core::sc_module_name& name) : sc_module(name) {
    router.map(behind_router.socket, {Address{0x1000}, 0x100, 0x1'0000, Address{0x200}});
    nubus.plug(Slot{0xA}, behind_nubus.socket, 1_clk);
    for (auto& line : nubus.nmrq_n) line.bind(idle_n);
    nubus.slot_lines.bind(slot_lines);
    nubus.any_slot_n.bind(any_slot_n);
    nubus.status_lines.bind(nubus_status);
    toby.nmrq_n.bind(toby_n);
    card.nmrq_n.bind(card_n);
    fetches.set(FetchPattern::compact(4));
    mdc824.nmrq_n.bind(mdc824_n);
    se30.nmrq_n.bind(se30_n);
    se30.control_lines.bind(idle_lines);
    rbv.slot_lines.bind(idle_lines);
    rbv.sound_irq_n.bind(sound_n);
    rbv.video_n.bind(rbv_video_n);
    rbv.irq_n.bind(rbv_n);
    for (auto& line : scc.dcd_n) line.bind(idle_n);
    scc.irq_n.bind(scc_n);
    sound.irq_n.bind(sound_n);
    speed.full_speed.bind(full_speed);
  }

  EventStream events;
  hw::Memory ram{"ram", memory(0x100)};
  hw::Memory rom{"rom", memory(0x100, false)};
  hw::Via via{"via", std::make_unique<Via6522>(), Hertz{1'000'000}, 500ns};
  hw::Toby toby{"toby", events};
  hw::GeneralCard card{"card", {"card", Slot{0xB}, 10us, 10us}, Seed{1}, events};
  hw::Autovector autovector{"autovector", [](Time start) { return start + 300ns; }};
  hw::Router router{"router", 5us};
  EventStream unheard;
  hw::NuBus nubus{"nubus", {ten_mhz, 50ns}, unheard};
  hw::Memory behind_router{"behind_router", memory(0x400)};
  hw::Memory behind_nubus{"behind_nubus", memory(0x100)};
  VideoFetches fetches{ten_mhz};
  hw::Memory shared_ram{"shared_ram", {Bytes{0x100}, true, ten_mhz, 4_clk, 4, {&fetches}}};
  hw::Mdc824 mdc824{"mdc824", {}, events};
  hw::Se30Video se30{"se30", ten_mhz, 4_clk, events};
  hw::Rbv rbv{"rbv", tb::stock_machine(model_named("iici")), fetches, events};
  hw::Scc scc{"scc", 2200ns, events};
  hw::SoundChip sound{"sound", Clock(ten_mhz), events};
  hw::SpeedSwitch speed{"speed"};

  hw::ViaWires via_wires{"via_wires", via};
  hw::Wire idle_n{"idle_n"}, any_slot_n{"any_slot_n"}, toby_n{"toby_n"}, card_n{"card_n"};
  hw::Lines slot_lines{"slot_lines"}, nubus_status{"nubus_status"}, idle_lines{"idle_lines"};
  hw::Wire mdc824_n{"mdc824_n"}, se30_n{"se30_n"}, rbv_video_n{"rbv_video_n"}, rbv_n{"rbv_n"};
  hw::Wire scc_n{"scc_n"}, sound_n{"sound_n"}, full_speed{"full_speed"};

  Port to_ram{"to_ram", ram.socket, 0, 0x100};
  Port to_rom{"to_rom", rom.socket, 0, 0x100};
  Port to_via{"to_via", via.socket, 0, 0x2000};
  Port to_toby{"to_toby", toby.socket, 0, slot_size};
  Port to_card{"to_card", card.socket, 0, slot_size};
  Port to_autovector{"to_autovector", autovector.socket, 0, std::uint64_t{1} << 32};
  Port to_router{"to_router", router.socket, 0x1000, 0x100};
  Port to_nubus{"to_nubus", nubus.socket, 0xFA00'0000, 0x100};
  Port to_shared_ram{"to_shared_ram", shared_ram.socket, 0, 0x100};
  Port to_mdc824{"to_mdc824", mdc824.socket, 0, slot_size};
  Port to_se30{"to_se30", se30.socket, 0, slot_size};
  Port to_rbv{"to_rbv", rbv.socket, 0, 0x2000};
  Port to_scc{"to_scc", scc.socket, 0, 8};
  Port to_sound{"to_sound", sound.socket, 0, 0x1000};
  Port to_speed{"to_speed", speed.socket, 0, hw::SpeedSwitch::window};
};

void on_bench(const std::function<void(Bench&)>& program) {
  in_worker([&] {
    Bench bench("bench");
    bool returned = false;
    sc_core::sc_spawn([&] {
      program(bench);
      returned = true;
    });
    sc_core::sc_start(hw::to_kernel(10ms));
    EXPECT_TRUE(returned);
  });
}

void on_every_port(const std::function<void(Bench&, Port&)>& rule) {
  on_bench([&](Bench& b) {
    for (Port* port : {&b.to_ram, &b.to_rom, &b.to_via, &b.to_toby, &b.to_card, &b.to_autovector,
                       &b.to_router, &b.to_nubus, &b.to_shared_ram, &b.to_mdc824, &b.to_se30,
                       &b.to_rbv, &b.to_scc, &b.to_sound, &b.to_speed}) {
      SCOPED_TRACE(port->basename());
      rule(b, *port);
    }
  });
}

TEST(BaseProtocol, AGoodTransactionIsAnsweredNoEarlierThanItsDelaySays) {
  on_every_port([](Bench&, Port& port) {
    for (const tlm_command command : {TLM_READ_COMMAND, TLM_WRITE_COMMAND, TLM_IGNORE_COMMAND}) {
      for (const std::uint64_t address : {port.first, port.end - 4}) {
        const Time start = hw::kernel_time() + 20us;
        EXPECT_EQ(port.send({command, address}, 20us), TLM_OK_RESPONSE);
        EXPECT_TRUE(port.ended >= start && port.ended < start + 2us);
        hw::wait_until(port.ended);
      }
    }
  });
}

TEST(BaseProtocol, BoundsCoverTheLastByteAndDoNotOverflow) {
  on_every_port([](Bench&, Port& port) {
    const Data before = port.peek(port.end - 3, 3);
    for (const std::uint64_t address : {port.end - 3, port.end, ~std::uint64_t{1}}) {
      EXPECT_EQ(port.send({TLM_WRITE_COMMAND, address}), TLM_ADDRESS_ERROR_RESPONSE) << address;
    }
    EXPECT_EQ(port.peek(port.end - 3, 3), before);
  });
}

TEST(BaseProtocol, AnAddressAbove32BitsIsNoAliasOfALowerOne) {
  on_every_port([](Bench&, Port& port) {
    for (const std::uint64_t address : {port.first, port.first << 4 & 0xFFFF'FFFF}) {
      const std::uint64_t high = address | std::uint64_t{1} << 32;
      EXPECT_EQ(port.send({TLM_READ_COMMAND, high}), TLM_ADDRESS_ERROR_RESPONSE);
      EXPECT_EQ(port.peek(high), Data{});
    }
  });
}

TEST(BaseProtocol, ByteEnablesAndStreamingAreRefusedAndMoveNothing) {
  on_every_port([](Bench&, Port& port) {
    const Data before = port.peek(port.first);
    for (const tlm_command command : {TLM_READ_COMMAND, TLM_WRITE_COMMAND}) {
      Data enables = {0xFF, 0x00};
      Transfer masked(command, port.first);
      masked.set_byte_enable_ptr(enables.data());
      masked.set_byte_enable_length(2);
      EXPECT_EQ(port.send(masked), TLM_BYTE_ENABLE_ERROR_RESPONSE);
      Transfer streamed(command, port.first);
      streamed.set_streaming_width(2);
      EXPECT_EQ(port.send(streamed), TLM_BURST_ERROR_RESPONSE);
      EXPECT_EQ(masked.data, untouched);
      EXPECT_EQ(streamed.data, untouched);
    }
    EXPECT_EQ(port.peek(port.first), before);
  });
}

TEST(BaseProtocol, TheIgnoreCommandTouchesNothing) {
  on_every_port([](Bench& bench, Port& port) {
    const Data before = port.peek(port.first);
    Transfer ignored(TLM_IGNORE_COMMAND, port.first);
    EXPECT_EQ(port.send(ignored), TLM_OK_RESPONSE);
    EXPECT_EQ(ignored.data, untouched);
    EXPECT_EQ(port.debug({TLM_IGNORE_COMMAND, port.first}), 0);
    EXPECT_EQ(port.peek(port.first), before);
    EXPECT_EQ(port.send({TLM_IGNORE_COMMAND, port.end}), TLM_ADDRESS_ERROR_RESPONSE);
    hw::wait_until(port.ended);
    EXPECT_EQ(bench.nubus_status.read(), 0xFF);
  });
}

TEST(DebugTransport, TakesNoTimeAndReturnsTheBytesThatItMoved) {
  on_every_port([](Bench& bench, Port& port) {
    const bool has_contents = &port != &bench.to_autovector;
    const auto deltas = sc_core::sc_delta_count();
    EXPECT_EQ(port.debug({TLM_READ_COMMAND, port.first}), has_contents ? 4 : 0);
    EXPECT_EQ(port.debug({TLM_READ_COMMAND, port.end - 3}), has_contents ? 3 : 0);
    EXPECT_EQ(port.debug({TLM_READ_COMMAND, port.end}), 0);
    EXPECT_EQ(sc_core::sc_delta_count(), deltas);
    EXPECT_EQ(hw::kernel_time(), Time{});
  });
}

TEST(DebugTransport, LoadsEveryMemoryRomIncluded) {
  on_bench([](Bench& b) {
    const Data bytes = {1, 2, 3, 4};
    for (Port* port : {&b.to_ram, &b.to_rom, &b.to_toby, &b.to_router, &b.to_nubus,
                       &b.to_shared_ram, &b.to_mdc824, &b.to_se30}) {
      EXPECT_EQ(port->debug({TLM_WRITE_COMMAND, port->first + 8, bytes}), 4) << port->basename();
      Transfer read(TLM_READ_COMMAND, port->first + 8);
      port->send(read);
      EXPECT_EQ(read.data, bytes) << port->basename();
    }
  });
}

TEST(DebugTransport, ClearsNoFlagAndNoRequest) {
  on_bench([](Bench& b) {
    constexpr std::uint32_t t2_low = 0x1000, t2_high = 0x1200, flags = 0x1A00;
    b.card.start({});
    b.to_via.send({TLM_WRITE_COMMAND, t2_low, {3}});
    b.to_via.send({TLM_WRITE_COMMAND, t2_high, {0}}, 2us);
    hw::wait_until(15us);
    EXPECT_EQ(b.to_via.peek(t2_low, 1).size(), 1);
    EXPECT_EQ(b.to_via.debug({TLM_WRITE_COMMAND, flags, {0x7F}}), 0);
    EXPECT_EQ(b.to_card.debug({TLM_WRITE_COMMAND, 4}), 0);
    EXPECT_EQ(b.to_toby.debug({TLM_WRITE_COMMAND, 0xA'0000}), 0);
    EXPECT_EQ(b.to_via.peek(flags, 1), Data{0x20});
    EXPECT_EQ(b.to_card.peek(0, 1), Data{1});
    b.to_via.send({TLM_READ_COMMAND, t2_low, {0}});
    EXPECT_EQ(b.to_via.peek(flags, 1), Data{0}) << "a real read does";
  });
}

TEST(DebugTransport, TakesNoByteFromTheSccAndNoRequestFromTheSoundChip) {
  on_bench([](Bench& b) {
    constexpr std::uint32_t a_data = 6, sound_mode = 0x801, sound_status = 0x804;
    b.scc.receive(0x5A);
    b.to_sound.send({TLM_WRITE_COMMAND, 0, Data(600)});
    b.to_sound.send({TLM_WRITE_COMMAND, sound_mode, {1}});
    hw::wait_until(5ms);  // 111 samples
    for (int look = 0; look < 2; ++look) {
      EXPECT_EQ(b.to_scc.peek(a_data, 1), Data{0x5A});
      EXPECT_EQ(b.to_sound.peek(sound_status, 1).at(0) & 1, 1);
    }
    b.to_sound.send({TLM_READ_COMMAND, sound_status, {0}});
    EXPECT_EQ(b.to_sound.peek(sound_status, 1).at(0) & 1, 0) << "a real read does";
  });
}

TEST(Dmi, IsGrantedForPlainMemoryWithOneLatencyOnly) {
  on_every_port([](Bench& b, Port& port) {
    const bool plain = &port == &b.to_ram || &port == &b.to_rom || &port == &b.to_router;
    Transfer read(TLM_READ_COMMAND, port.first);
    port.send(read);
    const bool vram = &port == &b.to_toby || &port == &b.to_mdc824;  // at the card, not on NuBus
    EXPECT_EQ(read.is_dmi_allowed(), plain || vram || &port == &b.to_shared_ram);
    tlm_dmi dmi;
    EXPECT_EQ(port.direct(port.first, dmi), plain || vram);
    tlm_dmi beyond;
    EXPECT_FALSE(port.direct(port.end, beyond));
    EXPECT_TRUE(beyond.get_start_address() <= port.end && port.end <= beyond.get_end_address());
    if (!plain) return;
    EXPECT_EQ(dmi.get_start_address(), port.first);
    EXPECT_EQ(dmi.get_end_address(), port.end - 1);
    EXPECT_TRUE(dmi.is_read_allowed());
    EXPECT_EQ(dmi.is_write_allowed(), &port != &b.to_rom);
    EXPECT_EQ(hw::from_kernel(dmi.get_read_latency()), 100ns) << "four clocks for four bytes";
    EXPECT_EQ(hw::from_kernel(dmi.get_write_latency()), 100ns);
    port.debug({TLM_WRITE_COMMAND, port.first + 5, {0x5A}});
    EXPECT_EQ(dmi.get_dmi_ptr()[5], 0x5A);
  });
}

TEST(Router, TranslatesDmiIntoTheMirrorThatWasAskedFor) {
  on_bench([](Bench& b) {
    b.to_router.send({TLM_WRITE_COMMAND, 0x1010, {0x5A}});
    tlm_dmi dmi;
    ASSERT_TRUE(b.to_router.direct(0x1'1080, dmi));
    EXPECT_EQ(dmi.get_start_address(), 0x1'1000);
    EXPECT_EQ(dmi.get_end_address(), 0x1'10FF);
    EXPECT_EQ(dmi.get_dmi_ptr()[0x10], 0x5A);
  });
}

TEST(Router, TranslatesAndClipsAnInvalidationAndCoversEveryMirror) {
  on_bench([](Bench& b) {
    b.behind_router.socket->invalidate_direct_mem_ptr(0x210, 0x21F);
    EXPECT_THAT(b.to_router.invalidated, testing::Pair(0x1010, 0x1'101F));
    b.behind_router.socket->invalidate_direct_mem_ptr(0, ~sc_dt::uint64{0});
    EXPECT_THAT(b.to_router.invalidated, testing::Pair(0x1000, 0x1'10FF));
  });
}

TEST(Router, AddsNoTimeButItsTimeOut) {
  on_bench([](Bench& b) {
    b.to_router.send({TLM_READ_COMMAND, 0x1000}, 1us);
    EXPECT_EQ(b.to_router.ended, 1us + 400ns);
    b.to_router.send({TLM_READ_COMMAND, 0x0FFF}, 1us);
    EXPECT_EQ(b.to_router.ended, 1us + 5us);
  });
}

// The bridge ends at 50 ns. Start cycle at 100, a wait state, the card's 400 ns, the acknowledge.
TEST(NuBus, ACardMayAddTimeOfItsOwnAndItsErrorShowsOnTheStatusLines) {
  on_bench([](Bench& b) {
    b.to_nubus.send({TLM_READ_COMMAND, 0xFA00'0000});
    EXPECT_EQ(b.to_nubus.ended, 100ns + 200ns + 400ns + 100ns);
    EXPECT_EQ(b.to_nubus.send({TLM_READ_COMMAND, 0xFA00'0100}, 1us), TLM_ADDRESS_ERROR_RESPONSE);
    EXPECT_EQ(b.to_nubus.ended, 1100ns + 300ns);
    hw::wait_until(b.to_nubus.ended);
    EXPECT_EQ(b.nubus_status.read() & 0x30, 0x20) << "/TM1 low, /TM0 high";
  });
}

TEST(Card, ARequestWinsOverAClearAtTheSameInstant) {
  for (const Time offset : {Time{-1}, Time{0}, Time{1}}) {
    on_bench([=](Bench& b) {
      b.card.start({});
      b.to_card.send({TLM_WRITE_COMMAND, 4}, 20us + offset);  // across the second request
      hw::wait_until(25us);
      EXPECT_EQ(b.card_n.read(), offset > Time{0}) << offset.count();
    });
  }
}

}  // namespace
}  // namespace macirq::test
