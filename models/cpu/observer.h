#pragma once

namespace macirq {

namespace m68k {
class Core;
}

/// Sees 68k code run an instruction at a time. That slows the host, and changes nothing in the
/// guest.
class InstructionObserver {
 public:
  /// Asked whenever 68k code takes over from the OS, and then it holds until the OS is back.
  virtual bool is_attentive() const = 0;
  /// Also called as the code reaches a C++ routine, with the PC in the ROM.
  virtual void before_instruction(m68k::Core& core) = 0;

 protected:
  ~InstructionObserver() = default;
};

}  // namespace macirq
