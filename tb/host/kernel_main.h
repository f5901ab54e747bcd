#pragma once

namespace macirq::tb {

/// Call this from main. It runs `program` as sc_main, with no banner, and with the kernel's reports
/// on standard error.
int kernel_main(int argc, char** argv, int (*program)(int, char**));

}  // namespace macirq::tb
