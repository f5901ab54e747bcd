// Puts any design that was verilated with the prefix Vblock behind macirq's interface.
#include "rtl/verilator/headers.h"
// Those must come first.
#include "Vblock__ALL.cpp"

// Written for each design, as Verilator lists nothing by name unless it keeps inner signals.
std::vector<macirq::verilated::Signal> ports_of(Vblock& top);

namespace {

using macirq::verilated::Signal;

constexpr int longest_traced_array = 64;

// The runtime goes on using the context that was made last, so none is ever destroyed.
VerilatedContext& new_context() {
  static auto* all = new std::deque<VerilatedContext>;
  all->emplace_back().threads(1);
  all->back().randSeed(1);  // so that a run repeats
  const char* program = "macirq";
  all->back().commandArgs(1, &program);  // with no plusargs, which a design may ask after
  return all->back();
}

// Verilator 5.034 replaced packed().
template <class Variable>
auto width_of(const Variable& variable, int /*preferred*/) -> decltype(variable.packed(), 0U) {
  return static_cast<unsigned>(variable.packed().elements());
}
template <class Variable>
unsigned width_of(const Variable& variable, long /*otherwise*/) {
  return static_cast<unsigned>(variable.entBits());
}

void describe(const char* scope, const std::string& name, const VerilatedVar& variable,
              std::vector<Signal>& signals) {
  const bool is_bits = variable.vltype() >= VLVT_UINT8 && variable.vltype() <= VLVT_WDATA;
  if (variable.isParam() || !is_bits) return;
  const unsigned width = width_of(variable, 0);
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
  // Later Verilators have no such short way.
  void eval() override {
#if VERILATOR_VERSION_INTEGER < 5034000
    if (std::exchange(has_begun_, true)) return Vblock___024root___eval(top_.rootp);
#endif
    top_.eval();
  }

  void run_final_blocks() override { top_.final(); }

  std::vector<Signal> signals() override {
    std::vector<Signal> all = ports_of(top_);
    for (const auto& [path, scope] : *context_.scopeNameMap()) {
      const std::size_t wrapper = std::string_view(path).find(macirq_wrapper_scope);
      if (scope->varsp() == nullptr || wrapper == std::string_view::npos) continue;
      for (const auto& [name, variable] : *scope->varsp())
        describe(path + wrapper + macirq_wrapper_scope.size(), name, variable, all);
    }
    return all;
  }

  // The root alone would miss the modules that were not inlined.
  std::string_view state() const override {
    return {reinterpret_cast<const char*>(top_.rootp->vlSymsp), sizeof(Vblock__Syms)};
  }

  void restore(std::string_view state) override {
    state.copy(reinterpret_cast<char*>(top_.rootp->vlSymsp), state.size());
  }

  macirq::verilated::Host& host() override { return macirq_host; }

 private:
  VerilatedContext& context_ = new_context();
  Vblock top_{&context_, ""};
  bool has_begun_ = false;
};

}  // namespace

extern "C" __attribute__((visibility("default"))) macirq::verilated::Model* macirq_make_model() {
  macirq_host.picoseconds = 0;  // Verilator wants a model made at time 0
  return new Design;
}
