// The Device Manager, by Apple's offsets and result codes.
#include <gmock/gmock.h>

#include "sw/abi/app_toolbox.h"
#include "sw/memory/heap.h"
#include "sw/processes/application.h"
#include "tests/sw/guest.h"

namespace macirq::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// A driver in unit 20. A Control call with csCode 100 is left unfinished, and any other ends at
// once with its code negated.
class TestDriver {
 public:
  static constexpr std::int16_t number = ~20;

  explicit TestDriver(Mac& mac, std::uint16_t flags = 0x4D00) : mac_(mac), cpu_(mac.cpu) {
    const auto ending_with = [this](const char* name, const std::int16_t& result) {
      return new_routine(mac_, [this, name, &result] {
        mac_.log.emplace_back(name);
        cpu_.regs.d[0] = to_bits(result);
      });
    };
    const Address others = cpu_.define("driver", Role::service, [this] { return serve(); });
    std::vector<std::uint8_t> image = sw::driver_code(flags, ending_with("open", open_result),
                                                      others, ending_with("close", close_result));
    // Its name takes the place of nothing, so the routines move up.
    image.insert(image.begin() + 18, {3, '.', 'M', 'y'});
    for (std::size_t at = 9; at < 18; at += 2) image[at] += 4;
    image[3] = 2;  // ticks between periodic calls
    const Address handle = sw::AppToolbox(cpu_).new_handle(static_cast<Bytes>(image.size()));
    cpu_.poke(cpu_.peek(pointer_at(handle)), image);
    EXPECT_EQ(trap(0xA03D, handle, to_bits(number)), 0);
    unit = cpu_.peek(pointer_at(cpu_.peek(pointer_at(cpu_.peek(pointer_at(Address{0x11C})) + 80))));
  }

  int trap(std::uint16_t word, Address a0, std::uint32_t d0 = 0) const {
    return raw(sw::AppToolbox(cpu_).with(TrapWord{word}, a0, d0));
  }

  Address block(int code = 0, const Code& completion = {}) const {
    const Address made = mac_.os.allocate(Bytes{52});
    cpu_.poke(word_at(made + 24), number);
    cpu_.poke(word_at(made + 26), static_cast<std::int16_t>(code));
    if (completion) cpu_.poke(pointer_at(made + 12), new_routine(mac_, completion));
    return made;
  }

  int open(const std::string& name = ".my") const {
    const Address made = block();
    cpu_.poke(word_at(made + 24), 0);
    cpu_.poke(pointer_at(made + 18), mac_.os.allocate(Bytes{32}));
    sw::poke_string(cpu_, cpu_.peek(pointer_at(made + 18)), name);
    const int result = trap(0xA000, made);
    EXPECT_TRUE(result != 0 || cpu_.peek(word_at(made + 24)) == number);
    return result;
  }

  void finish(std::int16_t result) const {
    cpu_.regs.a[1] = unit;
    cpu_.regs.d[0] = to_bits(result);
    cpu_.call(cpu_.peek(pointer_at(Address{0x8FC})));
  }

  int result_in(Address block) const { return cpu_.peek(word_at(block + 16)); }
  bool is_active() const { return (cpu_.peek(word_at(unit + 4)) & 0x80) != 0; }
  Code logging(const std::string& name) const {
    return [this, name] {
      EXPECT_EQ(result_in(cpu_.regs.a[0]), from_bits<std::int16_t>(cpu_.regs.d[0]));
      mac_.log.push_back(name + " " + std::to_string(result_in(cpu_.regs.a[0])));
    };
  }

  Address unit{};
  std::int16_t open_result = 0;
  std::int16_t close_result = 0;
  std::int16_t kill_result = 0;

 private:
  Exit serve() {
    EXPECT_EQ(sw::stripped(cpu_.regs.a[1]), sw::stripped(unit));
    const Address request = cpu_.regs.a[0];
    const int word = cpu_.peek(word_at(request + 6));
    const int code = cpu_.peek(word_at(request + 26));
    const bool is_read = (word & 0xFF) == 2;
    mac_.log.push_back(is_read ? "read at " + std::to_string(raw(cpu_.peek(pointer_at(unit + 16))))
                               : "call " + std::to_string(code));
    cpu_.regs.d[0] = to_bits(code == 1 ? kill_result : code == 100 || is_read ? 0 : -code);
    if (code == 1 || code == 100 || (word & 0x200) != 0) return Exit::rts();
    return Exit::jump(cpu_.peek(pointer_at(Address{0x8FC})));
  }

  Mac& mac_;
  Processor& cpu_;
};

TEST(DeviceManager, OpensByNameOnceAndClosesUnlessTheDriverRefuses) {
  for (const char* toml : {"", "machine = 'plus'", "os.addressing = 32"}) {
    on_mac(toml, [](Mac& mac) {
      TestDriver driver(mac);
      EXPECT_EQ(driver.trap(0xA004, driver.block(7)), -28);
      EXPECT_EQ(driver.open(".Other"), -43);
      driver.open_result = -23;
      EXPECT_EQ(driver.open(), -23);
      driver.open_result = 0;
      EXPECT_EQ(driver.open(), 0);
      EXPECT_EQ(driver.open(), 0);
      EXPECT_EQ(driver.trap(0xA03E, nil, to_bits(TestDriver::number)), -25);
      driver.close_result = -24;
      EXPECT_EQ(driver.trap(0xA001, driver.block()), -24);
      EXPECT_EQ(driver.trap(0xA004, driver.block(7)), -7);
      driver.close_result = 0;
      EXPECT_EQ(driver.trap(0xA001, driver.block()), 0);
      EXPECT_EQ(driver.trap(0xA001, driver.block()), -28);
      EXPECT_EQ(driver.trap(0xA03E, nil, to_bits(TestDriver::number)), 0);
      EXPECT_EQ(driver.trap(0xA404, driver.block(7)), -22);
      EXPECT_THAT(mac.log, ElementsAre("open", "open", "close", "call 7", "close"));
    });
  }
}

TEST(DeviceManager, RefusesABadUnitAndAKindOfCallThatTheDriverLacks) {
  on_mac([](Mac& mac) {
    const TestDriver driver(mac, 0x4100);
    driver.open();
    EXPECT_EQ(driver.trap(0xA003, driver.block()), -20);
    EXPECT_EQ(driver.trap(0xA004, driver.block(7)), -17);
    EXPECT_EQ(driver.trap(0xA006, driver.block()), -17);
    EXPECT_EQ(driver.trap(0xA005, driver.block(7)), -18);
    const Address own = driver.block(1);
    EXPECT_EQ(driver.trap(0xA005, own), 0);
    EXPECT_EQ(mac.cpu.peek(pointer_at(mac.cpu.peek(pointer_at(own + 28)))), driver.unit);
    // A number that is not negative is a file's, and no file is open.
    for (const auto& [number, error] : {std::pair{0, -51}, {5, -51}, {-200, -21}}) {
      mac.cpu.poke(word_at(own + 24), static_cast<std::int16_t>(number));
      EXPECT_EQ(driver.trap(0xA002, own), error);
      EXPECT_EQ(driver.result_in(own), error);
    }
  });
}

TEST(DeviceManager, QueuesRequestsInOrderAndLetsAnImmediateOnePass) {
  on_mac([](Mac& mac) {
    const TestDriver driver(mac);
    driver.open();
    const Address slow = driver.block(100, driver.logging("slow"));
    EXPECT_EQ(driver.trap(0xA404, slow), 0);
    EXPECT_EQ(driver.trap(0xA405, driver.block(8, driver.logging("second"))), 0);
    EXPECT_EQ(driver.trap(0xA204, driver.block(9, driver.logging("never"))), -9);
    EXPECT_EQ(driver.result_in(slow), 1);
    EXPECT_TRUE(driver.is_active());
    at_level_4(mac, [&] { driver.finish(-36); });
    EXPECT_FALSE(driver.is_active());
    EXPECT_THAT(mac.log,
                ElementsAre("open", "call 100", "call 9", "slow -36", "call 8", "second -8"));
  });
}

TEST(DeviceManager, ASynchronousCallAndCloseWaitForTheInterruptThatEndsTheWork) {
  on_mac([](Mac& mac) {
    const TestDriver driver(mac);
    driver.open();
    const auto finish_in_3_ticks = [&] {
      mac.toolbox.v_install(vbl_record(mac, 3, [&] { driver.finish(-5); }));
    };
    const std::uint32_t began = mac.toolbox.tick_count();
    finish_in_3_ticks();
    EXPECT_EQ(driver.trap(0xA004, driver.block(100, driver.logging("never"))), -5);
    EXPECT_EQ(mac.toolbox.tick_count() - began, 3);
    finish_in_3_ticks();
    driver.trap(0xA404, driver.block(100, driver.logging("done")));
    EXPECT_EQ(driver.trap(0xA001, driver.block()), 0);
    EXPECT_THAT(mac.log, ElementsAre("open", "call 100", "call 100", "done -5", "close"));
  });
}

TEST(DeviceManager, KillIoAbortsEveryRequestIfTheDriverAgrees) {
  on_mac([](Mac& mac) {
    TestDriver driver(mac);
    driver.open();
    driver.trap(0xA404, driver.block(100, driver.logging("first")));
    driver.trap(0xA404, driver.block(8, driver.logging("second")));
    driver.kill_result = -17;
    EXPECT_EQ(driver.trap(0xA006, driver.block()), -17);
    EXPECT_TRUE(driver.is_active());
    driver.kill_result = 0;
    EXPECT_EQ(driver.trap(0xA006, driver.block()), 0);
    EXPECT_EQ(driver.trap(0xA004, driver.block(9)), -9);
    EXPECT_THAT(mac.log, ElementsAre("open", "call 100", "call 1", "call 1", "first -27",
                                     "second -27", "call 9"));
  });
}

TEST(DeviceManager, ALongQueueDrainsWithNoNesting) {
  on_mac([](Mac& mac) {
    const TestDriver driver(mac);
    driver.open();
    driver.trap(0xA404, driver.block(100));
    Address last = nil;
    for (int n = 0; n < 300; ++n) driver.trap(0xA404, last = driver.block(7));
    driver.finish(0);
    EXPECT_EQ(driver.result_in(last), -7);
  });
}

TEST(DeviceManager, SetsATransfersPlaceAndMovesItsBytes) {
  on_mac([](Mac& mac) {
    const TestDriver driver(mac);
    driver.open();
    const Address buffer = mac.os.allocate(Bytes{4});
    for (const auto& [mode, offset] :
         {std::pair<std::int16_t, unsigned>{1, 512}, {3, 20}, {0, 99}}) {
      const Address read = driver.block();
      mac.cpu.poke(word_at(read + 44), mode);
      mac.cpu.poke(pointer_at(read + 46), Address{offset});
      driver.trap(0xA002, read);
    }
    EXPECT_THAT(mac.log, ElementsAre("open", "read at 512", "read at 532", "read at 532"));
    const Address read = driver.block(100);
    mac.cpu.poke(pointer_at(read + 32), buffer);
    mac.cpu.poke(pointer_at(read + 36), Address{2});
    driver.trap(0xA402, read);
    for (const std::uint32_t answer : {0x0041U, 0x8042U}) {
      mac.cpu.regs.a[1] = driver.unit;
      mac.cpu.regs.d[0] = answer & 0xFF;
      mac.cpu.call(mac.cpu.peek(pointer_at(Address{0x8F8})));
      EXPECT_EQ(mac.cpu.regs.d[0], answer);
    }
    EXPECT_EQ(mac.cpu.peek(word_at(buffer)), 0x4142);
  });
}

TEST(DeviceManager, GivesPeriodicTimeAtSystemTaskAndWaitNextEventAfterItsDelay) {
  for (const bool waits : {false, true}) {
    on_mac([waits](Mac& mac) {
      const TestDriver driver(mac, 0x6400);
      driver.open();
      const Address event = mac.os.allocate(Bytes{16});
      pass_ticks(mac, 2);
      for (int tick = 0; tick < 10; ++tick) {
        waits ? void(sw::AppToolbox(mac.cpu).wait_next_event(event, 0))
              : mac.cpu.trap(TrapWord{0xA9B4});
        pass_ticks(mac, 1);
      }
      EXPECT_EQ(std::count(mac.log.begin(), mac.log.end(), "call 65"), 5);
    });
  }
}

TEST(DeviceManager, TheRulesKnowCompletionRoutinesAndSynchronousCalls) {
  on_mac([](Mac& mac) {
    static std::vector<std::string> broken;  // the listener outlives this code
    mac.events.on<Violation>(
        [](const Violation& one) { broken.push_back(one.rule + ": " + one.detail); });
    const TestDriver driver(mac);
    driver.open();
    const Address queued = driver.block(7);
    const Address other = driver.block(7);
    at_level_4(mac, [&] {
      driver.trap(0xA404, queued);
      driver.trap(0xA204, other);
    });
    driver.trap(0xA404, driver.block(7, [&] { driver.trap(0xA404, queued); }));
    EXPECT_THAT(broken, testing::IsEmpty());
    at_level_4(mac, [&] { driver.trap(0xA005, queued); });
    driver.trap(0xA404, driver.block(7, [&] { sw::AppToolbox(mac.cpu).new_ptr(Bytes{4}); }));
    driver.trap(0xA404, driver.block(7, [&] { ++mac.cpu.regs.d[5]; }));
    EXPECT_THAT(broken, ElementsAre(HasSubstr("synchronous_call: a synchronous Status"),
                                    HasSubstr("unsafe_call: NewPtr"),
                                    HasSubstr("registers: a completion routine")));
  });
}

// The way of the book's listing: the main GDevice, its driver's number, and that driver's DCE.
TEST(GraphicsDevices, LeadToEachScreensSlotAndPixels) {
  on_mac(
      "video = { slot = 0xD, depth = 4 }\n[[monitor]]\nname = 'other'\nslot = 0xA", [](Mac& mac) {
        const auto follow = [&](Address at) { return sw::stripped(mac.cpu.peek(pointer_at(at))); };
        sw::AppToolbox toolbox(mac.cpu);
        auto handle = toolbox.function<Address>(TrapWord{0xAA2A});
        EXPECT_EQ(handle, follow(Address{0x8A4}));
        EXPECT_EQ(handle, toolbox.function<Address>(TrapWord{0xAA29}));
        const Address pixels = follow(follow(follow(handle) + 22));
        EXPECT_EQ(mac.cpu.peek(pointer_at(pixels)), Address{0xFDD0'0020});
        EXPECT_EQ(mac.cpu.peek(word_at(pixels + 32)), 4);
        for (const int slot : {0xD, 0xA}) {
          const int unit = ~mac.cpu.peek(word_at(follow(handle)));
          EXPECT_GE(unit, 48);
          EXPECT_EQ(mac.cpu.peek(byte_at(follow(follow(follow(Address{0x11C}) + 4 * unit)) + 40)),
                    slot);
          handle = toolbox.function<Address>(TrapWord{0xAA2B}, handle);
        }
        EXPECT_EQ(handle, nil);
      });
}

}  // namespace
}  // namespace macirq::test
