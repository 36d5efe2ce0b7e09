/** The functions that translated code shares. Those on bytes give what their twins in `../bytes.ts` give. */
import { HEADER, type RegisterType } from '../../bytecode/program.js'
import { HASH_FACTOR, HASH_FINISH } from '../bytes.js'
import { BLOCK_TAG, EXCHANGE, LEAST_SLIDE, SLID_BY, SLID_TAG } from '../layout.js'
import { MAX_STAGED, SERVICES, STAGED_COUNT, STAGED_OUTPUT } from './convention.js'
import { TEXT_HELPERS } from './text-helpers.js'
import type { LocalType } from './wasm/encoding.js'
import { Writer } from './wasm/writer.js'

export interface Helper {
  parameters: Record<string, RegisterType>
  /** Those that are no `i32`. */
  locals?: Record<string, LocalType>
  result?: RegisterType
  body: string
}

/** The one function that comes from JavaScript, since V8 compiles a wrapper for each. */
export const JAVASCRIPT = 'javascript'

const FRACTION = '0xfffffffffffffL'
const exponentOf = (value: string) => `(and (wrap_i64 (i64.shr_u (i64.reinterpret_f64 ${value}) 52L)) 0x7ff)`
const significandOf = (value: string) =>
  `(i64.or (i64.and (i64.reinterpret_f64 ${value}) ${FRACTION}) 0x10000000000000L)`

const HELPERS: Record<string, () => Helper> = {
  ...TEXT_HELPERS,

  service: () => ({
    parameters: { $service: 'i32', $position: 'i32', $next: 'i64', $a: 'i32', $b: 'i32' },
    result: 'i32',
    body: `(call ${JAVASCRIPT} $service $position (wrap_i64 $next) (wrap_i64 (i64.shr_s $next 32L)) $a $b)`,
  }),

  // Gives 0 if the bytes are left for JavaScript to write.
  stageOutput: () => ({
    parameters: { $handle: 'i32', $from: 'i32', $count: 'i32' },
    result: 'i32',
    body: `
      (set $staged (load ${STAGED_COUNT} 0))
      (rarely (or (ne $handle 1) (gt_u $count (sub ${MAX_STAGED} $staged))) (return 0))
      (store ${STAGED_COUNT} 0 (add $staged $count))
      (call copy (add $staged ${STAGED_OUTPUT}) $from $count)
      1`,
  }),

  // V8's own copy is a call into C++, which is too slow for a few bytes. All is read before anything is written.
  copy: () => ({
    parameters: { $to: 'i32', $from: 'i32', $count: 'i32' },
    locals: { $first: 'i64', $second: 'i64', $third: 'i64' },
    body: `
      (if (lt_u $count 4)
        (if $count
          (set $head (load8_u 0 $from))
          (set $middle (load8_u 0 (add $from (shr_u $count 1))))
          (store8 -1 (add $to $count) (load8_u -1 (add $from $count)))
          (store8 0 (add $to (shr_u $count 1)) $middle)
          (store8 0 $to $head))
        (return))
      (if (le_u $count 8)
        (set $head (load 0 $from))
        (store -4 (add $to $count) (load -4 (add $from $count)))
        (store 0 $to $head)
        (return))
      (if (le_u $count 16)
        (set $first (i64.load 0 $from))
        (i64.store -8 (add $to $count) (i64.load -8 (add $from $count)))
        (i64.store 0 $to $first)
        (return))
      (if (le_u $count 32)
        (set $first (i64.load 0 $from))
        (set $second (i64.load 8 $from))
        (set $third (i64.load -16 (add $from $count)))
        (i64.store -8 (add $to $count) (i64.load -8 (add $from $count)))
        (i64.store -16 (add $to $count) $third)
        (i64.store 8 $to $second)
        (i64.store 0 $to $first)
        (return))
      (memory.copy $to $from $count)`,
  }),

  slideBuffer: () => ({
    parameters: { $buffer: 'i32', $second: 'i32', $count: 'i32' },
    result: 'i32',
    body: `
      (set $start (add $buffer (tee $distance (mul $count (sub $second $buffer)))))
      (if (eq (load ${BLOCK_TAG} $buffer) ${SLID_TAG}) (set $distance (add $distance (load ${SLID_BY} $buffer))))
      (if (lt_s $distance ${LEAST_SLIDE}) (return $buffer))
      (set $length (load ${HEADER.length} $buffer))
      (set $capacity (load ${HEADER.capacity} $buffer))
      (store ${SLID_BY} $start $distance)
      (store ${HEADER.owners} $start 1)
      (store ${HEADER.length} $start (sub $length $count))
      (store ${HEADER.capacity} $start (sub $capacity $count))
      (store ${BLOCK_TAG} $start ${SLID_TAG})
      $start`,
  }),

  // It may read up to seven bytes past the end, and ignores them.
  compareBytes: () => ({
    parameters: { $a: 'i32', $b: 'i32', $count: 'i32' },
    locals: { $difference: 'i64' },
    result: 'i32',
    body: `
      (loop words
        (if (ge_s $at $count) (return 0))
        (if (i64.eqz (tee $difference (i64.xor (i64.load 0 (add $a $at)) (i64.load 0 (add $b $at)))))
          (set $at (add $at 8))
          (br words)))
      (if (ge_s (tee $at (add $at (shr_u (wrap_i64 (i64.ctz $difference)) 3))) $count) (return 0))
      (or (shr_s (sub (load8_u 0 (add $a $at)) (load8_u 0 (add $b $at))) 31) 1)`,
  }),

  // A payload is padded to 8 bytes, so its last word can be read whole.
  equalBytes: () => ({
    parameters: { $a: 'i32', $b: 'i32' },
    result: 'i32',
    body: `
      (if (eq $a $b) (return 1))
      (if (ne (tee $count (load ${HEADER.length} $a)) (load ${HEADER.length} $b)) (return 0))
      (if (eqz $count) (return 1))
      (loop words
        (if (gt_u $count 8)
          (if (i64.ne (i64.load 0 $a) (i64.load 0 $b)) (return 0))
          (set $a (add $a 8)) (set $b (add $b 8)) (set $count (sub $count 8))
          (br words)))
      (i64.eqz (i64.shl (i64.xor (i64.load 0 $a) (i64.load 0 $b)) (i64.extend_i32_u (mul $count -8))))`,
  }),

  hashBytes: () => ({
    parameters: { $at: 'i32' },
    result: 'i32',
    body: `
      (set $hash (tee $count (load ${HEADER.length} $at)))
      (loop words
        (if (ge_u $count 4)
          (set $hash (mul (xor $hash (load 0 $at)) ${HASH_FACTOR}))
          (set $hash (xor $hash (shr_u $hash 15)))
          (set $at (add $at 4)) (set $count (sub $count 4))
          (br words)))
      (if $count (set $hash (xor $hash (and (load 0 $at) (sub (shl 1 (shl $count 3)) 1)))))
      (set $hash (mul $hash ${HASH_FACTOR}))
      (set $hash (mul (xor $hash (shr_u $hash 15)) ${HASH_FINISH}))
      (xor $hash (shr_u $hash 13))`,
  }),

  formatInteger: () => ({
    parameters: { $start: 'i32', $value: 'i64', $signed: 'i32' },
    locals: { $rest: 'i64', $power: 'i64' },
    result: 'i32',
    body: `
      (set $end (add $start 1))
      (if (and (ne $signed 0) (i64.lt_s $value 0L))
        (store8 0 $start 45)
        (set $end (add $end 1))
        (set $value (i64.sub 0L $value)))
      (set $rest (i64.div_u $value 10L))
      (set $power 1L)
      (loop count
        (if (i64.ge_u $rest $power) (set $power (i64.mul $power 10L)) (set $end (add $end 1)) (br count)))
      (set $at $end)
      (loop digits
        (set $rest (i64.div_u $value 10L))
        (store8 0 (tee $at (sub $at 1)) (add 48 (wrap_i64 (i64.sub $value (i64.mul $rest 10L)))))
        (br_if digits (i64.ne (tee $value $rest) 0L)))
      (sub $end $start)`,
  }),

  // C's fmod, by long division of the significands, 11 bits at a time. JavaScript takes tiny divisors and non-numbers.
  remainder: () => ({
    parameters: { $a: 'f64', $b: 'f64' },
    locals: { $rest: 'i64', $divisor: 'i64' },
    result: 'f64',
    body: `
      (if (f64.lt (f64.abs $a) (f64.abs $b)) (return $a))
      (set $high ${exponentOf('$a')})
      (set $low ${exponentOf('$b')})
      (rarely (or (le_u $low 52) (or (eq $high 0x7ff) (eq $low 0x7ff)))
        (f64.store ${EXCHANGE} 0 $a)
        (f64.store ${EXCHANGE + 8} 0 $b)
        (drop (call service ${SERVICES.remainder} 0 0L 0 0))
        (return (f64.load ${EXCHANGE} 0)))
      (set $rest ${significandOf('$a')})
      (set $divisor ${significandOf('$b')})
      (set $shift (sub $high $low))
      (loop divide
        (set $step (select $shift 11 (lt_u $shift 11)))
        (set $rest (i64.rem_u (i64.shl $rest (i64.extend_i32_u $step)) $divisor))
        (br_if divide (tee $shift (sub $shift $step))))
      (f64.copysign
        (f64.mul (f64.convert_i64_s $rest) (f64.reinterpret_i64 (i64.shl (i64.extend_i32_u (sub $low 52)) 52L)))
        $a)`,
  }),
}

/** Calling another module's function takes twice as long, so each module has its own copy of these. */
export const isQuickHelper = (name: string): boolean => name !== 'service' && Object.hasOwn(HELPERS, name)

export function writeHelper(name: string): Writer {
  const { parameters, locals = {}, result, body } = HELPERS[name]()
  const out = new Writer({ parameters: Object.values(parameters), result })
  Object.keys(parameters).forEach((parameter, index) => out.name(parameter, index))
  for (const [local, type] of Object.entries(locals)) out.local(local, type)
  out.write(body)
  return out
}
