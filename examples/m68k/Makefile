# Needs Debian's gcc-m68k-linux-gnu. Then, for example: macirq run timer.toml
TOOLS = m68k-linux-gnu-
CPU = 68000
FLAGS = -m$(CPU) -O2 -g -Wall -Wextra -ffreestanding -nostdlib -static \
        -Wl,--build-id=none,-z,noexecstack,-e,start,-Ttext=0x100000

all: timer.elf sampler_driver.elf defer_cursor.elf defer_cursor.bin segments.bin

%.elf: %.c toolbox.h
	$(TOOLS)gcc $(FLAGS) -o $@ $<
%.elf: %.S toolbox.h
	$(TOOLS)gcc $(FLAGS) -o $@ $<
%.bin: %.elf
	$(TOOLS)objcopy -O binary $< $@

clean:
	rm -f *.elf *.bin

.PHONY: all clean
