// The 68k core on mix.c, beside Unicorn in the same run.
#include "models/m68k/core.h"

#include <benchmark/benchmark.h>
#include <unicorn/unicorn.h>

#include "tb/experiments/latency.h"
#include "tb/host/files.h"
#include "tb/host/process.h"
#include "tb/settings/load.h"
#include "tests/bench/runs.h"
#include "tests/bench/timing.h"

namespace macirq::bench {
namespace {

constexpr std::uint32_t checksum = 0xD628'9D9C;
constexpr std::uint32_t memory_size = 2 << 20;
constexpr std::uint32_t stack = 0x8'0000;  // it holds 0, the address to return to

void require_checksum(std::uint32_t d0) {
  if (d0 != checksum) throw std::runtime_error("mix.c gave a wrong checksum");
}

tb::Scenario mix_on(const std::string& machine, const std::string& cpu,
                    const std::string& load = "") {
  const tb::TemporaryFolder folder;
  const std::string program = folder.path() / "mix.elf";
  const tb::Process::Ended built =
      tb::Process(
          {"m68k-linux-gnu-gcc", "-m" + cpu, "-O2", "-ffreestanding", "-nostdlib", "-static",
           "-DMIX_NO_START", "-Wl,--build-id=none,-z,noexecstack,-e,mix,-Ttext=0x100000", "-o",
           program, std::string(MACIRQ_SOURCE_DIR) + "/tests/programs/mix.c"},
          folder.path())
          .wait();
  if (!built.ok) throw std::runtime_error("cannot compile mix.c: " + built.output);
  const std::string toml = "machine = '" + machine + "'\nduration = '300s'\n" + load +
                           "\nprogram = [{name = 'mix', file = 'mix.elf'}]";
  return tb::load_scenario(tb::parse_document(toml, folder.path() / "mix.toml"));
}

// It ends with the program.
void on_machine(const tb::Scenario& scenario) {
  const auto simulate = [&scenario] {
    tb::ObservedRun observed(scenario);
    std::uint32_t d0 = 0;
    observed.platform.events.on<ProgramEnd>([&](const ProgramEnd& end) {
      d0 = end.d0.value_or(0);
      observed.platform.end_at(end.at);
    });
    run_to_the_end(observed);
    return d0;
  };
  require_checksum(tb::results_of<std::uint32_t>({simulate}, 1).front().value());
}

std::vector<std::uint8_t> memory_with(const tb::ProgramImage& image) {
  std::vector<std::uint8_t> memory(memory_size);
  std::copy(image.bytes.begin(), image.bytes.end(), &memory[raw(image.address)]);
  store_big_endian<4>(memory.data(), 0x4E72'2700);  // STOP
  return memory;
}

class NoDevices : public m68k::Bus {
  std::uint32_t read(Clocks& /*now*/, std::uint32_t /*address*/, unsigned /*size*/,
                     m68k::FunctionCode /*code*/) override {
    return 0;
  }
  void write(Clocks& /*now*/, std::uint32_t /*address*/, unsigned /*size*/,
             m68k::FunctionCode /*code*/, std::uint32_t /*value*/) override {}
  std::uint8_t acknowledge(Clocks& /*now*/, Level /*level*/) override { return vector::spurious; }
};

// Returns the count of instructions.
std::uint64_t on_bare_core(const tb::ProgramImage& image, CpuType type) {
  std::vector<std::uint8_t> memory = memory_with(image);
  NoDevices bus;
  m68k::Core core(type, bus);
  core.set_direct({memory.data(), memory_size, shortest_bus_cycle(type)});
  core.caches.set_control(m68k::cacr::all_on);
  core.a(7) = stack;
  core.start_at(raw(image.address) + image.entry);
  core.end = never;
  core.run();
  require_checksum(core.d(0));
  return core.instructions;
}

void on_unicorn(const tb::ProgramImage& image, CpuType type) {
  std::vector<std::uint8_t> memory = memory_with(image);
  uc_engine* engine = nullptr;
  if (uc_open(UC_ARCH_M68K, UC_MODE_BIG_ENDIAN, &engine) != UC_ERR_OK)
    throw std::runtime_error("Unicorn has no 68k");
  uc_ctl_set_cpu_model(engine, type == CpuType::m68000 ? UC_CPU_M68K_M68000 : UC_CPU_M68K_M68020);
  uc_mem_map_ptr(engine, 0, memory_size, UC_PROT_ALL, memory.data());
  uc_reg_write(engine, UC_M68K_REG_A7, &stack);
  uc_emu_start(engine, raw(image.address) + image.entry, 0, 0, 0);
  std::uint32_t d0 = 0;
  uc_reg_read(engine, UC_M68K_REG_D0, &d0);
  uc_close(engine);
  require_checksum(d0);
}

void against_unicorn(benchmark::State& state, const char* cpu, CpuType type) {
  const tb::Scenario scenario = mix_on(
      "macii", cpu,
      "mouse.moving = true\ntimer = [{name = 'kilohertz', period = '1ms', extended = true}]");
  const tb::ProgramImage& image = scenario.programs.front().image;
  Shortest unicorn;
  Shortest core;
  Shortest machine;
  std::uint64_t instructions = 0;
  while (state.KeepRunning()) {
    unicorn.time([&] { on_unicorn(image, type); });
    core.time([&] { instructions = on_bare_core(image, type); });
    if (type != CpuType::m68000) machine.time([&] { on_machine(scenario); });
  }
  state.counters["core_x_unicorn"] = unicorn.seconds / core.seconds;
  if (type != CpuType::m68000)
    state.counters["macii_x_unicorn"] = unicorn.seconds / machine.seconds;
  state.counters["unicorn_MIPS"] = static_cast<double>(instructions) / unicorn.seconds / 1e6;
}
BENCHMARK_CAPTURE(against_unicorn, 68000, "68000", CpuType::m68000)->Apply(many_turns);
BENCHMARK_CAPTURE(against_unicorn, 68020, "68020", CpuType::m68020)->Apply(many_turns);

// With no load, as a slow machine would meet far more of its interrupts.
void against_mac_ii(benchmark::State& state, const char* machine, const char* cpu) {
  const tb::Scenario other = mix_on(machine, cpu);
  const tb::Scenario mac_ii = mix_on("macii", cpu);
  state.counters["x_time"] = time_ratio(
      state, [&] { on_machine(other); }, [&] { on_machine(mac_ii); });
}
BENCHMARK_CAPTURE(against_mac_ii, se, "se", "68000")->Apply(many_turns);
BENCHMARK_CAPTURE(against_mac_ii, iici, "iici", "68020")->Apply(many_turns);

}  // namespace
}  // namespace macirq::bench
