// Included ahead of all of Verilator's code, so that a design can neither print nor end the
// process.
#pragma once

#include <string>

#define VL_PRINTF macirq_printf
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL

void macirq_printf(const char* format, ...);
extern std::string macirq_printed;
