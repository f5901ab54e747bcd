// Every figure is a ratio to a baseline measured in the same run, so it carries to other hosts.
#include <benchmark/benchmark.h>

#include "tb/host/kernel_main.h"

int main(int argc, char** argv) {
  return macirq::tb::kernel_main(argc, argv, [](int count, char** arguments) {
    benchmark::Initialize(&count, arguments);
    if (benchmark::ReportUnrecognizedArguments(count, arguments)) return 2;
    benchmark::RunSpecifiedBenchmarks();
    return 0;
  });
}
