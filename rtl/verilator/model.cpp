// Puts any design that was verilated with the prefix Vblock behind macirq's interface.
#include "rtl/verilator/hooks.h"
// The hooks must come first.
#include <verilated_syms.h>

#include "Vblock__ALL.cpp"
#include "hw/rtl/verilated_model.h"

// Written for each design, as Verilator lists nothing by name unless it keeps inner signals.
std::vector<macirq::verilated::Signal> ports_of(Vblock& top);

namespace {

using macirq::verilated::Signal;

constexpr int longest_traced_array = 64;

// The runtime goes on using the context that was made last, so none is ever destroyed.
VerilatedContext& new_context() {
  static auto* all = new std::deque<VerilatedContext>;
  all->emplace_back().threads(1);
  return all->back();
}

void describe(const char* scope, const std::string& name, const VerilatedVar& variable,
              std::vector<Signal>& signals) {
  const bool is_bits = variable.vltype() >= VLVT_UINT8 && variable.vltype() <= VLVT_WDATA;
  if (variable.isParam() || !is_bits) return;
  const auto width = static_cast<unsigned>(variable.packed().elements());
  if (variable.udims() == 0) return signals.push_back({scope, name, width, variable.datap()});
  if (variable.udims() > 1 || variable.elements(1) > longest_traced_array) return;
  for (int index = variable.low(1); index <= variable.high(1); ++index) {
    signals.push_back({scope, name + "_" + std::to_string(index), width,
                       variable.datapAdjustIndex(variable.datap(), 1, index)});
  }
}

class Design : public macirq::verilated::Model {
 public:
  ~Design() override { Verilated::threadContextp(&context_); }  // where its scopes are listed

  // After the first, which runs the initial blocks, all that eval() adds is the care of threads.
  void eval() override {
    if (std::exchange(has_begun_, true)) return Vblock___024root___eval(top_.rootp);
    top_.eval();
  }

  std::vector<Signal> signals() override {
    std::vector<Signal> all = ports_of(top_);
    for (const auto& [path, scope] : *context_.scopeNameMap()) {
      if (scope->varsp() == nullptr || std::string_view(path) == "TOP") continue;
      for (const auto& [name, variable] : *scope->varsp()) describe(path, name, variable, all);
    }
    return all;
  }

  // The root alone would miss the modules that were not inlined.
  std::string_view state() const override {
    return {reinterpret_cast<const char*>(top_.rootp->vlSymsp), sizeof(Vblock__Syms)};
  }

  std::string& printed() override { return macirq_printed; }

 private:
  VerilatedContext& context_ = new_context();
  Vblock top_{&context_, ""};
  bool has_begun_ = false;
};

}  // namespace

extern "C" __attribute__((visibility("default"))) macirq::verilated::Model* macirq_make_model() {
  return new Design;
}
