// Included ahead of all of Verilator's code, so that a design can neither print nor end the
// process, and takes its time from macirq.
#pragma once

#include "hw/rtl/verilated_model.h"

#define VL_PRINTF macirq_printf
#define VL_TIME_STAMP64
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_USER_WARN

void macirq_printf(const char* format, ...);
extern macirq::verilated::Host macirq_host;

/// What the names of a design's scopes begin with, inside its wrapper.
constexpr std::string_view macirq_wrapper_scope = "macirq_top.macirq_pins.";
