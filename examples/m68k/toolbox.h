/* The traps, globals and records that the examples use, for C and for assembly in a .S file. */
#ifndef MACIRQ_TOOLBOX_H
#define MACIRQ_TOOLBOX_H

#define _NewPtrSysClear 0xA71E
#define _BlockMove 0xA02E
#define _VInstall 0xA033
#define _VRemove 0xA034
#define _Delay 0xA03B
#define _InsTime 0xA058
#define _InsXTime 0xA458
#define _RmvTime 0xA059
#define _PrimeTime 0xA05A
#define _SlotVInstall 0xA06F
#define _SIntInstall 0xA075
#define _DTInstall 0xA082
#define _WaitNextEvent 0xA860
#define _LoadSeg 0xA9F0
#define _UnloadSeg 0xA9F1
#define _ExitToShell 0xA9F4
#define _DebugStr 0xABFF

#define Ticks 0x16A
#define jCrsrTask 0x8EE

#define vType 1
#define sIQType 6
#define dtQType 7

#ifndef __ASSEMBLER__

/* The compiler puts a long on a word boundary, as the Macintosh does. */
typedef struct {
  void* qLink;
  short qType;
  void (*tmAddr)(void);
  long tmCount, tmWakeUp, tmReserved;
} TMTask;

typedef struct {
  void* qLink;
  short qType;
  void (*vblAddr)(void);
  short vblCount, vblPhase;
} VBLTask;

typedef struct {
  void* qLink;
  short qType, dtFlags;
  void (*dtAddr)(void);
  long dtParm, dtReserved;
} DeferredTask;

typedef struct {
  void* sqLink;
  short sqType, sqPrio;
  void (*sqAddr)(void);
  long sqParm;
} SlotIntQElement;

/* An OS trap takes A0 and D0, and gives its result code in D0. */
#define OS_TRAP(word, pointer, number)                                                 \
  ({                                                                                   \
    register const volatile void* a0_ __asm__("a0") = (const volatile void*)(pointer); \
    register long d0_ __asm__("d0") = (number);                                        \
    __asm__ volatile(".word %c2" : "+a"(a0_), "+d"(d0_) : "i"(word) : "cc", "memory"); \
    (short)d0_;                                                                        \
  })

#define InsTime(task) OS_TRAP(_InsTime, task, 0)
#define InsXTime(task) OS_TRAP(_InsXTime, task, 0)
#define RmvTime(task) OS_TRAP(_RmvTime, task, 0)
#define PrimeTime(task, count) OS_TRAP(_PrimeTime, task, count) /* ms, or negated µs */
#define VInstall(task) OS_TRAP(_VInstall, task, 0)
#define VRemove(task) OS_TRAP(_VRemove, task, 0)
#define SlotVInstall(task, slot) OS_TRAP(_SlotVInstall, task, slot)
#define DTInstall(task) OS_TRAP(_DTInstall, task, 0)
#define SIntInstall(element, slot) OS_TRAP(_SIntInstall, element, slot)
#define Delay(ticks) OS_TRAP(_Delay, ticks, 0)

/* It takes a Pascal string, whose first byte is its length: DebugStr("\5hello"). */
static inline void DebugStr(const char* text) {
  __asm__ volatile("move.l %0,-(%%sp); .word %c1"
                   :
                   : "r"(text), "i"(_DebugStr)
                   : "d0", "d1", "d2", "a0", "a1", "cc", "memory");
}

/* A card's driver is called with its slot in D0. This makes `entry` call `int function(long slot)`.
 */
#define DRIVER_ENTRY(entry, function)                                               \
  __asm__(".text; .globl " #entry "; " #entry ": move.l %d0,-(%sp); jsr " #function \
          "; addq.l #4,%sp; rts")

/* A slot handler may change only D0 and A1, and C changes D1 and A0 too. This makes `handler` call
   `int function(long sqParm)`, which returns whether it served the card. */
#define SLOT_HANDLER(handler, function)                                                        \
  void handler(void);                                                                          \
  __asm__(".text; " #handler ": movem.l %d1/%a0-%a1,-(%sp); move.l %a1,-(%sp); jsr " #function \
          "; addq.l #4,%sp; movem.l (%sp)+,%d1/%a0-%a1; rts")

#endif
#endif
