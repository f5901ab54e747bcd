// The Notification Manager. What the user would see or hear becomes a Note.
#pragma once

#include "sw/kernel/os.h"

namespace macirq::sw {

void install_notifications(const Os& os);

bool notifications_wait(const Os& os);

/// Presents each request that has not been. The front process's event calls do that, or the
/// Finder's, at task time.
void present_notifications(const Os& os);

}  // namespace macirq::sw
