// The calls that shipped programs make on their way to installing something. None has to do with
// interrupts, and most are only answered.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

/// Ports, regions and pixel maps, whose records programs look into.
void install_quickdraw(const Os& os);
/// Gives the system its QuickDraw globals and a port. The main screen must be open.
void start_quickdraw(const Os& os);

/// The calls that have nothing to do with no drawing, window, menu or scrap.
void install_idle_calls(const Os& os);

/// Points and rectangles.
void install_geometry(const Os& os);
/// Bits, numbers, strings, dates and the copying of handles.
void install_utilities(const Os& os);
/// An alert's text goes to the log, and its first button is pressed.
void install_alerts(const Os& os);
/// The File and Alias Managers of a machine that has no such file.
void install_files(const Os& os);

}  // namespace macirq::sw
