/* A Time Manager task that runs every millisecond. */
#include "toolbox.h"

static TMTask task;
static volatile long beats;

static void metronome(void) {
  ++beats;
  PrimeTime(&task, 1);
}

/* Returns how often the task ran in six ticks. It goes on running afterwards. */
long start(void) {
  task.tmAddr = metronome;
  InsXTime(&task);
  PrimeTime(&task, 1);
  Delay(6);
  DebugStr("\20the timer is on.");
  return beats;
}
