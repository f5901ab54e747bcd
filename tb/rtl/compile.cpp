#include "tb/rtl/compile.h"

#include <iostream>
#include <optional>

#include <dlfcn.h>

#include "tb/host/files.h"
#include "tb/host/process.h"
#include "tb/rtl/cache.h"
#include "tb/rtl/digest.h"
#include "tb/settings/builtin.h"
#include "tb/text/text.h"

namespace macirq::tb {
namespace {

constexpr const char* headers_file = "rtl/verilator/headers.h";
constexpr const char* model_file = "rtl/verilator/model.cpp";
constexpr const char* runtime_file = "rtl/verilator/runtime.cpp";
constexpr std::array<const char*, 5> glue_files = {
    "hw/rtl/verilated_model.h", "rtl/verilator/hooks.h", headers_file, model_file, runtime_file};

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
    headers_ = cache_ / (digest.hex() + ".gch");
    for (const auto& [name, text] : design.code) digest.add(name).add(text);
    library_ = cache_ / (digest.hex() + ".so");
  }

  verilated::Maker* load() const {
    if (!is_sealed(library_)) return nullptr;
    void* library = dlopen(library_.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr) return nullptr;
    return reinterpret_cast<verilated::Maker*>(dlsym(library, verilated::maker_name));
  }

  void build() const {
    Progress progress("compiling RTL");
    const TemporaryFolder work(cache_);
    write_sources(work.path());
    const bool is_first = !is_sealed(runtime_);
    if (!is_first) use_precompiled_headers(work.path(), progress);
    Process model(compile_command(model_file, "model.o"), work.path());
    if (is_first) {
      check(Process(compile_command(runtime_file, "runtime.o"), work.path()).wait(&progress));
      seal_into(runtime_, work.path() / "runtime.o");
    }
    check(model.wait(&progress));
    const Process::Ended linked =
        Process({compiler(), "-shared", "-pthread", "-Wl,-z,defs,--wrap=fopen", "model.o", runtime_,
                 "-o", "design.so"},
                work.path())
            .wait();
    if (const auto names = all_between(linked.output, "undefined reference to `", "'");
        !names.empty()) {
      throw InputError(place_, "this RTL needs " + in_quotes(names.front()) +
                                   ": DPI can call the C library, but no code of yours");
    }
    check(linked);
    seal_into(library_, work.path() / "design.so");
  }

 private:
  static std::string compiler() { return "g++"; }

  std::vector<std::string> compile_command(const std::string& source,
                                           const std::string& object) const {
    const std::filesystem::path headers = design_.verilator_root / "include";
    return {compiler(),
            "-std=c++17",
            source == runtime_file ? "-O1" : "-O2",  // the runtime is large, and seldom runs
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

  // They pay for themselves from the second design on. The compiler does without if need be.
  void use_precompiled_headers(const std::filesystem::path& folder, Progress& progress) const {
    if (!is_sealed(headers_)) {
      if (!Process(compile_command(headers_file, "headers.gch"), folder).wait(&progress).ok) return;
      seal_into(headers_, folder / "headers.gch");
    }
    std::error_code ignored;
    std::filesystem::create_symlink(headers_, (folder / headers_file).concat(".gch"), ignored);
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
  std::filesystem::path headers_;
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
