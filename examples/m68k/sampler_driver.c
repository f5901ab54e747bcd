/* The driver of rtl/nubus_sampler.sv. Its slot handler only ends the request, and leaves the samples
   to a deferred task, which other interrupts can break into. */
#include "toolbox.h"

typedef volatile struct {
  unsigned long control, period, status, data;
} Sampler;

enum { run = 1, enable = 2, pending = 1, samples_waiting = 0x70 };

static Sampler *sampler;
static SlotIntQElement element;
static DeferredTask task;
static volatile char is_queued;
static volatile unsigned long total;

static void read_samples(void) {
  is_queued = 0;
  while (sampler->status & samples_waiting) total += sampler->data;
}

int serve(Sampler *card) {
  if (!(card->status & pending)) return 0;
  card->status = pending;
  if (!is_queued) {
    is_queued = 1;
    DTInstall(&task);
  }
  return 1;
}
SLOT_HANDLER(slot_handler, serve);

int open_driver(long slot) {
  /* $Fss00000 reaches a slot in both 24-bit and 32-bit mode. */
  sampler = (Sampler *)(0xF0000000 | slot << 24 | slot << 20);
  task.qType = dtQType;
  task.dtAddr = read_samples;
  element.sqType = sIQType;
  element.sqAddr = slot_handler;
  element.sqParm = (long)sampler;
  const short result = SIntInstall(&element, slot);
  sampler->period = 13000; /* NuBus clocks, so 1.3 ms */
  sampler->control = run | enable;
  return result;
}
DRIVER_ENTRY(start, open_driver);
