// Two independent ways of counting clocks: the OS's annotations, and the core running twins.S. The
// twins lie in ROM, as the OS would. Each test prints its line of the table in docs/accuracy.md.
#include <fmt/format.h>

#include "models/chips/register_maps.h"
#include "sw/cursor/painter.h"
#include "tests/support/mac.h"
#include "tests/support/tools.h"

namespace macirq::test {
namespace {

namespace lowmem = sw::lowmem;

enum class Twin : std::uint8_t {
  nothing,
  via1_primary,
  dt_install,
  restore_rows,
  save_rows,
  draw_rows
};

// Enough for every phase of the VIA's clock and of the video's fetches, and every shift.
constexpr int trials = 32;

class Twins : public testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    if (!is_on_path("m68k-linux-gnu-gcc")) GTEST_SKIP() << "m68k-linux-gnu-gcc is not on the PATH";
    const Folder folder;
    const Finished built =
        folder.run({"m68k-linux-gnu-gcc", "-c", is_colour() ? "-m68020" : "-m68000",
                    is_colour() ? "-DCOLOUR=1" : "-DCOLOUR=0",
                    std::string(MACIRQ_SOURCE_DIR) + "/tests/annotations/twins.S"});
    ASSERT_EQ(built.status, 0) << built.err;
    ASSERT_EQ(folder.run({"m68k-linux-gnu-objcopy", "-O", "binary", "twins.o", "twins.bin"}).status,
              0);
    code_ = folder.read("twins.bin");
  }

  static bool is_colour() { return GetParam() != std::string("se"); }
  static const char* processor() {
    return !is_colour() ? "68000" : GetParam() == std::string("macii") ? "68020" : "68030";
  }
  static Address entry(const Mac& mac, Twin twin) {
    return mac.os.model.rom.address + Routines::size + 4 * raw(twin);
  }

  void on_machine(const Program& program, int depth = 1) const {
    on_mac(fmt::format("machine = '{}'\nvideo.depth = {}", GetParam(), depth), [&](Mac& mac) {
      mac.cpu.set_mask(Level::highest);
      mac.cpu.poke(entry(mac, Twin::nothing), {code_.begin(), code_.end()});
      program(mac);
    });
  }

  static Clocks clocks_of(Mac& mac, const std::function<void()>& steps) {
    const Clocks before = mac.cpu.clocks();
    steps();
    return mac.cpu.clocks() - before;
  }
  /// The OS's costs are for code that comes after other code, and finds nothing of its own cached.
  static void empty_caches(Mac& mac) {
    mac.cpu.clear_caches(m68k::cacr::clear | m68k::cacr::of_data(m68k::cacr::clear));
  }
  /// Without the call and the return.
  static Clocks clocks_of(Mac& mac, Twin twin) {
    const auto call = [&mac](Twin one) {
      empty_caches(mac);
      return clocks_of(mac, [&] { mac.cpu.call(body_of(mac, one)); });
    };
    const Clocks whole = call(twin);
    return whole - call(Twin::nothing);
  }
  static Address body_of(Mac& mac, Twin twin) {
    const Cell<std::int16_t> displacement{entry(mac, twin) + 2};
    return displacement.address + mac.cpu.peek(displacement);
  }

  static void expect_close(const std::string& what, Clocks annotated, Clocks on_core) {
    const double ours = static_cast<double>(raw(annotated)) / trials;
    const double core = static_cast<double>(raw(on_core)) / trials;
    fmt::print("| {} | {} | {:.0f} | {:.0f} | {:+.1f} % |\n", what, processor(), ours, core,
               100 * (ours / core - 1));
    std::fflush(stdout);
    EXPECT_NEAR(ours, core, core * 0.03) << what;
  }

 private:
  std::string code_;
};

// From the primary handler's first instruction to the end of its RTE, less the handler and the
// task.
TEST_P(Twins, TheInterruptDispatcherAgrees) {
  on_machine([](Mac& mac) {
    Processor& cpu = mac.cpu;
    const Address via = mac.os.model.via1;
    Clocks spent{};
    mac.events.on<Enter>([&](const Enter& code) {
      if (code.role != Role::interrupt && cpu.activity()->caller->role == Role::interrupt)
        spent -= cpu.clocks();
    });
    mac.events.on<Leave>(
        [&](const Leave& code) { spent += code.role == Role::interrupt ? cpu.clocks() : 0_clk; });
    int calls = 0;
    const Address task = mac.os.new_element(sw::deferred_task::size, sw::QueueType::deferred);
    cpu.store(task + sw::deferred_task::routine,
              mac.os.subroutine("task", Role::task, [&] { ++calls; }));
    cpu.store(lowmem::lvl1_dt[raw(via::Source::t2)], mac.os.subroutine("alarm", Role::handler, [&] {
      ++calls;
      spent -= clocks_of(mac, [&] {
        cpu.store(sw::via_register(via, via::Register::flags), via::bit(via::Source::t2));
      });
    }));
    if (is_colour())
      cpu.store(sw::via_register(mac.os.model.via2, via::Register::enables), via::all_sources);
    cpu.store(sw::via_register(via, via::Register::enables), via::all_sources);
    cpu.store(sw::via_register(via, via::Register::enables),
              via::summary | via::bit(via::Source::t2));

    const Cell<Address> vector = lowmem::vectors[vector::autovector(Level{1})];
    const auto measure = [&](Address primary, bool with_task) {
      cpu.store(vector, primary);
      spent = {};
      calls = 0;
      for (int trial = 0; trial < trials; ++trial) {
        if (with_task) mac.toolbox.dt_install(task);
        cpu.store(sw::via_register(via, via::Register::t2_low), 1);
        cpu.store(sw::via_register(via, via::Register::t2_high), 0);
        cpu.spend(Clocks{200 + 7 * trial});
        empty_caches(mac);
        cpu.set_mask(Level::none);
        cpu.set_mask(Level::highest);
      }
      EXPECT_EQ(calls, with_task ? 2 * trials : trials);
      return spent;
    };
    const Address annotated = cpu.peek(vector);
    expect_close("Interrupt dispatcher", measure(annotated, false),
                 measure(body_of(mac, Twin::via1_primary), false));
    expect_close("The same, with a deferred task", measure(annotated, true),
                 measure(body_of(mac, Twin::via1_primary), true));
  });
}

// With the call and the return, into an empty queue and behind another task in turn.
TEST_P(Twins, DTInstallAgrees) {
  on_machine([](Mac& mac) {
    Processor& cpu = mac.cpu;
    const auto measure = [&](Address install) {
      Clocks spent{};
      for (int trial = 0; trial < trials; trial += 2) {
        cpu.poke(lowmem::dt_queue, std::vector<std::uint8_t>(10));
        std::vector<Address> tasks;
        for (int n = 0; n < 2; ++n) {
          cpu.regs.a[0] = tasks.emplace_back(
              mac.os.new_element(sw::deferred_task::size, sw::QueueType::deferred));
          empty_caches(mac);
          spent += clocks_of(mac, [&] { cpu.call(install); });
          EXPECT_EQ(cpu.regs.d[0], 0);
        }
        EXPECT_EQ(sw::peek_list(cpu, lowmem::dt_queue + sw::queue_header::head), tasks);
      }
      cpu.poke(lowmem::dt_queue, std::vector<std::uint8_t>(10));
      return spent;
    };
    expect_close("DTInstall", measure(cpu.peek(lowmem::j_dt_install)),
                 measure(body_of(mac, Twin::dt_install)));
  });
}

// The twins take the cursor off the screen and draw it again, and must leave the same pixels.
TEST_P(Twins, TheCursorsRowLoopsAgree) {
  for (const int depth : is_colour() ? std::vector{1, 8} : std::vector{1}) {
    on_machine(
        [depth](Mac& mac) {
          Processor& cpu = mac.cpu;
          std::map<std::string, Clocks> annotated;
          std::map<std::string, Clocks> on_core;
          bool is_counting = false;
          const auto count = [&](Name name, std::int64_t sign) {
            annotated[mac.events.text(name)] += cpu.clocks() * (is_counting ? sign : 0);
          };
          mac.events.on<Enter>([&](const Enter& code) { count(code.name, -1); });
          mac.events.on<Leave>([&](const Leave& code) { count(code.name, 1); });
          const int row_bytes = cpu.peek(lowmem::screen_row);
          const auto pixels = [&] {
            return cpu.peek(cpu.peek(lowmem::scrn_base), static_cast<Bytes>(64 * row_bytes));
          };
          std::vector<std::uint8_t> background = pixels();
          for (std::size_t n = 0; n < background.size(); ++n)
            background[n] = static_cast<std::uint8_t>(n * 37);
          mac.toolbox.hide_cursor();
          cpu.poke(cpu.peek(lowmem::scrn_base), background);

          for (int left = 64; left < 64 + trials; ++left) {
            cpu.store(lowmem::mouse, Point::at(left + 1, 20));
            is_counting = true;
            mac.toolbox.show_cursor();
            is_counting = false;
            const std::vector<std::uint8_t> drawn = pixels();
            const sw::Rect box = sw::load_rect(cpu, lowmem::crsr_rect);
            const int longs = (box.bottom_right.h - box.top_left.h) * depth / 32;
            const int shift = (left - box.top_left.h) * depth;
            const auto run = [&](Twin twin, std::string_view phase) {
              Registers& regs = cpu.regs;
              regs.d = {15, to_bits(longs), to_bits(row_bytes - 4 * longs), 0, to_bits(shift)};
              regs.a[0] = is_colour() ? cpu.peek(lowmem::crsr_ptr) : lowmem::crsr_save;
              regs.a[1] = cpu.peek(lowmem::crsr_addr);
              regs.a[2] = (lowmem::the_crsr + sw::cursor::mask).address;
              regs.a[3] = (lowmem::the_crsr + sw::cursor::data).address;
              if (is_colour()) {
                const Address device = cpu.peek(lowmem::crsr_device);
                regs.d[3] = to_bits(cpu.peek(device + sw::device::image_row_bytes) - 4 * longs);
                regs.d[4] = to_bits(-shift & 7);
                regs.a[2] = cpu.peek(device + sw::device::image_mask) - (shift + 7) / 8;
                regs.a[3] = cpu.peek(device + sw::device::image_data) - (shift + 7) / 8;
              }
              on_core[std::string(phase)] += clocks_of(mac, twin);
            };
            run(Twin::restore_rows, sw::cursor_phase::restore);
            EXPECT_TRUE(pixels() == background);
            run(Twin::save_rows, sw::cursor_phase::save);
            run(Twin::draw_rows, sw::cursor_phase::draw);
            EXPECT_TRUE(pixels() == drawn);
            is_counting = true;
            mac.toolbox.hide_cursor();
            is_counting = false;
            EXPECT_TRUE(pixels() == background);
          }
          for (const auto& [phase, clocks] : on_core)
            expect_close(fmt::format("`{}`, depth {}", phase, depth), annotated[phase], clocks);
        },
        depth);
  }
}

INSTANTIATE_TEST_SUITE_P(Processors, Twins, testing::Values("se", "macii", "iicx"),
                         [](const auto& named) { return named.param; });

}  // namespace
}  // namespace macirq::test
