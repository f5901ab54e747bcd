#include "tests/sw/guest.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// An empty queue, and three elements whose links hold rubbish.
struct Parts {
  explicit Parts(Mac& mac)
      : queue(mac.os.allocate(Bytes{10})),
        a(deferred_record(mac, {})),
        b(deferred_record(mac, {})),
        c(deferred_record(mac, {})) {}

  Address queue, a, b, c;
};

TEST(Queues, EnqueueAddsAtTheTail) {
  on_mac([](Mac& mac) {
    const auto [queue, a, b, c] = Parts(mac);
    for (const Address element : {b, c, a}) mac.toolbox.enqueue(element, queue);
    EXPECT_THAT(elements_of(mac, queue), ElementsAre(b, c, a));
  });
}

TEST(Queues, DequeueTakesElementsOutInAnyOrder) {
  on_mac([](Mac& mac) {
    const auto [queue, a, b, c] = Parts(mac);
    std::vector<Address> order{a, b, c};
    do {
      std::vector<Address> left{a, b, c};
      for (const Address element : left) mac.toolbox.enqueue(element, queue);
      for (const Address element : order) {
        EXPECT_EQ(raw(mac.toolbox.dequeue(element, queue)), no_err);
        left.erase(std::find(left.begin(), left.end(), element));
        ASSERT_EQ(elements_of(mac, queue), left);
      }
    } while (std::next_permutation(order.begin(), order.end()));
  });
}

TEST(Queues, DequeueOfAnAbsentElementGivesQErrAndChangesNothing) {
  on_mac([](Mac& mac) {
    const auto [queue, a, b, c] = Parts(mac);
    EXPECT_EQ(raw(mac.toolbox.dequeue(c, queue)), q_err);
    EXPECT_THAT(elements_of(mac, queue), IsEmpty());
    for (const Address element : {a, b}) mac.toolbox.enqueue(element, queue);
    EXPECT_EQ(raw(mac.toolbox.dequeue(c, queue)), q_err);
    EXPECT_THAT(elements_of(mac, queue), ElementsAre(a, b));
  });
}

TEST(Queues, EnqueueAndDequeueKeepTheMaskAndEveryRegisterButD0AndA0) {
  on_mac([](Mac& mac) {
    const Parts parts(mac);
    mac.cpu.set_mask(Level{3});
    for (const TrapWord word : {TrapWord{0xA96F}, TrapWord{0xA96E}}) {
      mark_registers(mac);
      mac.cpu.regs.a[0] = parts.a;
      mac.cpu.regs.a[1] = parts.queue;
      const Registers before = mac.cpu.regs;
      mac.cpu.trap(word);
      EXPECT_THAT(changed_registers(mac, before), testing::AnyOf("", "D0", "A0", "D0 A0"));
      EXPECT_EQ(current_mask(mac), 3);
    }
  });
}

TEST(Queues, AnInterruptMayEnqueueAtAnyClockOfAnotherChange) {
  on_mac([](Mac& mac) {
    silence_machine(mac);
    const Parts parts(mac);
    const auto change = [&] {
      mac.toolbox.enqueue(parts.a, parts.queue);
      mac.toolbox.dequeue(parts.a, parts.queue);
    };
    handle_level_4(mac, [&] { mac.toolbox.enqueue(parts.b, parts.queue); });
    const Clocks start = mac.cpu.clocks();
    change();
    const Clocks length = mac.cpu.clocks() - start;

    for (Clocks delay{}; delay < length; delay += 1_clk) {
      mac.board.stimulus.hold(mac.board.scc_irq_n, false, mac.cpu.clocks() + delay);
      change();
      mac.work(10us);
      ASSERT_THAT(elements_of(mac, parts.queue), ElementsAre(parts.b)) << raw(delay);
      mac.toolbox.dequeue(parts.b, parts.queue);
    }
  });
}

}  // namespace
}  // namespace macirq::test
