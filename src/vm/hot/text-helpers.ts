/**
 * The helpers that search text and change its case, sixteen bytes at a time. A search may read up to 15 bytes past the
 * end, and ignores them: the memory goes on for longer than that after the heap.
 */
import { HEADER } from '../../bytecode/program.js'
import type { Helper } from './helpers.js'

export const TEXT_HELPERS: Record<string, () => Helper> = {
  findByte: () => ({
    parameters: { $bytes: 'i32', $from: 'i32', $to: 'i32', $byte: 'i32' },
    result: 'i32',
    body: `
      (loop vectors
        (if (lt_s $from $to)
          (if (tee $found (i8x16.bitmask (i8x16.eq (v128.load 0 (add $bytes $from)) (i8x16.splat $byte))))
            (return (select (tee $from (add $from (ctz $found))) -1 (lt_s $from $to))))
          (set $from (add $from 16))
          (br vectors)))
      -1`,
  }),

  // Only the places that have the right first and last byte are compared in full.
  findBytes: () => ({
    parameters: { $bytes: 'i32', $from: 'i32', $sought: 'i32' },
    locals: { $first: 'v128', $last: 'v128' },
    result: 'i32',
    body: `
      (set $span (sub (load ${HEADER.length} $sought) 1))
      (set $to (sub (load ${HEADER.length} $bytes) $span))
      (set $first (i8x16.splat (load8_u 0 $sought)))
      (set $last (i8x16.splat (load8_u 0 (add $sought $span))))
      (loop vectors
        (if (lt_s $from $to)
          (set $found (i8x16.bitmask (v128.and
            (i8x16.eq (v128.load 0 (add $bytes $from)) $first)
            (i8x16.eq (v128.load 0 (add (add $bytes $from) $span)) $last))))
          (loop places
            (if $found
              (if (ge_s (tee $at (add $from (ctz $found))) $to) (return -1))
              (if (eqz (call compareBytes (add $bytes $at) $sought $span)) (return $at))
              (set $found (and $found (sub $found 1)))
              (br places)))
          (set $from (add $from 16))
          (br vectors)))
      -1`,
  }),

  findNonAscii: () => ({
    parameters: { $bytes: 'i32' },
    result: 'i32',
    body: `
      (set $length (load ${HEADER.length} $bytes))
      (loop vectors
        (if (lt_s $at $length)
          (if (tee $found (i8x16.bitmask (v128.load 0 (add $bytes $at))))
            (return (select (tee $at (add $at (ctz $found))) $length (lt_s $at $length))))
          (set $at (add $at 16))
          (br vectors)))
      $length`,
  }),

  copyOtherCase: () => ({
    parameters: { $to: 'i32', $from: 'i32', $count: 'i32', $firstLetter: 'i32' },
    locals: { $codes: 'v128' },
    body: `
      (loop vectors
        (if (ge_s (sub $count $at) 16)
          (v128.store 0 (add $to $at) (v128.xor
            (tee $codes (v128.load 0 (add $from $at)))
            (v128.and (i8x16.lt_u (i8x16.sub $codes (i8x16.splat $firstLetter)) (i8x16.splat 26)) (i8x16.splat 32))))
          (set $at (add $at 16))
          (br vectors)))
      (loop bytes
        (if (lt_s $at $count)
          (set $code (load8_u 0 (add $from $at)))
          (store8 0 (add $to $at) (xor $code (shl (lt_u (and (sub $code $firstLetter) 255) 26) 5)))
          (set $at (add $at 1))
          (br bytes)))`,
  }),
}
