#include "tb/rtl/compile.h"

#include <cstdlib>
#include <iostream>
#include <optional>

#include <dlfcn.h>
#include <unistd.h>

#include "tb/host/files.h"
#include "tb/host/process.h"
#include "tb/rtl/digest.h"
#include "tb/settings/builtin.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr std::array<const char*, 4> glue_files = {
    "hw/rtl/verilated_model.h", "rtl/verilator/hooks.h", "rtl/verilator/runtime.cpp",
    "rtl/verilator/model.cpp"};

std::string from_environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

// Nothing, if there is none that can be written.
std::optional<std::filesystem::path> cache_folder() {
  std::filesystem::path folder = from_environment("MACIRQ_CACHE");
  const std::string caches = from_environment("XDG_CACHE_HOME");
  const std::string home = from_environment("HOME");
  if (folder.empty() && !caches.empty()) folder = caches + "/macirq";
  if (folder.empty() && !home.empty()) folder = home + "/.cache/macirq";
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  if (!std::filesystem::is_directory(folder, ignored) || access(folder.c_str(), W_OK) != 0)
    return std::nullopt;
  return std::filesystem::absolute(folder);
}

// Each product is made in a folder of its own and then renamed, so that nobody sees half of one.
class Builder {
 public:
  Builder(const Verilated& design, const Place& place, std::filesystem::path cache)
      : design_(design), place_(place), cache_(std::move(cache)) {
    Digest digest;
    digest.add(check(Process({compiler(), "--version"}, cache_).wait()));
    digest.add(read_file(design.verilator_root / "include/verilated_config.h", 1));
    for (const std::string& word : compile_command("", "")) digest.add(word);
    for (const char* name : glue_files) digest.add(builtin_file(name));
    runtime_ = cache_ / (digest.hex() + ".o");
    for (const auto& [name, text] : design.code) digest.add(name).add(text);
    library_ = cache_ / (digest.hex() + ".so");
  }

  verilated::Maker* load() const {
    void* library = dlopen(library_.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr) return nullptr;
    return reinterpret_cast<verilated::Maker*>(dlsym(library, verilated::maker_name));
  }

  void build() const {
    Progress progress("compiling RTL");
    const TemporaryFolder work(cache_);
    write_sources(work.path());
    Process model(compile_command("rtl/verilator/model.cpp", "model.o"), work.path());
    const auto make_runtime = [&] {
      check(Process(compile_command("rtl/verilator/runtime.cpp", "runtime.o"), work.path())
                .wait(&progress));
      std::filesystem::rename(work.path() / "runtime.o", runtime_);
    };
    const auto link = [&] {
      return Process({compiler(), "-shared", "-pthread", "-Wl,-z,defs", "model.o", runtime_, "-o",
                      "design.so"},
                     work.path())
          .wait();
    };
    const bool had_runtime = std::filesystem::exists(runtime_);
    if (!had_runtime) make_runtime();
    check(model.wait(&progress));
    Process::Ended linked = link();
    if (!linked.ok && had_runtime) {  // it may be damaged
      make_runtime();
      linked = link();
    }
    check(linked);
    std::filesystem::rename(work.path() / "design.so", library_);
  }

 private:
  static std::string compiler() { return "g++"; }

  std::vector<std::string> compile_command(const std::string& source,
                                           const std::string& object) const {
    const std::filesystem::path headers = design_.verilator_root / "include";
    return {compiler(),
            "-std=c++17",
            object == "model.o" ? "-O2" : "-O1",  // the runtime is large, and seldom runs
            "-fPIC",
            "-fvisibility=hidden",
            "-w",
            "-I.",
            "-I" + headers.string(),
            "-I" + (headers / "vltstd").string(),
            "-c",
            source,
            "-o",
            object};
  }

  // As one file, since nearly all of the compiler's time goes on Verilator's headers.
  void write_sources(const std::filesystem::path& folder) const {
    for (const char* name : glue_files) write_file(folder / name, builtin_file(name));
    std::string all;
    for (const auto& [name, text] : design_.code) {
      write_file(folder / name, text);
      if (ends_with(name, ".cpp")) all += "#include \"" + name + "\"\n";
    }
    write_file(folder / "Vblock__ALL.cpp", all);
  }

  std::string check(const Process::Ended& ended) const {
    if (!ended.found) {
      throw InputError(
          place_, "RTL needs g++, which is not on the PATH; on Debian, run: sudo apt install g++");
    }
    if (!ended.ok)
      throw InputError(place_, "cannot compile what Verilator made of this RTL:\n" + ended.output);
    return ended.output;
  }

  const Verilated& design_;
  const Place& place_;
  std::filesystem::path cache_;
  std::filesystem::path runtime_;
  std::filesystem::path library_;
};

}  // namespace

verilated::Maker* compile_and_load(const Verilated& design, const Place& place) {
  const std::optional<std::filesystem::path> cache = cache_folder();
  std::optional<TemporaryFolder> for_now;
  if (!cache) {
    std::cerr << "macirq: RTL is compiled each time, until MACIRQ_CACHE names a writable folder\n";
    for_now.emplace();
  }
  const Builder builder(design, place, cache ? *cache : for_now->path());
  if (verilated::Maker* maker = builder.load()) return maker;
  builder.build();
  if (verilated::Maker* maker = builder.load()) return maker;
  throw std::runtime_error(std::string("cannot load the compiled RTL: ") + dlerror());
}

}  // namespace macirq::tb
