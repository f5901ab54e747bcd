#include "tb/cli/outputs.h"

#include <map>

#include "tb/settings/input_error.h"
#include "tb/settings/text.h"

namespace macirq::tb {
namespace {

std::filesystem::path identity(const std::string& path) {
  std::error_code ignored;
  const auto absolute = std::filesystem::absolute(path, ignored);
  const auto resolved = std::filesystem::weakly_canonical(absolute, ignored);
  return resolved.empty() ? absolute : resolved;
}

}  // namespace

Outputs::Outputs(const Options& options, const std::vector<std::string>& inputs) {
  std::map<std::filesystem::path, std::string> uses;
  for (const std::string& input : inputs) uses[identity(input)] = "an input";

  const auto open = [&](const std::string& option, const std::optional<std::string>& path,
                        std::optional<OutputFile>& file) {
    if (!path) return;
    if (path->empty()) throw InputError({option}, "the file name is empty");
    const auto [use, unused] = uses.emplace(identity(*path), "taken by " + option);
    if (!unused) throw InputError({option + " " + *path}, "that file is " + use->second);
    uses_standard_output_ |= *path == "-";
    file.emplace(*path);
  };
  if (options.trace &&
      lower(std::filesystem::path(*options.trace).extension().string()) != ".vcd") {
    throw InputError({"--trace " + *options.trace},
                     "the format goes by the extension, which must be .vcd");
  }
  open("--json", options.json, json);
  open("--csv", options.csv, csv);
  open("--trace", options.trace, trace);
  open("--samples", options.samples, samples);
  open("--junit", options.junit, junit);
}

void Outputs::commit() {
  for (std::optional<OutputFile>* file : {&json, &csv, &trace, &samples, &junit}) {
    if (*file) (*file)->commit();
  }
}

}  // namespace macirq::tb
