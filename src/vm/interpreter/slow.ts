/** The opcodes that run outside the dispatch loop, because they are rare or long. */
import {
  clear,
  compareBytes,
  copyOtherCase,
  equalBytes,
  findByte,
  findBytes,
  findNonAscii,
  formatInteger,
  hashBytes,
} from '../bytes.js'
import { shortcut } from '../elementary.js'
import { failure } from '../faults.js'
import { slideBuffer } from '../heap.js'
import { callHost, HOST_CALLS, type HostCall } from '../host-calls.js'
import type { Machine } from '../machine.js'
import { damaged } from '../stop.js'
import { divideLong, longForFloat, truncateToLong, unsignedLongToDouble } from './long.js'

/** It is given the result's cell and then the operands', each as an index into the view for its type. */
export type SlowOperation = (machine: Machine, a: number, b: number, c: number, d: number, e: number, f: number) => void

export const SLOW_OPERANDS = 6

/** Operands that an opcode does not have are word 0. */
const onHost =
  (call: HostCall): SlowOperation =>
  (machine, to, a, b, c, d) => {
    const { words } = machine
    words[to] = callHost(machine, call, words[a], words[b], words[c], words[d])
  }

const onFloat =
  (operation: (value: number) => number): SlowOperation =>
  ({ floats }, to, a) =>
    (floats[to] = operation(floats[a]))

const saturated = (value: number, low: number, high: number) => Math.max(low, Math.min(value, high))

export const SLOW_OPERATIONS: Record<string, SlowOperation | undefined> = {
  'divide.i64': ({ words }, to, a, b) => divideLong(words, to, a, b, true, false),
  'remainder.i64': ({ words }, to, a, b) => divideLong(words, to, a, b, true, true),
  'divideUnsigned.i64': ({ words }, to, a, b) => divideLong(words, to, a, b, false, false),
  'remainderUnsigned.i64': ({ words }, to, a, b) => divideLong(words, to, a, b, false, true),
  'leadingZeros.i32': ({ words }, to, a) => (words[to] = Math.clz32(words[a])),
  'leadingZeros.i64': ({ words }, to, a) => {
    words[to] = words[a + 1] === 0 ? 32 + Math.clz32(words[a]) : Math.clz32(words[a + 1])
    words[to + 1] = 0
  },

  'remainder.f32': ({ floats }, to, a, b) => (floats[to] = floats[a] % floats[b]),
  'negate.f32': ({ words }, to, a) => (words[to] = words[a] ^ (1 << 31)),
  'absolute.f32': ({ words }, to, a) => (words[to] = words[a] & 0x7fffffff),
  'squareRoot.f32': onFloat(Math.sqrt),
  'floor.f32': onFloat(Math.floor),
  'ceiling.f32': onFloat(Math.ceil),
  'truncate.f32': onFloat(Math.trunc),
  'remainder.f64': ({ doubles }, to, a, b) => (doubles[to] = doubles[a] % doubles[b]),
  'ceiling.f64': ({ doubles }, to, a) => (doubles[to] = Math.ceil(doubles[a])),
  'truncate.f64': ({ doubles }, to, a) => (doubles[to] = Math.trunc(doubles[a])),

  'toI32.f32': ({ words, floats }, to, a) => (words[to] = saturated(floats[a], -(2 ** 31), 2 ** 31 - 1)),
  'toU32.f32': ({ words, floats }, to, a) => (words[to] = saturated(floats[a], 0, 2 ** 32 - 1)),
  'toU32.f64': ({ words, doubles }, to, a) => (words[to] = saturated(doubles[a], 0, 2 ** 32 - 1)),
  'toI64.f32': ({ words, floats }, to, a) => truncateToLong(words, to, floats[a], true),
  'toI64.f64': ({ words, doubles }, to, a) => truncateToLong(words, to, doubles[a], true),
  'toU64.f32': ({ words, floats }, to, a) => truncateToLong(words, to, floats[a], false),
  'toU64.f64': ({ words, doubles }, to, a) => truncateToLong(words, to, doubles[a], false),
  'toF32.i32': ({ words, floats }, to, a) => (floats[to] = words[a]),
  'toF32.u32': ({ words, floats }, to, a) => (floats[to] = words[a] >>> 0),
  'toF32.i64': ({ words, floats }, to, a) => (floats[to] = longForFloat(words, a, true)),
  'toF32.u64': ({ words, floats }, to, a) => (floats[to] = longForFloat(words, a, false)),
  'toF64.u32': ({ words, doubles }, to, a) => (doubles[to] = words[a] >>> 0),
  'toF64.u64': ({ words, doubles }, to, a) => (doubles[to] = unsignedLongToDouble(words, a)),

  compareBytes: (machine, to, a, aFrom, b, bFrom, count) => {
    const { words } = machine
    words[to] = compareBytes(machine, words[a], words[aFrom], words[b], words[bFrom], words[count])
  },
  equalBytes: (machine, to, a, b) => (machine.words[to] = equalBytes(machine, machine.words[a], machine.words[b])),
  findByte: (machine, to, buffer, from, end, byte) => {
    const { words } = machine
    words[to] = findByte(machine, words[buffer], words[from], words[end], words[byte])
  },
  findBytes: (machine, to, buffer, from, sought) => {
    const { words } = machine
    words[to] = findBytes(machine, words[buffer], words[from], words[sought])
  },
  findNonAscii: (machine, to, buffer) => (machine.words[to] = findNonAscii(machine, machine.words[buffer])),
  copyOtherCase: (machine, to, from, count, firstLetter) => {
    const { words } = machine
    copyOtherCase(machine, words[to], words[from], words[count], words[firstLetter])
  },
  shortcut,
  hashBytes: (machine, to, buffer) => (machine.words[to] = hashBytes(machine, machine.words[buffer])),
  clear: (machine, to, offset, count, size) => clear(machine, machine.words[to] + offset, machine.words[count] * size),
  formatInteger: (machine, to, buffer, at, value, signed) => {
    const { words } = machine
    words[to] = formatInteger(machine, words[buffer], words[at], words[value], words[value + 1], words[signed])
  },
  slideBuffer: (machine, to, buffer, second, count) => {
    const { words } = machine
    words[to] = slideBuffer(machine, words[buffer], words[second], words[count])
  },
  ...Object.fromEntries(Object.entries(HOST_CALLS).map(([name, call]) => [name, onHost(call)])),
  // These three give no `i32`.
  hostFlush: (machine) => callHost(machine, HOST_CALLS.hostFlush, 0, 0, 0, 0),
  hostExit: (machine, status) => callHost(machine, HOST_CALLS.hostExit, machine.words[status], 0, 0, 0),
  hostClock: (machine, to, which) =>
    (machine.doubles[to] = callHost(machine, HOST_CALLS.hostClock, machine.words[which], 0, 0, 0)),
  fail: (machine, kind, details, trail) => {
    throw failure(machine, kind, machine.words[details], machine.words[trail])
  },
  unreachable: () => {
    throw damaged('it runs code that is marked unreachable')
  },
}
