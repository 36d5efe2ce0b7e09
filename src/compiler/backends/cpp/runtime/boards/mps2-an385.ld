/* Arm's MPS2 board with the AN385 image: a Cortex-M3 with 4 MiB for code and 4 MiB for data. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}

ENTRY(xx_reset)

SECTIONS {
  /* The build's stamp stays in the file, and takes no room on the board. */
  .stamp 0 (INFO) : { KEEP(*(.rodata.*xxvmBuildStamp*)) }

  .text ORIGIN(FLASH) : {
    KEEP(*(.vectors))
    *(.text .text.* .rodata .rodata.*)
    . = ALIGN(4);
    xx_constructors_start = .;
    KEEP(*(SORT(.init_array.*) .init_array))
    xx_constructors_end = .;
  } > FLASH

  .data : ALIGN(8) {
    xx_data_start = .;
    *(.data .data.*)
    . = ALIGN(8);
    xx_data_end = .;
  } > RAM AT > FLASH
  xx_data_image = LOADADDR(.data);

  .bss (NOLOAD) : {
    *(.bss .bss.* COMMON)
    . = ALIGN(8);
    xx_bss_end = .;
  } > RAM

  /* --defsym can make it smaller, to try a program in the RAM of another part. */
  PROVIDE(xx_ram_size = LENGTH(RAM));
  xx_ram_end = ORIGIN(RAM) + xx_ram_size;
  ASSERT(xx_bss_end + 1664 <= xx_ram_end, "region RAM overflowed: the globals leave no room for a stack")

  /DISCARD/ : { *(.ARM.exidx* .ARM.extab*) }
}
