#include "tests/processes/desk.h"

namespace macirq::test::processes {

Desk::Desk(Mac& machine) : mac(machine), cpu(machine.cpu), os(machine.os), box(machine.cpu) {
  mac.events.on<Note>([this](const Note& note) {
    log.push_back(note.text.empty() ? note.kind : note.kind + ": " + note.text);
  });
  mac.events.on<Violation>([this](const Violation& violation) {
    broken.push_back(violation.rule + ": " + violation.detail);
  });
}

Address Desk::routine(Code code) { return os.subroutine("test", Role::task, std::move(code)); }

Code Desk::noting(const std::string& text) {
  return [this, text] { log.push_back(text); };
}

Address Desk::code_in_heap(Code code, bool system) {
  const Address jump = block(6, system);
  cpu.poke(word(jump), 0x4EF9);
  cpu.poke(pointer(jump + 2), routine(std::move(code)));
  return jump;
}

Address Desk::block(std::uint32_t size, bool system) {
  return box.new_ptr(Bytes{size}, system ? 0x600 : 0x200);
}

Address Desk::text(const std::string& letters) {
  const Address place = os.allocate(Bytes{256});
  sw::poke_string(cpu, place, letters);
  return place;
}

Address Desk::spec(const std::string& name) {
  const Address place = os.allocate(Bytes{70});
  sw::poke_string(cpu, place + 6, name);
  return place;
}

sw::File& Desk::add(const std::string& name, Code main, std::uint16_t flags,
                    std::uint32_t preferred, std::uint32_t minimum) {
  const Address entry = os.subroutine(name, Role::foreground, std::move(main));
  return mac.disk.files.emplace_back(sw::file_of(
      {name, {{{entry}}}, flags, Bytes{preferred}, Bytes{minimum != 0 ? minimum : preferred}}));
}

sw::Resource Desk::driver(const std::string& name, std::int16_t id, std::uint16_t flags) {
  const Address control = routine([this, name] {
    const std::int16_t code = cpu.peek(Cell<std::int16_t>{cpu.regs.a[0] + 26});
    log.push_back(name + " control " + std::to_string(code));
  });
  return {sw::os_type("DRVR"), id,
          sw::driver_code(flags, routine(noting(name + " open")), control,
                          routine(noting(name + " close"))),
          name};
}

Launched Desk::launch(const std::string& name, std::uint16_t flags, Address parameters) {
  const sw::Local file(cpu, Bytes{70});
  const sw::Local request(cpu, Bytes{44});
  const Address at = request.address;
  sw::poke_string(cpu, file.address + 6, name);
  cpu.poke(at, std::vector<std::uint8_t>(44, 0x55));
  cpu.poke(word(at + 6), 0x4C43);
  cpu.poke(long_word(at + 8), 32);
  cpu.poke(word(at + 14), flags);
  cpu.poke(pointer(at + 16), file.address);
  cpu.poke(pointer(at + 40), parameters);
  const int result = trap(0xA9F2, at);
  EXPECT_EQ(cpu.regs.a[0], at);
  return {result,
          psn_at(at + 20),
          cpu.peek(long_word(at + 28)),
          cpu.peek(long_word(at + 32)),
          cpu.peek(long_word(at + 36)),
          cpu.peek(word(at + 12))};
}

Psn Desk::start(const std::string& name, Code main, std::uint16_t flags, std::uint16_t how) {
  add(name, std::move(main), flags);
  const Launched launched = launch(name, how);
  EXPECT_EQ(launched.result, no_err) << name;
  run();
  return launched.psn;
}

int Desk::launch_accessory(Address file, Address name) { return dispatch(0x36, file, name); }

void Desk::run(unsigned tick_count) {
  const Time span = std::chrono::microseconds(16'626) * tick_count;
  sw::run_processes(os, mac.board.cpu.clock().next_edge(cpu.time() + span));
}

void Desk::quit(Psn psn) {
  sw::ask_to_quit(os, sw::find_process(os, static_cast<sw::Serial>(psn)));
  run();
}

std::string Desk::wait(std::uint32_t sleep) {
  const sw::Local event(cpu, Bytes{16});
  const bool found = box.wait_next_event(event.address, sleep);
  const std::uint16_t what = cpu.peek(word(event.address));
  const std::uint32_t message = cpu.peek(long_word(event.address + 2));
  EXPECT_EQ(found, what != 0);
  if (what == 15 && message >> 24 == 1) return (message & 1) != 0 ? "resume" : "suspend";
  if (what != 23) return what == 0 ? "null" : what == 1 ? "click" : what == 3 ? "key" : "?";
  const std::vector<std::uint8_t> id = cpu.peek(event.address + 10, Bytes{4});
  return {id.begin(), id.end()};
}

void Desk::loop(std::uint32_t sleep, const std::function<void(const std::string&)>& on_event) {
  for (std::string event; event != "quit" && event != "click";) {
    event = wait(sleep);
    if (on_event) on_event(event);
  }
}

Code Desk::sleeper() {
  return [this] { loop(); };
}

Code Desk::logger(const std::string& name) {
  return [this, name] {
    loop(for_ever, [&](const std::string& event) { log.push_back(name + " " + event); });
  };
}

Answer Desk::ask(std::uint16_t selector, Psn psn) {
  const sw::Local number(cpu, Bytes{8});
  put_psn(number.address, psn);
  const int result = dispatch(selector, number.address);
  return {result, psn_at(number.address)};
}

Answer Desk::front() {
  const sw::Local number(cpu, Bytes{8});
  const int result = dispatch(0x39, number.address, std::int32_t{-1});
  return {result, psn_at(number.address)};
}

Address Desk::information(Psn psn, int expected, Address name, Address file) {
  const Address info = os.allocate(Bytes{68});
  cpu.poke(long_word(info), 60);
  cpu.poke(pointer(info + 4), name);
  cpu.poke(pointer(info + 56), file);
  put_psn(info + 60, psn);
  EXPECT_EQ(dispatch(0x3A, info + 60, info), expected);
  return info;
}

std::vector<Psn> Desk::processes() {
  std::vector<Psn> all;
  for (Answer one = next(no_process); one.first == no_err; one = next(one.second))
    all.push_back(one.second);
  return all;
}

Psn Desk::psn_at(Address address) {
  return Psn{cpu.peek(long_word(address))} << 32 | cpu.peek(long_word(address + 4));
}

void Desk::put_psn(Address address, Psn psn) {
  cpu.poke(long_word(address), static_cast<std::uint32_t>(psn >> 32));
  cpu.poke(long_word(address + 4), static_cast<std::uint32_t>(psn));
}

void Desk::after(std::int32_t milliseconds, Code code) {
  const Address task = os.allocate(Bytes{22});
  cpu.poke(pointer(task + 6), routine(std::move(code)));
  mac.toolbox.ins_time(task);
  mac.toolbox.prime_time(task, milliseconds);
}

std::vector<Address> Desk::queue(Address header) {
  std::vector<Address> all;
  for (Address one = cpu.peek(pointer(header + 2)); one != nil && all.size() < 100;
       one = cpu.peek(pointer(one)))
    all.push_back(one);
  return all;
}

void to_the_end(const std::string& toml, const Script& script,
                const std::function<void(Desk&, const tb::Outcome&)>& check) {
  in_worker([&] {
    const bool has_duration = toml.find("duration") != std::string::npos;
    Mac mac(scenario(has_duration ? toml : "duration = '60s'\n" + toml));
    Desk desk(mac);
    const tb::Outcome outcome = mac.run([&] { script(desk); });
    ASSERT_FALSE(outcome.crash) << outcome.crash->detail;
    check(desk, outcome);
    EXPECT_THAT(desk.broken, IsEmpty());
  });
}

void on_desk(const std::string& toml, const Script& script) {
  bool returned = false;
  to_the_end(
      toml,
      [&](Desk& desk) {
        script(desk);
        returned = true;
        desk.mac.stop();
      },
      [&](Desk& /*desk*/, const tb::Outcome& /*outcome*/) {
        EXPECT_TRUE(returned) << "the script was still running when the time was up";
      });
}

}  // namespace macirq::test::processes
