#include <gmock/gmock.h>

#include "hw/kernel/pin_driver.h"
#include "hw/kernel/wire.h"
#include "tests/support/isolation.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;

/// A driver that is 5 µs ahead of the kernel pulls a wire low, and a follower notes what it hears.
struct Followed : sc_core::sc_module {
  struct Call {
    Time at;
    Time kernel;
    bool level;
  };

  explicit Followed(const sc_core::sc_module_name& name, hw::Direct its = hw::Direct::always)
      : sc_module(name), when(its) {
    in.bind(wire);
    out.bind(wire);
    sc_core::sc_spawn([this] {
      hw::wait_until(10us);
      driver.set(false, 15us);
    });
  }
  void end_of_elaboration() override {
    const auto note = [this](Time at) { calls.push_back({at, hw::kernel_time(), in.read()}); };
    if (when == hw::Direct::always) return hw::follow(note, in);
    hw::on_event("note", hw::follow_ahead(in, note), hw::AtStart::run,
                 [note] { note(hw::kernel_time()); });
  }

  hw::Direct when;
  hw::Wire wire{"wire"};
  sc_core::sc_in<bool> in{"in"};
  sc_core::sc_out<bool> out{"out"};
  hw::PinDriver<bool> driver{out};
  std::vector<Call> calls;
};

TEST(Net, CallsItsFollowerAheadOfTheKernelUnlessSomeoneElseWaitsOnIt) {
  in_worker([] {
    Followed alone("alone");
    Followed watched("watched");
    Time fell{};
    sc_core::sc_spawn([&] {
      hw::wait_until(1us);
      sc_core::wait(watched.wire.negedge_event());
      fell = hw::kernel_time();
    });
    sc_core::sc_start(hw::to_kernel(1ms));
    EXPECT_THAT(alone.calls, ElementsAre(FieldsAre(0us, 0us, true), FieldsAre(15us, 10us, false)));
    EXPECT_THAT(watched.calls,
                ElementsAre(FieldsAre(0us, 0us, true), FieldsAre(15us, 15us, false)));
    EXPECT_EQ(fell, 15us);
  });
}

TEST(Net, ShowsNoPulseOfNoLengthToAFollowerOfEdges) {
  in_worker([] {
    Followed edges("edges", hw::Direct::ahead_of_kernel);
    sc_core::sc_spawn([&] {
      hw::wait_until(2us);
      edges.wire.write(false);
      edges.wire.write(true);
    });
    sc_core::sc_start(hw::to_kernel(1ms));
    EXPECT_THAT(edges.calls, ElementsAre(FieldsAre(0us, 0us, true), FieldsAre(15us, 10us, false)));
  });
}

TEST(Net, TakesNoShortCutInAModuleThatIsKeptInTheKernel) {
  in_worker([] {
    Followed kept("kept");
    hw::keep_nets_in_kernel(kept);
    sc_core::sc_start(hw::to_kernel(1ms));
    EXPECT_THAT(kept.calls, ElementsAre(FieldsAre(0us, 0us, true), FieldsAre(15us, 15us, false)));
  });
}

}  // namespace
}  // namespace macirq::test
