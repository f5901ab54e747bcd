// The installed devices, as another platform has them: by their one header, and plain initiators.
#include <list>

#include <gmock/gmock.h>
#include <tlm_utils/simple_target_socket.h>

#include "examples/platform/platform.h"
#include "tests/support/isolation.h"
#include "tests/support/protocol_checker.h"

namespace macirq::test {
namespace {

using sc_core::SC_MS;
using sc_core::SC_NS;
using sc_core::sc_time;
using sc_core::sc_time_stamp;
using sc_core::SC_US;
using testing::ElementsAre;
using testing::IsEmpty;
using Bytes = std::vector<std::uint8_t>;

/// Binds sockets with a checker between them. When it goes, each must have seen traffic and no
/// breach.
class Checked {
 public:
  Checked() = default;
  Checked(const Checked&) = delete;
  ~Checked() {
    for (const ProtocolChecker& checker : checkers_) {
      EXPECT_THAT(checker.breaches, IsEmpty()) << checker.name();
      EXPECT_GT(checker.transactions, 0) << checker.name();
    }
  }

  template <class From, class To>
  void operator()(From& from, To& to) {
    ProtocolChecker& checker = checkers_.emplace_back(sc_core::sc_gen_unique_name("checker"));
    from.bind(checker.upstream);
    checker.downstream.bind(to);
  }

 private:
  std::list<ProtocolChecker> checkers_;
};

struct Access : tlm::tlm_generic_payload, tlm::tlm_mm_interface {
  Access(tlm::tlm_command command, std::uint64_t address, Bytes bytes) : data(std::move(bytes)) {
    set_mm(this);
    set_command(command);
    set_address(address);
    set_data_ptr(data.data());
    set_data_length(static_cast<unsigned>(data.size()));
    set_streaming_width(get_data_length());
  }
  void free(tlm::tlm_generic_payload* /*payload*/) override { ++frees; }

  Bytes data;
  int frees = 0;
};

/// It knows nothing of macirq.
struct Initiator : sc_core::sc_module {
  Initiator(const sc_core::sc_module_name& name, const std::function<void(Initiator&)>& program)
      : sc_module(name) {
    sc_core::sc_spawn([this, program] {
      keeper.reset();
      program(*this);
      is_done = true;
    });
  }
  ~Initiator() override { EXPECT_TRUE(is_done) << name(); }

  tlm::tlm_response_status send(Access& access) {
    sc_time delay = keeper.get_local_time();
    socket->b_transport(access, delay);
    keeper.set(delay);
    if (keeper.need_sync()) keeper.sync();
    return access.get_response_status();
  }
  tlm::tlm_response_status write(std::uint64_t address, Bytes bytes) {
    Access access(tlm::TLM_WRITE_COMMAND, address, std::move(bytes));
    return send(access);
  }
  Bytes read(std::uint64_t address, std::size_t size = 1) {
    Access access(tlm::TLM_READ_COMMAND, address, Bytes(size));
    EXPECT_EQ(send(access), tlm::TLM_OK_RESPONSE);
    return access.data;
  }
  sc_time now() const { return keeper.get_current_time(); }

  tlm_utils::simple_initiator_socket<Initiator> socket{"socket"};
  tlm_utils::tlm_quantumkeeper keeper;
  bool is_done = false;
};

void set_quantum(int us) { tlm_utils::tlm_quantumkeeper::set_global_quantum({1.0 * us, SC_US}); }

constexpr std::int64_t one_mhz = 1'000'000;
enum Register : std::uint8_t {
  port_b = 0,
  direction_b = 2,
  t1_low = 4,
  t1_high = 5,
  shift = 10,
  control = 11,
  flags = 13,
  enables = 14
};

class AtAnyQuantum : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Microseconds, AtAnyQuantum, testing::Values(0, 3, 5000));

// 783,360 cycles hold 99 periods of 7,834. Frames are 15 ms, and the first blanking is at 13.7 ms.
TEST_P(AtAnyQuantum, TheExamplePlatformKeepsTheBaseProtocolAtEachSocket) {
  in_worker([] {
    set_quantum(GetParam());
    Checked checked;
    Platform platform("platform", std::ref(checked));
    sc_core::sc_start(1, sc_core::SC_SEC);
    EXPECT_EQ(platform.cpu.ticks, 99);
    EXPECT_EQ(platform.cpu.frames, 66);
  });
}

// The fourth write ends at 104 µs, and the flag comes N + 1.5 cycles later, on the next whole one.
void expect_timer_to_be_exact() {
  Checked checked;
  devices::Via6522 via("via", one_mhz, 1);
  sc_core::sc_signal<bool> irq_n("irq_n");
  via.irq_n(irq_n);
  Initiator cpu("cpu", [&](Initiator& self) {
    EXPECT_TRUE(irq_n.read());
    self.keeper.inc({100, SC_US});
    self.write(control, {0});
    self.write(enables, {0xC0});
    self.write(t1_low, {200});
    self.write(t1_high, {0});
    EXPECT_EQ(self.now(), sc_time(104, SC_US));
    sc_core::wait(irq_n.negedge_event());
    EXPECT_EQ(sc_time_stamp(), sc_time(104 + 200 + 1, SC_US));
  });
  checked(cpu.socket, via.socket);
  sc_core::sc_start(1, SC_MS);
}

TEST_P(AtAnyQuantum, AViasTimerIsExact) {
  in_worker([] {
    set_quantum(GetParam());
    expect_timer_to_be_exact();
  });
}

TEST(Devices, WorkAtAnyTimeResolution) {
  for (const sc_core::sc_time_unit unit : {sc_core::SC_FS, SC_NS}) {
    in_worker([unit] {
      sc_core::sc_set_time_resolution(1, unit);
      set_quantum(1000);
      expect_timer_to_be_exact();
    });
  }
}

// 783,360 Hz has no whole period, and an end that is rounded up lies just past an edge.
TEST(Devices, LoseNoCycleToACoarseResolution) {
  for (const int quantum : {0, 5000}) {
    in_worker([quantum] {
      sc_core::sc_set_time_resolution(1, SC_NS);
      set_quantum(quantum);
      sc_core::sc_clock other("other", 700, SC_NS);
      devices::Via6522 via("via");
      Initiator cpu("cpu", [](Initiator& self) {
        for (int n = 0; n < 1000; ++n) self.read(0);
        EXPECT_EQ(self.now(), sc_time(1'276'553, SC_NS));
      });
      cpu.socket.bind(via.socket);
      sc_core::sc_start(3, SC_MS);
    });
  }
}

// The reader is first to run, and far ahead, but its read comes later in time.
TEST_P(AtAnyQuantum, TwoInitiatorsAreServedInOrderOfTime) {
  in_worker([] {
    set_quantum(GetParam());
    Checked checked;
    devices::Via6522 via("via", one_mhz, 1);
    const auto reading_at = [](double us, std::uint8_t expected) {
      return [=](Initiator& self) {
        self.keeper.inc({us, SC_US});
        EXPECT_THAT(self.read(direction_b), ElementsAre(expected)) << us;
      };
    };
    Initiator late("late", reading_at(60, 0x5A));
    Initiator writer("writer", [](Initiator& self) {
      self.keeper.inc({40, SC_US});
      self.write(direction_b, {0x5A});
    });
    Initiator early("early", reading_at(20, 0));
    for (Initiator* one : {&late, &writer, &early}) checked(one->socket, via.socket);
    sc_core::sc_start(1, SC_MS);
  });
}

// With 3 wait states, a transaction is 5 clocks.
TEST_P(AtAnyQuantum, TwoInitiatorsInStepShareNuBusAndLoseNothing) {
  in_worker([] {
    set_quantum(GetParam());
    Checked checked;
    devices::NuBus nubus("nubus");
    devices::VideoCard card("card", devices::VideoCard::Kind::mdc824);
    sc_core::sc_signal<std::uint8_t> status("status");
    nubus.status_lines(status);
    sc_time last;
    const auto filling = [&last](std::uint8_t half) {
      return [half, &last](Initiator& self) {
        const auto place = [half](std::uint8_t n) {
          return 0xFB00'0000U + 0x1000U * half + 4U * n;
        };
        for (std::uint8_t n = 0; n < 50; ++n) self.write(place(n), {half, n, 0, 0});
        for (std::uint8_t n = 0; n < 50; ++n)
          EXPECT_THAT(self.read(place(n), 2), ElementsAre(half, n));
        last = std::max(last, self.now());
        self.keeper.inc({200, SC_US});
        EXPECT_EQ(self.write(0xFC00'0000, {0}), tlm::TLM_ADDRESS_ERROR_RESPONSE);
      };
    };
    Initiator one("one", filling(0));
    Initiator other("other", filling(1));
    checked(one.socket, nubus.socket);
    checked(other.socket, nubus.socket);
    checked(nubus.slot(0xB), card.socket);
    sc_core::sc_start(1, SC_MS);
    EXPECT_EQ(last, 200 * sc_time(500, SC_NS));
    EXPECT_EQ(status.read(), 0xDF) << "a time-out has /TM0 low";
  });
}

TEST(Devices, TwoThatAreReachedAtTheSameInstantDoNotWaitForEachOther) {
  in_worker([] {
    devices::Via6522 first("first", one_mhz, 1);
    devices::Via6522 second("second", one_mhz, 1);
    const auto program = [](Initiator& self) {
      for (int n = 0; n < 10; ++n) self.read(flags);
      EXPECT_EQ(self.now(), sc_time(10, SC_US));
    };
    Initiator one("one", program);
    Initiator other("other", program);
    one.socket.bind(first.socket);
    other.socket.bind(second.socket);
    sc_core::sc_start(1, SC_MS);
  });
}

struct SlowCard : sc_core::sc_module {
  explicit SlowCard(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_b_transport(this, &SlowCard::b_transport);
  }
  void b_transport(tlm::tlm_generic_payload& payload, sc_time& delay) {
    wait(std::exchange(delay, sc_core::SC_ZERO_TIME) + sc_time(10, SC_US));
    order.push_back(*payload.get_data_ptr());
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }
  tlm_utils::simple_target_socket<SlowCard> socket{"socket"};
  Bytes order;
};

TEST(Devices, InitiatorsTakeTurnsAtACardThatWaitsAndOneThatIsKilledGivesUpItsTurn) {
  in_worker([] {
    devices::NuBus nubus("nubus");
    SlowCard card("card");
    nubus.slot(9).bind(card.socket);
    std::list<Initiator> all;
    sc_core::sc_process_handle first;
    for (std::uint8_t number = 0; number < 5; ++number) {
      const auto program = [number, &first](Initiator& self) {
        if (number == 0) first = sc_core::sc_get_current_process_handle();
        self.is_done = number == 0;
        self.keeper.inc({1.0 * number, SC_US});
        for (int n = 0; n < 2; ++n) self.write(0xF900'0000, {number});
      };
      all.emplace_back(sc_core::sc_gen_unique_name("cpu"), program).socket.bind(nubus.socket);
    }
    sc_core::sc_spawn([&first] {
      sc_core::wait(7, SC_US);
      first.kill();
    });
    sc_core::sc_start(1, SC_MS);
    EXPECT_THAT(card.order, ElementsAre(1, 2, 3, 4, 1, 2, 3, 4));
  });
}

struct Pipelined : sc_core::sc_module {
  explicit Pipelined(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_nb_transport_bw(this, &Pipelined::nb_transport_bw);
    sc_core::sc_spawn([this] {
      send(write, tlm::BEGIN_REQ);
      wait(responded);
      send(read, tlm::BEGIN_REQ);
      wait(10, SC_US);
      send(write, tlm::END_RESP);
      wait(responded);
      send(read, tlm::END_RESP);
    });
  }
  void send(Access& access, tlm::tlm_phase phase) {
    sc_time delay;
    socket->nb_transport_fw(access, phase, delay);
  }
  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& /*payload*/,
                                     tlm::tlm_phase& /*phase*/, sc_time& /*delay*/) {
    responded.notify(sc_core::SC_ZERO_TIME);
    return tlm::TLM_ACCEPTED;
  }

  tlm_utils::simple_initiator_socket<Pipelined> socket{"socket"};
  Access write{tlm::TLM_WRITE_COMMAND, 0x400, {0xC3}};
  Access read{tlm::TLM_READ_COMMAND, 0x400, {0}};
  sc_core::sc_event responded;
};

TEST(Devices, ServeAnInitiatorThatDoesNotBlock) {
  in_worker([] {
    Checked checked;
    devices::Via6522 via("via");
    Pipelined cpu("cpu");
    checked(cpu.socket, via.socket);
    sc_core::sc_start(1, SC_MS);
    EXPECT_THAT(cpu.read.data, ElementsAre(0xC3));
    EXPECT_EQ(cpu.write.frees + cpu.read.frees, 2);
  });
}

// A plain signal refuses a second writer, so an input's edge and an access must share a process.
TEST(Devices, AViaInterruptsAtAnEdgeOfEachControlLineUntilItsFlagIsCleared) {
  in_worker([] {
    devices::Via6522 via("via", one_mhz, 1);
    sc_core::sc_vector<sc_core::sc_signal<bool>> lines("line", 4);
    sc_core::sc_signal<bool> irq_n("irq_n");
    via.ca2_in(lines[0]);
    via.ca1_in(lines[1]);
    via.cb2_in(lines[2]);
    via.cb1_in(lines[3]);
    via.irq_n(irq_n);
    Initiator cpu("cpu", [&](Initiator& self) {
      const auto set = [](sc_core::sc_signal<bool>& line, bool level) {
        line.write(level);
        sc_core::wait(10, SC_US);
      };
      for (auto& line : lines) set(line, true);
      self.write(enables, {0x9B});
      for (std::size_t n = 0; n < lines.size(); ++n) {
        self.write(flags, {0x7F});
        self.keeper.sync();
        sc_core::wait(10, SC_US);
        EXPECT_TRUE(irq_n.read()) << n;
        set(lines[n], false);
        EXPECT_FALSE(irq_n.read()) << n;
        EXPECT_THAT(self.read(flags), ElementsAre(0x80 | 1 << (n < 2 ? n : n + 1)));
      }
    });
    cpu.socket.bind(via.socket);
    sc_core::sc_start(1, SC_MS);
  });
}

TEST(Devices, AViaShiftsOutOnItsControlLines) {
  in_worker([] {
    devices::Via6522 via("via", one_mhz, 1);
    sc_core::sc_signal<bool> clock("clock");
    sc_core::sc_signal<bool> data("data");
    via.cb1_out(clock);
    via.cb2_out(data);
    Initiator cpu("cpu", [&](Initiator& self) {
      self.write(control, {0x18});  // at the rate of its own clock
      self.write(shift, {0xA6});
      unsigned byte = 0;
      for (int bit = 0; bit < 8; ++bit) {
        sc_core::wait(clock.posedge_event());
        byte = byte << 1 | (data.read() ? 1 : 0);
      }
      EXPECT_EQ(byte, 0xA6);
    });
    cpu.socket.bind(via.socket);
    sc_core::sc_start(1, SC_MS);
  });
}

TEST(Devices, RefuseWhatTheyCannotDoAndGrantOnlyVram) {
  in_worker([] {
    Checked checked;
    devices::Via6522 via("via", one_mhz, 4);
    devices::NuBus nubus("nubus");
    devices::VideoCard card("card");
    const auto grants = [](Initiator& self, std::uint64_t address, tlm::tlm_dmi dmi = {}) {
      Access access(tlm::TLM_READ_COMMAND, address, {0});
      return self.socket->get_direct_mem_ptr(access, dmi) ? std::optional(dmi) : std::nullopt;
    };
    Initiator to_via("to_via", [&](Initiator& self) {
      EXPECT_EQ(self.write(16 * 4, {0}), tlm::TLM_ADDRESS_ERROR_RESPONSE);
      EXPECT_EQ(self.write(2, {0, 0, 0, 0}), tlm::TLM_BURST_ERROR_RESPONSE);
      self.write(direction_b * 4, {0x77});
      Access peek(tlm::TLM_READ_COMMAND, direction_b * 4, {0, 0});
      EXPECT_EQ(self.socket->transport_dbg(peek), 1);
      EXPECT_THAT(peek.data, ElementsAre(0x77, 0));
      EXPECT_FALSE(grants(self, 8));
    });
    Initiator to_nubus("to_nubus", [&](Initiator& self) {
      EXPECT_EQ(self.write(0xF900'0002, {1, 2, 3, 4}), tlm::TLM_BURST_ERROR_RESPONSE);
      EXPECT_EQ(self.write(0x9000'0020, {1, 2, 3, 4}), tlm::TLM_OK_RESPONSE);
      EXPECT_FALSE(grants(self, 0xF900'0020)) << "its cycles differ in length";
    });
    Initiator to_card("to_card", [&](Initiator& self) {
      self.keeper.inc({100, SC_US});
      EXPECT_EQ(self.read(0x20, 8).at(3), 4);
      EXPECT_EQ(self.now(), sc_time(100'600, SC_NS));
      const tlm::tlm_dmi vram = grants(self, 0x20).value();
      EXPECT_EQ(vram.get_dmi_ptr()[0x21], 2);
      EXPECT_EQ(vram.get_read_latency(), sc_time(75, SC_NS));
      EXPECT_FALSE(grants(self, 0xA'0000));
    });
    checked(to_via.socket, via.socket);
    checked(to_nubus.socket, nubus.socket);
    checked(nubus.slot(9), card.socket);
    checked(to_card.socket, card.socket);
    sc_core::sc_start(1, SC_MS);
  });
}

TEST(Devices, AnEncoderShowsTheHighestOfTheLevelsThatItWasGiven) {
  in_worker([] {
    devices::Encoder encoder("encoder", {3, 5, 4, 7});
    sc_core::sc_signal<bool> via2_n("via2_n", true);
    sc_core::sc_signal<bool> scc_n("scc_n", false);
    sc_core::sc_signal<std::uint8_t> ipl_n("ipl_n");
    encoder.via2_irq_n(via2_n);
    encoder.scc_irq_n(scc_n);
    encoder.ipl_n(ipl_n);
    sc_core::sc_start(1, SC_NS);
    EXPECT_EQ(ipl_n.read(), 7 - 4);
    via2_n.write(false);
    sc_core::sc_start(1, SC_NS);
    EXPECT_EQ(ipl_n.read(), 7 - 5);
  });
}

TEST(Devices, NameAWrongArgument) {
  in_worker([] {
    devices::NuBus nubus("nubus");
    EXPECT_THAT([&] { nubus.slot(8); },
                testing::ThrowsMessage<sc_core::sc_report>(
                    testing::HasSubstr("nubus: the slot is 8, and must be from 9 to 14")));
  });
}

struct Careless : sc_core::sc_module {
  explicit Careless(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_b_transport(this, &Careless::b_transport);
  }
  void b_transport(tlm::tlm_generic_payload& payload, sc_time& delay) {
    *payload.get_data_ptr() = ++count;
    delay = sc_core::SC_ZERO_TIME;
  }
  tlm_utils::simple_target_socket<Careless> socket{"socket"};
  std::uint8_t count = 0;
};

TEST(ProtocolChecker, NotesTheBreachesOfEitherSide) {
  in_worker([] {
    Careless target("target");
    ProtocolChecker checker("checker");
    Initiator cpu("cpu", [](Initiator& self) {
      Access access(tlm::TLM_WRITE_COMMAND, 0, {0});
      access.set_streaming_width(0);
      self.keeper.inc({1, SC_US});
      self.send(access);
    });
    cpu.socket.bind(checker.upstream);
    checker.downstream.bind(target.socket);
    sc_core::sc_start(1, SC_MS);
    EXPECT_THAT(checker.breaches,
                ElementsAre("a request has a streaming width", "a target responds",
                            "a target leaves the attributes alone", "time does not go back"));
  });
}

}  // namespace
}  // namespace macirq::test
