// The calls' conventions are recalled.
#include "sw/drivers/adb_devices.h"

#include "sw/abi/app_toolbox.h"
#include "sw/drivers/keyboard.h"
#include "sw/drivers/mouse.h"
#include "sw/kernel/pascal.h"

namespace macirq::sw {
namespace {

constexpr unsigned keyboard_address = 2;
constexpr unsigned mouse_address = 3;

constexpr unsigned address_of(adb::Talk talk) { return raw(talk) >> 4U; }

// The service routine, and then its data.
Cell<Address> device_entry(unsigned address) {
  return address == mouse_address ? lowmem::adb_mouse_service : lowmem::adb_keyboard_service;
}

void take_reply(Processor& cpu, unsigned address, std::uint8_t first, std::uint8_t second) {
  if (address == mouse_address) return take_mouse_report(cpu, first, second);
  take_key(cpu, first);
  if (second != adb::no_key) take_key(cpu, second);
}

bool is_device(unsigned address) { return address == keyboard_address || address == mouse_address; }

OSErr describe_device(const Os& os, unsigned address) {
  Processor& cpu = os.cpu;
  if (!is_device(address)) return OSErr::not_in_queue;
  const Address block = cpu.regs.a[0];
  cpu.store(Cell<std::uint16_t>{block}, static_cast<std::uint16_t>(0x100 | address));  // of type 1
  for (const int n : {0, 1})
    cpu.store(Cell<Address>{block + 2}[n], cpu.load(device_entry(address)[n]));
  return OSErr::none;
}

// It gives the address. The first device is the keyboard.
OSErr describe_nth_device(const Os& os) {
  const unsigned address = (os.cpu.regs.d[0] & 0xFF) - 1 + keyboard_address;
  const OSErr error = describe_device(os, address);
  return error != OSErr::none ? error : static_cast<OSErr>(address);
}

OSErr set_service(const Os& os) {
  Processor& cpu = os.cpu;
  const unsigned address = cpu.regs.d[0] & 0xFF;
  if (!is_device(address)) return OSErr::not_in_queue;
  masked(cpu, [&] {
    for (const int n : {0, 1})
      cpu.store(device_entry(address)[n], cpu.load(Cell<Address>{cpu.regs.a[0]}[n]));
  });
  return OSErr::none;
}

// Nothing goes on the bus. The command ends at once, and a Talk gets no bytes.
OSErr pretend_to_send(const Os& os) {
  Processor& cpu = os.cpu;
  const Cell<Address> block{cpu.regs.a[0]};
  for (unsigned n = 0; n < 3; ++n) cpu.regs.a[n] = cpu.load(block[n]);
  const bool is_talk = (cpu.regs.d[0] & 0xC) == 0xC;
  if (is_talk && cpu.regs.a[0] != nil) cpu.store(Cell<std::uint8_t>{cpu.regs.a[0]}, 0);
  if (cpu.regs.a[1] != nil) cpu.call(cpu.regs.a[1]);
  return OSErr::none;
}

}  // namespace

void install_adb_devices(const Os& os) {
  Processor& cpu = os.cpu;
  for (const unsigned address : {keyboard_address, mouse_address}) {
    cpu.poke(device_entry(address), os.subroutine("ADB driver", Role::service, [&cpu, address] {
      const Cell<std::uint8_t> reply{cpu.regs.a[0]};
      const std::uint8_t first = cpu.load(reply[1]);
      take_reply(cpu, address, first, cpu.load(reply[2]));
    }));
  }
  offer_in_registers(
      os, 0xA077, "CountADBs", +[](const Os&) { return OSErr{2}; });
  offer_in_registers(os, 0xA078, "GetIndADB", describe_nth_device);
  offer_in_registers(
      os, 0xA079, "GetADBInfo",
      +[](const Os& os) { return describe_device(os, os.cpu.regs.d[0] & 0xFF); });
  offer_in_registers(os, 0xA07A, "SetADBInfo", set_service);
  offer_in_registers(os, 0xA07C, "ADBOp", pretend_to_send, Fidelity::answered);
}

// The system's own routine is a part of the handler, whose costs include reaching it.
void deliver_adb_reply(const Os& os, adb::Talk talk, std::uint8_t first, std::uint8_t second) {
  Processor& cpu = os.cpu;
  const Cell<Address> entry = device_entry(address_of(talk));
  if (cpu.routines().holds(cpu.peek(entry)))
    return take_reply(cpu, address_of(talk), first, second);
  const Local reply(cpu, Bytes{4});
  cpu.store(Cell<std::uint32_t>{reply.address},
            2U << 24 | unsigned{first} << 16 | unsigned{second} << 8);
  cpu.regs.d[0] = raw(talk);
  cpu.regs.a[0] = reply.address;
  cpu.regs.a[1] = cpu.load(entry);
  cpu.regs.a[2] = cpu.load(entry[1]);
  cpu.call(cpu.regs.a[1]);
}

}  // namespace macirq::sw
