/**
 * The VM's memory, which both tiers share. An address never changes its meaning, though `memory.ts` may move a small
 * memory to a larger buffer once. From address 0 it holds:
 *
 * | part        | what it is                                                             |
 * |-------------|------------------------------------------------------------------------|
 * | state       | the words named below, up to `GLOBALS_START`                           |
 * | globals     | zero at the start                                                      |
 * | static data | the program's string literals and constant arrays                      |
 * | registers   | the interpreter's registers and constants                              |
 * | first heap  | blocks, in a memory that starts small; otherwise empty                 |
 * | stack       | the memory of each running call; it grows upward                       |
 * | heap        | blocks, each after a header of 16 bytes                                |
 *
 * Bytecode can write anywhere in it, so nothing that enforces a limit is kept here.
 */

export const PAGE_SIZE = 65536

/**
 * Address 0 lies this many bytes into the buffer. A load in WebAssembly can add a constant to its pointer but not
 * subtract one, and with this added even the words of a block's header are at no negative distance.
 */
export const ORIGIN = 16

/** Every address is a positive `i32`. */
export const MAX_MEMORY = 32767 * PAGE_SIZE

/** The `i32` address, a multiple of 8, where the next frame's memory starts. */
export const STACK_TOP = 64

/** An `i32` that is 1 while calls return early because an extern has given a promise. See `waiting.ts`. */
export const UNWINDING = 68

/**
 * The `i32` at `FREE_LISTS + size / 2` is the first free block of `size` bytes, header included, or 0. Like any pointer
 * it points to the payload. A free block has the next one at `NEXT_FREE`.
 */
export const FREE_LISTS = 1024
export const NEXT_FREE = -16

/** Blocks up to this size, header included, come from the free lists. Every size is a multiple of 8. */
export const MAX_SMALL_BLOCK = 1024

/** The offset of a header's last word: `heapType << TYPE_SHIFT | size`, where `size` is 0 for a block that is not small. */
export const BLOCK_TAG = -4
export const TYPE_SHIFT = 11
export const SIZE_MASK = (1 << TYPE_SHIFT) - 1

/**
 * A buffer whose start has moved has this tag, and at `SLID_BY` the distance from its block's own start. That is at
 * least `LEAST_SLIDE`, which keeps the block's own header whole.
 */
export const SLID_TAG = 1 << 31
export const SLID_BY = -20
export const LEAST_SLIDE = 24

/** Where a call between the tiers, or to the host, has its arguments, 8 bytes each. The result replaces the first. */
export const EXCHANGE = 4096

/** The size of a block with this payload. */
export const blockSize = (payload: number): number => 16 + Math.ceil(payload / 8) * 8
