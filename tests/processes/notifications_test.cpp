#include "tests/processes/desk.h"

namespace macirq::test::processes {
namespace {

constexpr Address minus_one{0xFFFF'FFFF};

Address request_for(Desk& d, const std::string& alert, Address response = nil) {
  const Address request = d.os.allocate(Bytes{36});
  d.cpu.poke(word(request + 4), 8);
  d.cpu.poke(pointer(request + 24), alert.empty() ? nil : d.text(alert));
  d.cpu.poke(pointer(request + 28), response);
  return request;
}

int nm_install(Desk& d, Address request) { return d.trap(0xA05E, request); }
int nm_remove(Desk& d, Address request) { return d.trap(0xA05F, request); }

Address responding(Desk& d, const std::function<void(Address)>& code) {
  return d.os.pascal("response", 4, [&d, code] { code(d.cpu.load(pointer(d.cpu.regs.sp() + 4))); });
}

TEST(NMInstall, PresentsTheFiveActionsInOrderAndOnce) {
  on_desk([](Desk& d) {
    d.start("Front", [&] { d.loop(1); });
    const Address request =
        request_for(d, "Done", responding(d, [&](Address) { d.log.emplace_back("ran"); }));
    d.cpu.poke(word(request + 14), 1);
    d.cpu.poke(pointer(request + 16), d.box.new_handle(Bytes{32}));
    d.cpu.poke(pointer(request + 20), minus_one);
    d.start(
        "Printer",
        [&] {
          EXPECT_EQ(nm_install(d, request), no_err);
          d.loop();
        },
        usual, launch_behind);
    d.run(10);
    EXPECT_THAT(d.log, ElementsAre("mark: Printer", "icon", "sound: the system alert sound",
                                   "alert: Done", "response", "ran"));
  });
}

TEST(NMInstall, LeavesOutWhatIsNotAskedFor) {
  on_desk([](Desk& d) {
    const Address sound = request_for(d, "");
    d.cpu.poke(pointer(sound + 20), d.box.new_handle(Bytes{32}));
    nm_install(d, request_for(d, ""));
    nm_install(d, sound);
    d.run();
    EXPECT_THAT(d.log, ElementsAre("sound"));
  });
}

TEST(NMInstall, TakesAnyOtherMarkAsADeskAccessorysNumber) {
  on_desk([](Desk& d) {
    const Address request = request_for(d, "");
    d.cpu.poke(Cell<std::int16_t>{request + 14}, -13);
    nm_install(d, request);
    d.run();
    EXPECT_THAT(d.log, ElementsAre("mark: desk accessory -13"));
  });
}

TEST(NMInstall, GivesNmTypErrAndPresentsNothing) {
  on_desk([](Desk& d) {
    const Address request = request_for(d, "No");
    d.cpu.poke(word(request + 4), 7);
    EXPECT_EQ(nm_install(d, request), -299);
    d.run();
    EXPECT_THAT(d.log, IsEmpty());
  });
}

TEST(NMInstall, WorksAtInterruptTimeAndRespondsAtTaskTimeInTheFrontProcess) {
  on_desk([](Desk& d) {
    const Psn front = d.start("Front", d.sleeper());
    Answer responder;
    const Address request = request_for(d, "Ring", responding(d, [&](Address) {
                                          EXPECT_FALSE(d.cpu.at_interrupt_time());
                                          responder = d.current();
                                        }));
    d.after(5, [&] {
      EXPECT_EQ(nm_install(d, request), no_err);
      d.log.emplace_back("posted");
    });
    d.run();
    EXPECT_THAT(d.log, ElementsAre("posted", "alert: Ring", "response"));
    EXPECT_EQ(responder.second, front);
  });
}

TEST(NMInstall, HoldsRequestsFromStartUpUntilEventsBegin) {
  on_desk([](Desk& d) {
    nm_install(d, request_for(d, "One"));
    nm_install(d, request_for(d, "Two"));
    d.box.delay(10);
    EXPECT_THAT(d.log, IsEmpty());
    d.start("A", d.logger("A"));
    EXPECT_THAT(d.log, ElementsAre("alert: One", "alert: Two", "A oapp"));
  });
}

TEST(NMInstall, WaitsForABusyApplicationsNextEventCall) {
  on_desk([](Desk& d) {
    d.start("A", [&] {
      nm_install(d, request_for(d, "Late"));
      d.box.delay(5);
      d.log.emplace_back("yields");
      d.wait(0);
    });
    EXPECT_THAT(d.log, ElementsAre("yields", "alert: Late"));
  });
}

TEST(NMRemove, WithdrawsARequestBeforeItIsPresented) {
  on_desk([](Desk& d) {
    const Address request = request_for(d, "Never");
    nm_install(d, request);
    EXPECT_EQ(nm_remove(d, request), no_err);
    d.run();
    EXPECT_THAT(d.log, IsEmpty());
  });
}

TEST(NMRemove, FindsAPresentedRequestOnceAndThenGivesQErr) {
  on_desk([](Desk& d) {
    const Address request = request_for(d, "Stays");
    EXPECT_EQ(nm_remove(d, request), -1);
    nm_install(d, request);
    d.run();
    EXPECT_EQ(nm_remove(d, request), no_err);
    EXPECT_EQ(nm_remove(d, request), -1);
    EXPECT_THAT(d.log, ElementsAre("alert: Stays", "notification removed"));
  });
}

TEST(NMRemove, GivesNmTypErr) {
  on_desk([](Desk& d) {
    const Address request = request_for(d, "");
    nm_install(d, request);
    d.cpu.poke(word(request + 4), 1);
    EXPECT_EQ(nm_remove(d, request), -299);
  });
}

TEST(NMRemove, WorksAtInterruptTime) {
  on_desk([](Desk& d) {
    const Address request = request_for(d, "Never");
    nm_install(d, request);
    int result = 1;
    d.after(5, [&] { result = nm_remove(d, request); });
    d.box.delay(2);
    d.run();
    EXPECT_EQ(result, no_err);
    EXPECT_THAT(d.log, IsEmpty());
  });
}

TEST(NotificationResponse, MinusOneRemovesTheRequestWhichCanBeUsedAgain) {
  on_desk([](Desk& d) {
    const Address request = request_for(d, "Hi", minus_one);
    for (int round = 0; round < 2; ++round) {
      nm_install(d, request);
      d.run();
      EXPECT_THAT(d.take_log(), ElementsAre("alert: Hi", "response", "notification removed"));
      EXPECT_EQ(nm_remove(d, request), -1);
    }
  });
}

TEST(NotificationResponse, GetsItsRecordAndMayRemoveItAndPostAnother) {
  on_desk([](Desk& d) {
    const Address second = request_for(d, "Second");
    std::uint32_t reference = 0;
    const Address first = request_for(d, "", responding(d, [&](Address own) {
                                        reference = d.cpu.load(long_word(own + 32));
                                        EXPECT_EQ(nm_remove(d, own), no_err);
                                        EXPECT_EQ(nm_install(d, second), no_err);
                                      }));
    d.cpu.poke(long_word(first + 32), 1234);
    nm_install(d, first);
    d.run();
    EXPECT_EQ(reference, 1234U);
    EXPECT_THAT(d.log, ElementsAre("response", "notification removed", "alert: Second"));
  });
}

TEST(NotificationResponse, ThatAlwaysPostsAgainDoesNotStopTheApplication) {
  on_desk([](Desk& d) {
    int responses = 0;
    d.start("A", [&] {
      d.loop(for_ever, [&](const std::string& event) {
        if (event == "key") d.mac.log.push_back(event);
      });
    });
    nm_install(d, request_for(d, "", responding(d, [&](Address own) {
                                nm_remove(d, own);
                                nm_install(d, own);
                                ++responses;
                              })));
    d.post_key();
    d.run();
    EXPECT_GT(responses, 1);
    EXPECT_THAT(d.mac.log, ElementsAre("key"));
  });
}

}  // namespace
}  // namespace macirq::test::processes
