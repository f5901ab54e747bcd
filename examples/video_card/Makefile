# Needs Debian's binutils-m68k-linux-gnu. The ROM is assembled twice: first with a checksum of 0, and
# then with the one that this gave.
TOOLS = m68k-linux-gnu-
assemble = $(TOOLS)as -m68020 --register-prefix-optional --defsym Checksum=$(1) -o rom.o rom.s && \
           $(TOOLS)objcopy -O binary rom.o $(2)
# For each byte, the sum is rotated left and the byte added.
checksum = od -An -v -tu1 $(1) | awk '{ for (n = 1; n <= NF; n++) \
           sum = (sum * 2 + (sum >= 2^31) + $$n) % 2^32 } END { printf "%.0f", sum }'

video_card.rom: rom.s card.s driver.s
	$(call assemble,0,draft.rom)
	$(call assemble,$$($(call checksum,draft.rom)),$@)
	rm rom.o draft.rom

clean:
	rm -f video_card.rom

.PHONY: clean
