// All that a design's code needs of Verilator. macirq precompiles it, as it is most of the
// compiler's work.
#include "rtl/verilator/hooks.h"
// The hooks must come first.
#include <verilated_dpi.h>
#include <verilated_syms.h>
