/**
 * The dispatch loop. An op is a word of `code`, followed by its operands: first the result's cell or the jump's target,
 * then the others in the bytecode's order. A cell is an index into the view for its type.
 *
 * It is written for V8's optimiser:
 * - The views are constants of a closure, so their addresses and lengths are compiled in.
 * - Every sum is cut to 32 bits with `| 0`, so none is checked for overflow.
 * - It calls nothing, so its four variables stay in machine registers. For all else it returns an `Exit`.
 * - The enums are in this file, so they become the literals that a jump table needs.
 */
import type { Machine } from '../machine.js'

export const enum Op {
  move,
  moveLong,
  moveDouble,
  add,
  subtract,
  multiply,
  divide,
  remainder,
  divideUnsigned,
  remainderUnsigned,
  and,
  or,
  xor,
  shiftLeft,
  shiftRight,
  shiftRightUnsigned,
  equal,
  notEqual,
  less,
  lessOrEqual,
  addLong,
  subtractLong,
  multiplyLong,
  andLong,
  orLong,
  xorLong,
  shiftLeftLong,
  shiftRightLong,
  shiftRightUnsignedLong,
  addDouble,
  subtractDouble,
  multiplyDouble,
  divideDouble,
  addFloat,
  subtractFloat,
  multiplyFloat,
  divideFloat,
  negateDouble,
  squareRootDouble,
  absoluteDouble,
  floorDouble,
  intToLong,
  unsignedToLong,
  intToDouble,
  longToDouble,
  floatToDouble,
  doubleToFloat,
  doubleToInt,
  jump,
  jumpIfEqual,
  jumpIfNotEqual,
  jumpIfLess,
  jumpIfLessOrEqual,
  jumpIfBelow,
  jumpIfBelowOrEqual,
  jumpIfEqualLong,
  jumpIfNotEqualLong,
  jumpIfLessLong,
  jumpIfLessOrEqualLong,
  jumpIfEqualDouble,
  jumpIfNotEqualDouble,
  jumpIfLessDouble,
  jumpIfLessOrEqualDouble,
  jumpUnlessLessDouble,
  jumpUnlessLessOrEqualDouble,
  switch,
  load,
  loadByte,
  loadSignedByte,
  loadShort,
  loadSignedShort,
  loadLong,
  loadDouble,
  store,
  storeByte,
  storeShort,
  storeLong,
  storeDouble,
  element,
  bufferElement,
  arrayElement,
  checkDivisor,
  checkDivisorLong,
  checkNull,
  checkAlive,
  newBox,
  newBuffer,
  free,
  count,
  release,
  jumpIfPinned,
  jumpIfUnique,
  jumpIfShares,
  jumpIfRoom,
  call,
  callTable,
  return,
  returnLong,
  returnDouble,
  pushFrame,
  popFrame,
  // The loop leaves these to its caller.
  copy,
  clear,
  saveAll,
  restoreAll,
  slow,
  stub,
  observeStart,
  observeEnd,
  halt,
}

export const enum Exit {
  /** The op at `pc` is one that the loop leaves to its caller, or needs more than the loop does for it. */
  op,
  /** The fuel ran out at the backward jump at `pc`, which is still to be taken. */
  looped,
  /** The fuel ran out at a call, whose procedure starts at `pc`. */
  called,
  divisionByZero,
  nullPointer,
  danglingPointer,
  /** The op's second operand is the buffer and its third the index. */
  outsideBuffer,
  outsideArray,
  noEntry,
  stackOverflow,
  frameOverflow,
}

/** The loop's variables, while it is not running. */
export const enum State {
  pc,
  /** The steps that may be taken before it returns. */
  fuel,
  /** The number of entries in `calls`. */
  depth,
  /** The index of the first free word of the stack. */
  top,
  size,
}

export const enum Stack {
  maxDepth = 1_000_000,
}

/** How many words before a payload each word of its header is. These and `Block` mirror `layout.ts` as literals. */
const enum Word {
  owners = 4,
  nextFree = owners,
  observers = 3,
  length = observers,
  state = 2,
  capacity = state,
  tag = 1,
}

const enum Block {
  maxSmall = 1024,
  firstList = 256,
  typeShift = 11,
  sizeMask = 2047,
}

/** A call lists no more words to save than this. */
export const MAX_SAVED_WORDS = 32

/**
 * `calls` holds the return record of each running call. A record is in the code, after the call's arguments: the word
 * for the result, the place to go on from, and up to that place the words that were saved.
 */
export function createDispatch(machine: Machine, code: Int32Array, calls: Int32Array, state: Int32Array): () => Exit {
  const { bytes: u8, words: i32, floats: f32, doubles: f64 } = machine
  const u16 = new Uint16Array(u8.buffer)
  const stackLimit = (machine.stackEnd >> 2) - MAX_SAVED_WORDS

  return function dispatch() {
    let pc = state[State.pc]
    let fuel = state[State.fuel]
    let depth = state[State.depth]
    let top = state[State.top]
    let exit = Exit.op
    // A case continues with the next op, or breaks to take its jump.
    run: for (;;) {
      switch (code[pc] as Op) {
        case Op.move:
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]]
          pc = (pc + 3) | 0
          continue
        case Op.moveLong: {
          const to = code[(pc + 1) | 0]
          const from = code[(pc + 2) | 0]
          i32[to] = i32[from]
          i32[(to + 1) | 0] = i32[(from + 1) | 0]
          pc = (pc + 3) | 0
          continue
        }
        case Op.moveDouble:
          f64[code[(pc + 1) | 0]] = f64[code[(pc + 2) | 0]]
          pc = (pc + 3) | 0
          continue
        case Op.add:
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]] + i32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.subtract:
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]] - i32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.multiply:
          i32[code[(pc + 1) | 0]] = Math.imul(i32[code[(pc + 2) | 0]], i32[code[(pc + 3) | 0]])
          pc = (pc + 4) | 0
          continue
        case Op.divide: {
          const divisor = i32[code[(pc + 3) | 0]]
          if (divisor === 0) {
            exit = Exit.divisionByZero
            break run
          }
          i32[code[(pc + 1) | 0]] = (i32[code[(pc + 2) | 0]] / divisor) | 0
          pc = (pc + 4) | 0
          continue
        }
        case Op.remainder: {
          const divisor = i32[code[(pc + 3) | 0]]
          if (divisor === 0) {
            exit = Exit.divisionByZero
            break run
          }
          i32[code[(pc + 1) | 0]] = (i32[code[(pc + 2) | 0]] % divisor) | 0
          pc = (pc + 4) | 0
          continue
        }
        case Op.divideUnsigned: {
          const divisor = i32[code[(pc + 3) | 0]]
          if (divisor === 0) {
            exit = Exit.divisionByZero
            break run
          }
          i32[code[(pc + 1) | 0]] = ((i32[code[(pc + 2) | 0]] >>> 0) / (divisor >>> 0)) | 0
          pc = (pc + 4) | 0
          continue
        }
        case Op.remainderUnsigned: {
          const divisor = i32[code[(pc + 3) | 0]]
          if (divisor === 0) {
            exit = Exit.divisionByZero
            break run
          }
          i32[code[(pc + 1) | 0]] = ((i32[code[(pc + 2) | 0]] >>> 0) % (divisor >>> 0)) | 0
          pc = (pc + 4) | 0
          continue
        }
        case Op.and:
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]] & i32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.or:
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]] | i32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.xor:
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]] ^ i32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.shiftLeft:
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]] << i32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.shiftRight:
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]] >> i32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.shiftRightUnsigned:
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]] >>> i32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.equal:
          i32[code[(pc + 1) | 0]] = +(i32[code[(pc + 2) | 0]] === i32[code[(pc + 3) | 0]])
          pc = (pc + 4) | 0
          continue
        case Op.notEqual:
          i32[code[(pc + 1) | 0]] = +(i32[code[(pc + 2) | 0]] !== i32[code[(pc + 3) | 0]])
          pc = (pc + 4) | 0
          continue
        case Op.less:
          i32[code[(pc + 1) | 0]] = +(i32[code[(pc + 2) | 0]] < i32[code[(pc + 3) | 0]])
          pc = (pc + 4) | 0
          continue
        case Op.lessOrEqual:
          i32[code[(pc + 1) | 0]] = +(i32[code[(pc + 2) | 0]] <= i32[code[(pc + 3) | 0]])
          pc = (pc + 4) | 0
          continue
        case Op.addLong: {
          const to = code[(pc + 1) | 0]
          const a = code[(pc + 2) | 0]
          const b = code[(pc + 3) | 0]
          const low = (i32[a] + i32[b]) | 0
          i32[(to + 1) | 0] = i32[(a + 1) | 0] + i32[(b + 1) | 0] + +(low >>> 0 < i32[a] >>> 0)
          i32[to] = low
          pc = (pc + 4) | 0
          continue
        }
        case Op.subtractLong: {
          const to = code[(pc + 1) | 0]
          const a = code[(pc + 2) | 0]
          const b = code[(pc + 3) | 0]
          i32[(to + 1) | 0] = i32[(a + 1) | 0] - i32[(b + 1) | 0] - +(i32[a] >>> 0 < i32[b] >>> 0)
          i32[to] = i32[a] - i32[b]
          pc = (pc + 4) | 0
          continue
        }
        case Op.multiplyLong: {
          const to = code[(pc + 1) | 0]
          const a = code[(pc + 2) | 0]
          const b = code[(pc + 3) | 0]
          const x = i32[a]
          const y = i32[b]
          const lower = (Math.imul(x >>> 16, y & 0xffff) + (Math.imul(x & 0xffff, y & 0xffff) >>> 16)) | 0
          const upper = (Math.imul(x & 0xffff, y >>> 16) + (lower & 0xffff)) | 0
          const carried = (Math.imul(x >>> 16, y >>> 16) + (lower >>> 16) + (upper >>> 16)) | 0
          i32[(to + 1) | 0] = carried + Math.imul(x, i32[(b + 1) | 0]) + Math.imul(i32[(a + 1) | 0], y)
          i32[to] = Math.imul(x, y)
          pc = (pc + 4) | 0
          continue
        }
        case Op.andLong: {
          const to = code[(pc + 1) | 0]
          const a = code[(pc + 2) | 0]
          const b = code[(pc + 3) | 0]
          i32[to] = i32[a] & i32[b]
          i32[(to + 1) | 0] = i32[(a + 1) | 0] & i32[(b + 1) | 0]
          pc = (pc + 4) | 0
          continue
        }
        case Op.orLong: {
          const to = code[(pc + 1) | 0]
          const a = code[(pc + 2) | 0]
          const b = code[(pc + 3) | 0]
          i32[to] = i32[a] | i32[b]
          i32[(to + 1) | 0] = i32[(a + 1) | 0] | i32[(b + 1) | 0]
          pc = (pc + 4) | 0
          continue
        }
        case Op.xorLong: {
          const to = code[(pc + 1) | 0]
          const a = code[(pc + 2) | 0]
          const b = code[(pc + 3) | 0]
          i32[to] = i32[a] ^ i32[b]
          i32[(to + 1) | 0] = i32[(a + 1) | 0] ^ i32[(b + 1) | 0]
          pc = (pc + 4) | 0
          continue
        }
        case Op.shiftLeftLong: {
          const to = code[(pc + 1) | 0]
          const from = code[(pc + 2) | 0]
          const count = i32[code[(pc + 3) | 0]]
          const low = i32[from]
          const high = i32[(from + 1) | 0]
          i32[to] = count & 32 ? 0 : low << count
          i32[(to + 1) | 0] = count & 32 ? low << count : (high << count) | ((low >>> 1) >>> ~count)
          pc = (pc + 4) | 0
          continue
        }
        case Op.shiftRightLong: {
          const to = code[(pc + 1) | 0]
          const from = code[(pc + 2) | 0]
          const count = i32[code[(pc + 3) | 0]]
          const low = i32[from]
          const high = i32[(from + 1) | 0]
          i32[to] = count & 32 ? high >> count : (low >>> count) | ((high << 1) << ~count)
          i32[(to + 1) | 0] = high >> (count & 32 ? 31 : count)
          pc = (pc + 4) | 0
          continue
        }
        case Op.shiftRightUnsignedLong: {
          const to = code[(pc + 1) | 0]
          const from = code[(pc + 2) | 0]
          const count = i32[code[(pc + 3) | 0]]
          const low = i32[from]
          const high = i32[(from + 1) | 0]
          i32[to] = count & 32 ? (high >>> count) | 0 : (low >>> count) | ((high << 1) << ~count)
          i32[(to + 1) | 0] = count & 32 ? 0 : (high >>> count) | 0
          pc = (pc + 4) | 0
          continue
        }
        case Op.addDouble:
          f64[code[(pc + 1) | 0]] = f64[code[(pc + 2) | 0]] + f64[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.subtractDouble:
          f64[code[(pc + 1) | 0]] = f64[code[(pc + 2) | 0]] - f64[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.multiplyDouble:
          f64[code[(pc + 1) | 0]] = f64[code[(pc + 2) | 0]] * f64[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.divideDouble:
          f64[code[(pc + 1) | 0]] = f64[code[(pc + 2) | 0]] / f64[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.addFloat:
          f32[code[(pc + 1) | 0]] = f32[code[(pc + 2) | 0]] + f32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.subtractFloat:
          f32[code[(pc + 1) | 0]] = f32[code[(pc + 2) | 0]] - f32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.multiplyFloat:
          f32[code[(pc + 1) | 0]] = f32[code[(pc + 2) | 0]] * f32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.divideFloat:
          f32[code[(pc + 1) | 0]] = f32[code[(pc + 2) | 0]] / f32[code[(pc + 3) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.negateDouble:
          f64[code[(pc + 1) | 0]] = -f64[code[(pc + 2) | 0]]
          pc = (pc + 3) | 0
          continue
        case Op.squareRootDouble:
          f64[code[(pc + 1) | 0]] = Math.sqrt(f64[code[(pc + 2) | 0]])
          pc = (pc + 3) | 0
          continue
        case Op.absoluteDouble:
          f64[code[(pc + 1) | 0]] = Math.abs(f64[code[(pc + 2) | 0]])
          pc = (pc + 3) | 0
          continue
        case Op.floorDouble:
          f64[code[(pc + 1) | 0]] = Math.floor(f64[code[(pc + 2) | 0]])
          pc = (pc + 3) | 0
          continue
        case Op.intToLong: {
          const to = code[(pc + 1) | 0]
          const value = i32[code[(pc + 2) | 0]]
          i32[to] = value
          i32[(to + 1) | 0] = value >> 31
          pc = (pc + 3) | 0
          continue
        }
        case Op.unsignedToLong: {
          const to = code[(pc + 1) | 0]
          i32[to] = i32[code[(pc + 2) | 0]]
          i32[(to + 1) | 0] = 0
          pc = (pc + 3) | 0
          continue
        }
        case Op.intToDouble:
          f64[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]]
          pc = (pc + 3) | 0
          continue
        case Op.longToDouble: {
          const from = code[(pc + 2) | 0]
          f64[code[(pc + 1) | 0]] = i32[(from + 1) | 0] * 4294967296 + (i32[from] >>> 0)
          pc = (pc + 3) | 0
          continue
        }
        case Op.floatToDouble:
          f64[code[(pc + 1) | 0]] = f32[code[(pc + 2) | 0]]
          pc = (pc + 3) | 0
          continue
        case Op.doubleToFloat:
          f32[code[(pc + 1) | 0]] = f64[code[(pc + 2) | 0]]
          pc = (pc + 3) | 0
          continue
        case Op.doubleToInt: {
          const value = f64[code[(pc + 2) | 0]]
          i32[code[(pc + 1) | 0]] = value >= 2147483647 ? 2147483647 : value <= -2147483648 ? -2147483648 : value | 0
          pc = (pc + 3) | 0
          continue
        }
        case Op.jump:
          break
        case Op.jumpIfEqual:
          if (i32[code[(pc + 2) | 0]] === i32[code[(pc + 3) | 0]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfNotEqual:
          if (i32[code[(pc + 2) | 0]] !== i32[code[(pc + 3) | 0]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfLess:
          if (i32[code[(pc + 2) | 0]] < i32[code[(pc + 3) | 0]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfLessOrEqual:
          if (i32[code[(pc + 2) | 0]] <= i32[code[(pc + 3) | 0]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfBelow:
          if (i32[code[(pc + 2) | 0]] >>> 0 < i32[code[(pc + 3) | 0]] >>> 0) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfBelowOrEqual:
          if (i32[code[(pc + 2) | 0]] >>> 0 <= i32[code[(pc + 3) | 0]] >>> 0) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfEqualLong: {
          const a = code[(pc + 2) | 0]
          const b = code[(pc + 3) | 0]

          if (i32[a] === i32[b] && i32[(a + 1) | 0] === i32[(b + 1) | 0]) break
          pc = (pc + 4) | 0
          continue
        }
        case Op.jumpIfNotEqualLong: {
          const a = code[(pc + 2) | 0]
          const b = code[(pc + 3) | 0]

          if (i32[a] !== i32[b] || i32[(a + 1) | 0] !== i32[(b + 1) | 0]) break
          pc = (pc + 4) | 0
          continue
        }
        case Op.jumpIfLessLong: {
          const a = code[(pc + 2) | 0]
          const b = code[(pc + 3) | 0]
          const left = i32[(a + 1) | 0]
          const right = i32[(b + 1) | 0]
          if (left === right ? i32[a] >>> 0 < i32[b] >>> 0 : (left ^ code[(pc + 4) | 0]) < (right ^ code[(pc + 4) | 0]))
            break
          pc = (pc + 5) | 0
          continue
        }
        case Op.jumpIfLessOrEqualLong: {
          const a = code[(pc + 2) | 0]
          const b = code[(pc + 3) | 0]
          const left = i32[(a + 1) | 0]
          const right = i32[(b + 1) | 0]
          if (
            left === right ? i32[a] >>> 0 <= i32[b] >>> 0 : (left ^ code[(pc + 4) | 0]) < (right ^ code[(pc + 4) | 0])
          )
            break
          pc = (pc + 5) | 0
          continue
        }
        case Op.jumpIfEqualDouble:
          if (f64[code[(pc + 2) | 0]] === f64[code[(pc + 3) | 0]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfNotEqualDouble:
          if (f64[code[(pc + 2) | 0]] !== f64[code[(pc + 3) | 0]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfLessDouble:
          if (f64[code[(pc + 2) | 0]] < f64[code[(pc + 3) | 0]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfLessOrEqualDouble:
          if (f64[code[(pc + 2) | 0]] <= f64[code[(pc + 3) | 0]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpUnlessLessDouble:
          if (!(f64[code[(pc + 2) | 0]] < f64[code[(pc + 3) | 0]])) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpUnlessLessOrEqualDouble:
          if (!(f64[code[(pc + 2) | 0]] <= f64[code[(pc + 3) | 0]])) break
          pc = (pc + 4) | 0
          continue
        case Op.switch: {
          const choice = (i32[code[(pc + 1) | 0]] - code[(pc + 2) | 0]) | 0
          pc = code[(pc + (choice >>> 0 < code[(pc + 3) | 0] ? (choice + 5) | 0 : 4)) | 0]
          continue
        }
        case Op.load:
          i32[code[(pc + 1) | 0]] = i32[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 2]
          pc = (pc + 4) | 0
          continue
        case Op.loadByte:
          i32[code[(pc + 1) | 0]] = u8[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) | 0]
          pc = (pc + 4) | 0
          continue
        case Op.loadSignedByte:
          i32[code[(pc + 1) | 0]] = (u8[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) | 0] << 24) >> 24
          pc = (pc + 4) | 0
          continue
        case Op.loadShort:
          i32[code[(pc + 1) | 0]] = u16[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 1]
          pc = (pc + 4) | 0
          continue
        case Op.loadSignedShort:
          i32[code[(pc + 1) | 0]] = (u16[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 1] << 16) >> 16
          pc = (pc + 4) | 0
          continue
        case Op.loadLong: {
          const to = code[(pc + 1) | 0]
          const from = (i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 2
          i32[to] = i32[from]
          i32[(to + 1) | 0] = i32[(from + 1) | 0]
          pc = (pc + 4) | 0
          continue
        }
        case Op.loadDouble:
          f64[code[(pc + 1) | 0]] = f64[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 3]
          pc = (pc + 4) | 0
          continue
        case Op.store:
          i32[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 2] = i32[code[(pc + 1) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.storeByte:
          u8[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) | 0] = i32[code[(pc + 1) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.storeShort:
          u16[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 1] = i32[code[(pc + 1) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.storeLong: {
          const from = code[(pc + 1) | 0]
          const to = (i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 2
          i32[to] = i32[from]
          i32[(to + 1) | 0] = i32[(from + 1) | 0]
          pc = (pc + 4) | 0
          continue
        }
        case Op.storeDouble:
          f64[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 3] = f64[code[(pc + 1) | 0]]
          pc = (pc + 4) | 0
          continue
        case Op.element:
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]] + Math.imul(i32[code[(pc + 3) | 0]], code[(pc + 4) | 0])
          pc = (pc + 5) | 0
          continue
        case Op.bufferElement: {
          const buffer = i32[code[(pc + 2) | 0]]
          const index = i32[code[(pc + 3) | 0]]
          if (index >>> 0 >= i32[(buffer >> 2) - Word.length] >>> 0) {
            exit = Exit.outsideBuffer
            break run
          }
          i32[code[(pc + 1) | 0]] = buffer + Math.imul(index, code[(pc + 4) | 0])
          pc = (pc + 5) | 0
          continue
        }
        case Op.arrayElement: {
          const index = i32[code[(pc + 3) | 0]]
          if (index >>> 0 >= code[(pc + 5) | 0] >>> 0) {
            exit = Exit.outsideArray
            break run
          }
          i32[code[(pc + 1) | 0]] = i32[code[(pc + 2) | 0]] + Math.imul(index, code[(pc + 4) | 0])
          pc = (pc + 6) | 0
          continue
        }
        case Op.checkDivisor:
          if (i32[code[(pc + 1) | 0]] === 0) {
            exit = Exit.divisionByZero
            break run
          }
          pc = (pc + 2) | 0
          continue
        case Op.checkDivisorLong: {
          const a = code[(pc + 1) | 0]
          if ((i32[a] | i32[(a + 1) | 0]) === 0) {
            exit = Exit.divisionByZero
            break run
          }
          pc = (pc + 2) | 0
          continue
        }
        case Op.checkNull:
          if (i32[code[(pc + 1) | 0]] === 0) {
            exit = Exit.nullPointer
            break run
          }
          pc = (pc + 2) | 0
          continue
        case Op.checkAlive: {
          const box = i32[code[(pc + 1) | 0]]
          if (box === 0) {
            exit = Exit.nullPointer
            break run
          }
          if (i32[(box >> 2) - Word.owners] === 0) {
            exit = Exit.danglingPointer
            break run
          }
          pc = (pc + 2) | 0
          continue
        }
        case Op.newBox: {
          const list = code[(pc + 2) | 0]
          const box = i32[list]
          if (box === 0) break run
          const at = box >> 2
          i32[list] = i32[at - Word.nextFree]
          i32[at - Word.owners] = 1
          i32[at - Word.observers] = 1
          i32[at - Word.state] = 0
          i32[at - Word.tag] = code[(pc + 3) | 0]
          i32[code[(pc + 1) | 0]] = box
          pc = (pc + 4) | 0
          continue
        }
        case Op.newBuffer: {
          const capacity = i32[code[(pc + 3) | 0]]
          const elementSize = code[(pc + 4) | 0]
          const size = (Math.imul(capacity, elementSize) + 23) & ~7
          if ((capacity | elementSize) >>> 0 >= Block.maxSmall || size > Block.maxSmall) break run
          const list = Block.firstList + (size >> 3)
          const buffer = i32[list]
          if (buffer === 0) break run
          const at = buffer >> 2
          i32[list] = i32[at - Word.nextFree]
          i32[at - Word.owners] = 1
          i32[at - Word.length] = 0
          i32[at - Word.capacity] = capacity
          i32[at - Word.tag] = (code[(pc + 2) | 0] << Block.typeShift) | size
          i32[code[(pc + 1) | 0]] = buffer
          pc = (pc + 5) | 0
          continue
        }
        case Op.free: {
          const block = i32[code[(pc + 1) | 0]]
          const size = i32[(block >> 2) - Word.tag] & Block.sizeMask
          if (size === 0) break run
          const list = Block.firstList + (size >> 3)
          i32[(block >> 2) - Word.nextFree] = i32[list]
          i32[list] = block
          pc = (pc + 2) | 0
          continue
        }
        case Op.count:
          i32[(i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 2] += code[(pc + 1) | 0]
          pc = (pc + 4) | 0
          continue
        case Op.release: {
          const at = (i32[code[(pc + 2) | 0]] + code[(pc + 3) | 0]) >> 2
          if ((i32[at] = (i32[at] - 1) | 0) > 0) break
          pc = (pc + 4) | 0
          continue
        }
        case Op.jumpIfPinned:
          if (i32[(i32[code[(pc + 2) | 0]] >> 2) - Word.owners] <= 0) break
          pc = (pc + 3) | 0
          continue
        case Op.jumpIfUnique:
          if (i32[(i32[code[(pc + 2) | 0]] >> 2) - Word.owners] <= 1) break
          pc = (pc + 3) | 0
          continue
        case Op.jumpIfShares: {
          const at = (i32[code[(pc + 2) | 0]] >> 2) - Word.owners
          if (i32[at] > 0) {
            i32[at] += 1
            break
          }
          pc = (pc + 3) | 0
          continue
        }
        case Op.jumpIfRoom: {
          const at = i32[code[(pc + 2) | 0]] >> 2
          if (i32[at - Word.owners] === 1 && i32[at - Word.capacity] >>> 0 >= i32[code[(pc + 3) | 0]] >>> 0) break
          pc = (pc + 4) | 0
          continue
        }
        case Op.call: {
          const record = code[(pc + 4) | 0]
          if (depth >= Stack.maxDepth || top > stackLimit) {
            exit = Exit.stackOverflow
            break run
          }
          calls[depth] = record
          depth = (depth + 1) | 0
          for (let at = (record + 2) | 0, end = code[(record + 1) | 0]; at < end; at = (at + 1) | 0) {
            i32[top] = i32[code[at]]
            top = (top + 1) | 0
          }
          let at = (pc + 5) | 0
          for (const end = code[(pc + 3) | 0]; at < end; at = (at + 2) | 0) i32[code[at]] = i32[code[(at + 1) | 0]]
          for (; at < record; at = (at + 2) | 0) f64[code[at]] = f64[code[(at + 1) | 0]]
          pc = code[(pc + 1) | 0]
          if ((fuel = (fuel - 1) | 0) < 0) {
            exit = Exit.called
            break run
          }
          continue
        }
        case Op.callTable: {
          const table = code[(pc + 1) | 0]
          const selector = i32[code[(pc + 2) | 0]]
          const entry = (table + (selector << 1) + 1) | 0
          if (selector >>> 0 >= code[table] >>> 0 || code[entry] === 0) {
            exit = Exit.noEntry
            break run
          }
          const base = code[(entry + 1) | 0]
          const record = code[(pc + 4) | 0]
          if (depth >= Stack.maxDepth || top > stackLimit) {
            exit = Exit.stackOverflow
            break run
          }
          calls[depth] = record
          depth = (depth + 1) | 0
          for (let at = (record + 2) | 0, end = code[(record + 1) | 0]; at < end; at = (at + 1) | 0) {
            i32[top] = i32[code[at]]
            top = (top + 1) | 0
          }
          let at = (pc + 5) | 0
          for (const end = code[(pc + 3) | 0]; at < end; at = (at + 2) | 0)
            i32[(base + code[at]) | 0] = i32[code[(at + 1) | 0]]
          for (; at < record; at = (at + 2) | 0) f64[((base >> 1) + code[at]) | 0] = f64[code[(at + 1) | 0]]
          pc = code[entry]
          if ((fuel = (fuel - 1) | 0) < 0) {
            exit = Exit.called
            break run
          }
          continue
        }
        case Op.return: {
          const record = calls[(depth = (depth - 1) | 0)]
          i32[code[record]] = i32[code[(pc + 1) | 0]]
          pc = code[(record + 1) | 0]
          for (let at = (pc - 1) | 0; at > ((record + 1) | 0); at = (at - 1) | 0)
            i32[code[at]] = i32[(top = (top - 1) | 0)]
          continue
        }
        case Op.returnLong: {
          const record = calls[(depth = (depth - 1) | 0)]
          const to = code[record]
          const from = code[(pc + 1) | 0]
          i32[to] = i32[from]
          i32[(to + 1) | 0] = i32[(from + 1) | 0]
          pc = code[(record + 1) | 0]
          for (let at = (pc - 1) | 0; at > ((record + 1) | 0); at = (at - 1) | 0)
            i32[code[at]] = i32[(top = (top - 1) | 0)]
          continue
        }
        case Op.returnDouble: {
          const record = calls[(depth = (depth - 1) | 0)]
          f64[code[record] >> 1] = f64[code[(pc + 1) | 0]]
          pc = code[(record + 1) | 0]
          for (let at = (pc - 1) | 0; at > ((record + 1) | 0); at = (at - 1) | 0)
            i32[code[at]] = i32[(top = (top - 1) | 0)]
          continue
        }
        case Op.pushFrame: {
          // The word below the frame holds the top to go back to.
          const frame = (top + 2) & ~1
          if (code[(pc + 2) | 0] >> 2 > ((stackLimit - frame) | 0)) {
            exit = Exit.frameOverflow
            break run
          }
          i32[(frame - 1) | 0] = top
          i32[code[(pc + 1) | 0]] = frame << 2
          top = (frame + (code[(pc + 2) | 0] >> 2)) | 0
          pc = (pc + 3) | 0
          continue
        }
        case Op.popFrame:
          top = i32[(i32[code[(pc + 1) | 0]] >> 2) - 1]
          pc = (pc + 2) | 0
          continue
        default:
          break run
      }
      const target = code[(pc + 1) | 0]
      if (target <= pc && (fuel = (fuel - 1) | 0) < 0) {
        exit = Exit.looped
        break
      }
      pc = target
    }
    state[State.pc] = pc
    state[State.fuel] = fuel
    state[State.depth] = depth
    state[State.top] = top
    return exit
  }
}
