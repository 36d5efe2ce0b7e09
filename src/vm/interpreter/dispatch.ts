/**
 * The dispatch loop. An op is a word of `code`, followed by its operands a, b, c and so on. A cell is an index into
 * the memory's view for its type.
 *
 * It is written for V8's optimiser:
 * - The views come from one constant object and are read before the loop, so their addresses and lengths are
 *   compiled in.
 * - `a` to `g` are views of the code that start one to seven words later. They have one length, so one bounds check
 *   serves a whole op.
 * - Every sum is cut to 32 bits with `| 0`, so none is checked for overflow.
 * - A path that has never run would send it back to the slow tiers, so it shares one way out, and `rehearsal.ts`
 *   runs all the others before it is optimised.
 * - The enums are in this file, so they become the literals that a jump table needs.
 */
import type { Image } from './image.js'

export const enum Op {
  // a ← b op c, on 32 bits. A division raises its own fault.
  move,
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
  /** a ← b ÷ 2ᶜ, where c is a number and d is 2ᶜ - 1. */
  divideByShift,
  /** a ← b × c + d. */
  multiplyAdd,
  /** a ← b + c + d. */
  addThree,
  /** a ← (b >>> c) ^ d. */
  xorShift,
  /** a ← b, then c ← d. */
  moveTwice,
  /** a ← b + c, then d ← e + f. */
  addTwice,

  // On floats.
  moveDouble,
  addDouble,
  subtractDouble,
  multiplyDouble,
  divideDouble,
  negateDouble,
  squareRootDouble,
  absoluteDouble,
  floorDouble,
  /** a ← b × c + d, and a ← d - b × c. Each rounds twice. */
  multiplyAddDouble,
  multiplySubtractDouble,
  intToDouble,
  doubleToInt,

  // To a, by a test of b and c.
  jump,
  jumpIfEqual,
  jumpIfNotEqual,
  jumpIfLess,
  jumpIfLessOrEqual,
  jumpIfBelow,
  jumpIfBelowOrEqual,
  jumpIfEqualDouble,
  jumpIfNotEqualDouble,
  jumpIfLessDouble,
  jumpIfLessOrEqualDouble,
  jumpUnlessLessDouble,
  jumpUnlessLessOrEqualDouble,
  /** To target number a - b of the c that start at e, or else to d. */
  switch,

  // b ← c + d, then to a by a test of b and e.
  addJumpIfLess,
  addJumpIfLessOrEqual,
  addJumpIfGreater,
  addJumpIfNotEqual,

  // Between cell a and the memory at pointer b, which must not be null, plus offset c.
  load,
  loadByte,
  loadDouble,
  store,
  storeByte,
  storeDouble,
  /** a ← what is loaded, op d. */
  loadAddDouble,
  loadSubtractDouble,
  loadMultiplyDouble,
  /** Stores a op d. */
  addStoreDouble,
  subtractStoreDouble,
  /** Loads b from c plus d, then goes to a by a test of b and e. */
  loadJumpIfEqual,
  loadJumpIfNotEqual,

  // Element c, of d bytes, of the buffer at b, or of the array at b that has e elements. Loads and stores add
  // the offset in their next operand, and a load also leaves the element's address in its last.
  bufferElement,
  loadBuffer,
  loadBufferByte,
  loadBufferDouble,
  storeBuffer,
  storeBufferByte,
  storeBufferDouble,
  arrayElement,
  loadArray,
  loadArrayByte,
  loadArrayDouble,
  storeArray,
  storeArrayByte,
  storeArrayDouble,

  // As in the bytecode. `count` and `release` pass over a null pointer.
  checkNull,
  checkDivisor,
  checkAlive,
  count,
  release,
  jumpIfPinned,
  jumpIfUnique,
  jumpIfShares,
  jumpIfRoom,
  /** a ← a block from the free list at word b, with the tag c. */
  newBox,
  /** d is the size of an element. */
  newBuffer,
  free,
  copy,
  findHash,

  // The work on bytes, for short texts: each gives its result in b and goes to a, or leaves a longer one to the next op.
  hashShort,
  equalShort,
  findInShort,
  findNonAsciiShort,
  compareShort,
  /** For a number from 0 to 2³¹ - 1. */
  formatShort,

  // See `calls.ts` for the layout of a call.
  call,
  callTable,
  return,
  returnDouble,
  returnLong,
  /** a ← the address of b bytes of the stack. */
  pushFrame,
  popFrame,
  /** Calls slow operation number a with the next six operands. It must not allocate, which could replace the views. */
  slow,

  // On 64 bits: a cell names the low word.
  moveLong,
  addLong,
  subtractLong,
  multiplyLong,
  andLong,
  orLong,
  xorLong,
  shiftLeftLong,
  shiftRightLong,
  shiftRightUnsignedLong,
  intToLong,
  unsignedToLong,
  longToDouble,
  jumpIfEqualLong,
  jumpIfNotEqualLong,
  /** d is the top bit for an unsigned test, and else 0. */
  jumpIfLessLong,
  jumpIfLessOrEqualLong,
  /** If b is not negative and c is a positive `i32`: d ← the quotient, e ← the remainder, and goes to a. */
  divideLong,
  /** The same for a divisor of 2ᶜ, where c is a number from 1 to 31. */
  divideLongByShift,
  checkDivisorLong,
  loadLong,
  storeLong,

  // On the narrow types.
  loadShort,
  storeShort,
  /** a ← b, with the sign that it has after a shift left by the number c. */
  extend,
  addFloat,
  subtractFloat,
  multiplyFloat,
  divideFloat,
  floatToDouble,
  doubleToFloat,

  // The first two leave the loop to tell an observer, and the third follows each.
  observeStart,
  observeEnd,
  observed,
  /** Shows an observer the number a, which says where the program is. */
  mark,

  // The loop leaves these to its caller.
  saveAll,
  restoreAll,
  /** Calls extern number a, with its arguments and result at `EXCHANGE`. */
  foreign,
  stub,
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
  /** 1 from just before an observer is told until just after, for a thread that takes samples. */
  observing,
  /** The operand of the last `mark`. */
  mark,
  size,
}

export const enum Stack {
  maxDepth = 1_000_000,
  /** Entries of `calls` past the deepest call, for one from outside and for the rehearsal. */
  spareCalls = 2,
  /** A call lists no more words to save than this. */
  maxSaved = 32,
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
  maxShortCopy = 128,
  maxShortText = 200,
}

/** Those of `hashBytes` in `../bytes.ts`, which must give the same numbers. */
const enum Hash {
  factor = 0x9e3779b1 | 0,
  finish = 0x85ebca6b | 0,
}

export type Dispatch = () => Exit

export type Views = ReturnType<typeof createViews>

/** `calls` holds the return record of each running call. */
export function createViews({ machine, code: words, slowOperations }: Image, calls: Int32Array, state: Int32Array) {
  const [code, a, b, c, d, e, f, g] = [0, 1, 2, 3, 4, 5, 6, 7].map((at) => words.subarray(at, words.length - 7 + at))
  const { bytes: u8, words: i32, floats: f32, doubles: f64, view } = machine
  const u16 = new Uint16Array(u8.buffer, u8.byteOffset)
  const high = i32.subarray(1)
  const maxDepth = calls.length - Stack.spareCalls
  const copyLimit = u8.length - Block.maxShortCopy
  const stackLimit = (machine.stackEnd >> 2) - Stack.maxSaved
  // prettier-ignore
  return { code, a, b, c, d, e, f, g, u8, u16, i32, high, f32, f64, view, calls, state, maxDepth, copyLimit, stackLimit, machine, slowOperations }
}

/** It must use nothing from outside itself, because a copy of it may be made from its text. */
export function createDispatch(views: Views): Dispatch {
  return function dispatch() {
    const { code, a, b, c, d, e, f, g, u8, u16, i32, high, f32, f64, view } = views
    const { calls, state, maxDepth, copyLimit, stackLimit, machine, slowOperations } = views
    let pc = state[State.pc]
    let fuel = state[State.fuel]
    let depth = state[State.depth]
    let top = state[State.top]
    let exit = Exit.op
    // A case continues with the next op, or breaks to take its jump.
    run: for (;;) {
      switch (code[pc] as Op) {
        case Op.move:
          i32[a[pc]] = i32[b[pc]]
          pc = (pc + 3) | 0
          continue
        case Op.add:
          i32[a[pc]] = i32[b[pc]] + i32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.subtract:
          i32[a[pc]] = i32[b[pc]] - i32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.multiply:
          i32[a[pc]] = Math.imul(i32[b[pc]], i32[c[pc]])
          pc = (pc + 4) | 0
          continue
        case Op.divide: {
          const divisor = i32[c[pc]]
          if (divisor === 0) {
            exit = Exit.divisionByZero
            break run
          }
          i32[a[pc]] = (i32[b[pc]] / divisor) | 0
          pc = (pc + 4) | 0
          continue
        }
        case Op.remainder: {
          const divisor = i32[c[pc]]
          if (divisor === 0) {
            exit = Exit.divisionByZero
            break run
          }
          i32[a[pc]] = (i32[b[pc]] % divisor) | 0
          pc = (pc + 4) | 0
          continue
        }
        case Op.divideUnsigned: {
          const divisor = i32[c[pc]]
          if (divisor === 0) {
            exit = Exit.divisionByZero
            break run
          }
          i32[a[pc]] = ((i32[b[pc]] >>> 0) / (divisor >>> 0)) | 0
          pc = (pc + 4) | 0
          continue
        }
        case Op.remainderUnsigned: {
          const divisor = i32[c[pc]]
          if (divisor === 0) {
            exit = Exit.divisionByZero
            break run
          }
          i32[a[pc]] = ((i32[b[pc]] >>> 0) % (divisor >>> 0)) | 0
          pc = (pc + 4) | 0
          continue
        }
        case Op.and:
          i32[a[pc]] = i32[b[pc]] & i32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.or:
          i32[a[pc]] = i32[b[pc]] | i32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.xor:
          i32[a[pc]] = i32[b[pc]] ^ i32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.shiftLeft:
          i32[a[pc]] = i32[b[pc]] << i32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.shiftRight:
          i32[a[pc]] = i32[b[pc]] >> i32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.shiftRightUnsigned:
          i32[a[pc]] = i32[b[pc]] >>> i32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.equal:
          i32[a[pc]] = +(i32[b[pc]] === i32[c[pc]])
          pc = (pc + 4) | 0
          continue
        case Op.notEqual:
          i32[a[pc]] = +(i32[b[pc]] !== i32[c[pc]])
          pc = (pc + 4) | 0
          continue
        case Op.less:
          i32[a[pc]] = +(i32[b[pc]] < i32[c[pc]])
          pc = (pc + 4) | 0
          continue
        case Op.lessOrEqual:
          i32[a[pc]] = +(i32[b[pc]] <= i32[c[pc]])
          pc = (pc + 4) | 0
          continue
        case Op.divideByShift: {
          const value = i32[b[pc]]
          i32[a[pc]] = (value + ((value >> 31) & d[pc])) >> c[pc]
          pc = (pc + 5) | 0
          continue
        }
        case Op.multiplyAdd:
          i32[a[pc]] = Math.imul(i32[b[pc]], i32[c[pc]]) + i32[d[pc]]
          pc = (pc + 5) | 0
          continue
        case Op.addThree:
          i32[a[pc]] = i32[b[pc]] + i32[c[pc]] + i32[d[pc]]
          pc = (pc + 5) | 0
          continue
        case Op.xorShift:
          i32[a[pc]] = (i32[b[pc]] >>> i32[c[pc]]) ^ i32[d[pc]]
          pc = (pc + 5) | 0
          continue
        case Op.moveTwice:
          i32[a[pc]] = i32[b[pc]]
          i32[c[pc]] = i32[d[pc]]
          pc = (pc + 5) | 0
          continue
        case Op.addTwice:
          i32[a[pc]] = i32[b[pc]] + i32[c[pc]]
          i32[d[pc]] = i32[e[pc]] + i32[f[pc]]
          pc = (pc + 7) | 0
          continue
        case Op.moveDouble:
          f64[a[pc]] = f64[b[pc]]
          pc = (pc + 3) | 0
          continue
        case Op.addDouble:
          f64[a[pc]] = f64[b[pc]] + f64[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.subtractDouble:
          f64[a[pc]] = f64[b[pc]] - f64[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.multiplyDouble:
          f64[a[pc]] = f64[b[pc]] * f64[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.divideDouble:
          f64[a[pc]] = f64[b[pc]] / f64[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.negateDouble:
          f64[a[pc]] = -f64[b[pc]]
          pc = (pc + 3) | 0
          continue
        case Op.squareRootDouble:
          f64[a[pc]] = Math.sqrt(f64[b[pc]])
          pc = (pc + 3) | 0
          continue
        case Op.absoluteDouble:
          f64[a[pc]] = Math.abs(f64[b[pc]])
          pc = (pc + 3) | 0
          continue
        case Op.floorDouble:
          f64[a[pc]] = Math.floor(f64[b[pc]])
          pc = (pc + 3) | 0
          continue
        case Op.multiplyAddDouble:
          f64[a[pc]] = f64[b[pc]] * f64[c[pc]] + f64[d[pc]]
          pc = (pc + 5) | 0
          continue
        case Op.multiplySubtractDouble:
          f64[a[pc]] = f64[d[pc]] - f64[b[pc]] * f64[c[pc]]
          pc = (pc + 5) | 0
          continue
        case Op.intToDouble:
          f64[a[pc]] = i32[b[pc]]
          pc = (pc + 3) | 0
          continue
        case Op.doubleToInt: {
          const value = f64[b[pc]]
          i32[a[pc]] = value >= 2147483647 ? 2147483647 : value <= -2147483648 ? -2147483648 : value | 0
          pc = (pc + 3) | 0
          continue
        }
        case Op.jump:
          break
        case Op.jumpIfEqual:
          if (i32[b[pc]] === i32[c[pc]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfNotEqual:
          if (i32[b[pc]] !== i32[c[pc]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfLess:
          if (i32[b[pc]] < i32[c[pc]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfLessOrEqual:
          if (i32[b[pc]] <= i32[c[pc]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfBelow:
          if (i32[b[pc]] >>> 0 < i32[c[pc]] >>> 0) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfBelowOrEqual:
          if (i32[b[pc]] >>> 0 <= i32[c[pc]] >>> 0) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfEqualDouble:
          if (f64[b[pc]] === f64[c[pc]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfNotEqualDouble:
          if (f64[b[pc]] !== f64[c[pc]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfLessDouble:
          if (f64[b[pc]] < f64[c[pc]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfLessOrEqualDouble:
          if (f64[b[pc]] <= f64[c[pc]]) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpUnlessLessDouble:
          if (!(f64[b[pc]] < f64[c[pc]])) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpUnlessLessOrEqualDouble:
          if (!(f64[b[pc]] <= f64[c[pc]])) break
          pc = (pc + 4) | 0
          continue
        case Op.switch: {
          const choice = (i32[a[pc]] - b[pc]) | 0
          pc = choice >>> 0 < c[pc] >>> 0 ? e[(pc + choice) | 0] : d[pc]
          continue
        }
        case Op.addJumpIfLess:
          if ((i32[b[pc]] = (i32[c[pc]] + i32[d[pc]]) | 0) < i32[e[pc]]) break
          pc = (pc + 6) | 0
          continue
        case Op.addJumpIfLessOrEqual:
          if ((i32[b[pc]] = (i32[c[pc]] + i32[d[pc]]) | 0) <= i32[e[pc]]) break
          pc = (pc + 6) | 0
          continue
        case Op.addJumpIfGreater:
          if ((i32[b[pc]] = (i32[c[pc]] + i32[d[pc]]) | 0) > i32[e[pc]]) break
          pc = (pc + 6) | 0
          continue
        case Op.addJumpIfNotEqual:
          if ((i32[b[pc]] = (i32[c[pc]] + i32[d[pc]]) | 0) !== i32[e[pc]]) break
          pc = (pc + 6) | 0
          continue
        case Op.load: {
          const pointer = i32[b[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }
          i32[a[pc]] = i32[(pointer + c[pc]) >> 2]
          pc = (pc + 4) | 0
          continue
        }
        case Op.loadByte: {
          const pointer = i32[b[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }
          i32[a[pc]] = u8[(pointer + c[pc]) | 0]
          pc = (pc + 4) | 0
          continue
        }
        case Op.loadDouble: {
          const pointer = i32[b[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }
          f64[a[pc]] = f64[(pointer + c[pc]) >> 3]
          pc = (pc + 4) | 0
          continue
        }
        case Op.store: {
          const pointer = i32[b[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }
          i32[(pointer + c[pc]) >> 2] = i32[a[pc]]
          pc = (pc + 4) | 0
          continue
        }
        case Op.storeByte: {
          const pointer = i32[b[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }
          u8[(pointer + c[pc]) | 0] = i32[a[pc]]
          pc = (pc + 4) | 0
          continue
        }
        case Op.storeDouble: {
          const pointer = i32[b[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }
          f64[(pointer + c[pc]) >> 3] = f64[a[pc]]
          pc = (pc + 4) | 0
          continue
        }
        case Op.loadAddDouble: {
          const pointer = i32[b[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }
          f64[a[pc]] = f64[(pointer + c[pc]) >> 3] + f64[d[pc]]
          pc = (pc + 5) | 0
          continue
        }
        case Op.loadSubtractDouble: {
          const pointer = i32[b[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }
          f64[a[pc]] = f64[(pointer + c[pc]) >> 3] - f64[d[pc]]
          pc = (pc + 5) | 0
          continue
        }
        case Op.loadMultiplyDouble: {
          const pointer = i32[b[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }
          f64[a[pc]] = f64[(pointer + c[pc]) >> 3] * f64[d[pc]]
          pc = (pc + 5) | 0
          continue
        }
        case Op.addStoreDouble:
          f64[(i32[b[pc]] + c[pc]) >> 3] = f64[a[pc]] + f64[d[pc]]
          pc = (pc + 5) | 0
          continue
        case Op.subtractStoreDouble:
          f64[(i32[b[pc]] + c[pc]) >> 3] = f64[a[pc]] - f64[d[pc]]
          pc = (pc + 5) | 0
          continue
        case Op.loadJumpIfEqual: {
          const pointer = i32[c[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }

          if ((i32[b[pc]] = i32[(pointer + d[pc]) >> 2]) === i32[e[pc]]) break
          pc = (pc + 6) | 0
          continue
        }
        case Op.loadJumpIfNotEqual: {
          const pointer = i32[c[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }

          if ((i32[b[pc]] = i32[(pointer + d[pc]) >> 2]) !== i32[e[pc]]) break
          pc = (pc + 6) | 0
          continue
        }
        case Op.bufferElement: {
          const buffer = i32[b[pc]]
          const index = i32[c[pc]]
          if (index >>> 0 >= i32[(buffer >> 2) - Word.length] >>> 0) {
            exit = Exit.outsideBuffer
            break run
          }
          i32[a[pc]] = buffer + Math.imul(index, d[pc])
          pc = (pc + 5) | 0
          continue
        }
        case Op.loadBuffer: {
          const buffer = i32[b[pc]]
          const index = i32[c[pc]]
          if (index >>> 0 >= i32[(buffer >> 2) - Word.length] >>> 0) {
            exit = Exit.outsideBuffer
            break run
          }
          const element = (i32[f[pc]] = (buffer + Math.imul(index, d[pc])) | 0)
          i32[a[pc]] = i32[(element + e[pc]) >> 2]
          pc = (pc + 7) | 0
          continue
        }
        case Op.loadBufferByte: {
          const buffer = i32[b[pc]]
          const index = i32[c[pc]]
          if (index >>> 0 >= i32[(buffer >> 2) - Word.length] >>> 0) {
            exit = Exit.outsideBuffer
            break run
          }
          const element = (i32[f[pc]] = (buffer + Math.imul(index, d[pc])) | 0)
          i32[a[pc]] = u8[(element + e[pc]) | 0]
          pc = (pc + 7) | 0
          continue
        }
        case Op.loadBufferDouble: {
          const buffer = i32[b[pc]]
          const index = i32[c[pc]]
          if (index >>> 0 >= i32[(buffer >> 2) - Word.length] >>> 0) {
            exit = Exit.outsideBuffer
            break run
          }
          const element = (i32[f[pc]] = (buffer + Math.imul(index, d[pc])) | 0)
          f64[a[pc]] = f64[(element + e[pc]) >> 3]
          pc = (pc + 7) | 0
          continue
        }
        case Op.storeBuffer: {
          const buffer = i32[b[pc]]
          const index = i32[c[pc]]
          if (index >>> 0 >= i32[(buffer >> 2) - Word.length] >>> 0) {
            exit = Exit.outsideBuffer
            break run
          }
          i32[(buffer + Math.imul(index, d[pc]) + e[pc]) >> 2] = i32[a[pc]]
          pc = (pc + 6) | 0
          continue
        }
        case Op.storeBufferByte: {
          const buffer = i32[b[pc]]
          const index = i32[c[pc]]
          if (index >>> 0 >= i32[(buffer >> 2) - Word.length] >>> 0) {
            exit = Exit.outsideBuffer
            break run
          }
          u8[(buffer + Math.imul(index, d[pc]) + e[pc]) | 0] = i32[a[pc]]
          pc = (pc + 6) | 0
          continue
        }
        case Op.storeBufferDouble: {
          const buffer = i32[b[pc]]
          const index = i32[c[pc]]
          if (index >>> 0 >= i32[(buffer >> 2) - Word.length] >>> 0) {
            exit = Exit.outsideBuffer
            break run
          }
          f64[(buffer + Math.imul(index, d[pc]) + e[pc]) >> 3] = f64[a[pc]]
          pc = (pc + 6) | 0
          continue
        }
        case Op.arrayElement: {
          const index = i32[c[pc]]
          if (index >>> 0 >= e[pc] >>> 0) {
            exit = Exit.outsideArray
            break run
          }
          i32[a[pc]] = i32[b[pc]] + Math.imul(index, d[pc])
          pc = (pc + 6) | 0
          continue
        }
        case Op.loadArray: {
          const index = i32[c[pc]]
          if (index >>> 0 >= e[pc] >>> 0) {
            exit = Exit.outsideArray
            break run
          }
          const element = (i32[g[pc]] = (i32[b[pc]] + Math.imul(index, d[pc])) | 0)
          i32[a[pc]] = i32[(element + f[pc]) >> 2]
          pc = (pc + 8) | 0
          continue
        }
        case Op.loadArrayByte: {
          const index = i32[c[pc]]
          if (index >>> 0 >= e[pc] >>> 0) {
            exit = Exit.outsideArray
            break run
          }
          const element = (i32[g[pc]] = (i32[b[pc]] + Math.imul(index, d[pc])) | 0)
          i32[a[pc]] = u8[(element + f[pc]) | 0]
          pc = (pc + 8) | 0
          continue
        }
        case Op.loadArrayDouble: {
          const index = i32[c[pc]]
          if (index >>> 0 >= e[pc] >>> 0) {
            exit = Exit.outsideArray
            break run
          }
          const element = (i32[g[pc]] = (i32[b[pc]] + Math.imul(index, d[pc])) | 0)
          f64[a[pc]] = f64[(element + f[pc]) >> 3]
          pc = (pc + 8) | 0
          continue
        }
        case Op.storeArray: {
          const index = i32[c[pc]]
          if (index >>> 0 >= e[pc] >>> 0) {
            exit = Exit.outsideArray
            break run
          }
          i32[(i32[b[pc]] + Math.imul(index, d[pc]) + f[pc]) >> 2] = i32[a[pc]]
          pc = (pc + 7) | 0
          continue
        }
        case Op.storeArrayByte: {
          const index = i32[c[pc]]
          if (index >>> 0 >= e[pc] >>> 0) {
            exit = Exit.outsideArray
            break run
          }
          u8[(i32[b[pc]] + Math.imul(index, d[pc]) + f[pc]) | 0] = i32[a[pc]]
          pc = (pc + 7) | 0
          continue
        }
        case Op.storeArrayDouble: {
          const index = i32[c[pc]]
          if (index >>> 0 >= e[pc] >>> 0) {
            exit = Exit.outsideArray
            break run
          }
          f64[(i32[b[pc]] + Math.imul(index, d[pc]) + f[pc]) >> 3] = f64[a[pc]]
          pc = (pc + 7) | 0
          continue
        }
        case Op.checkNull:
          if (i32[a[pc]] === 0) {
            exit = Exit.nullPointer
            break run
          }
          pc = (pc + 2) | 0
          continue
        case Op.checkDivisor:
          if (i32[a[pc]] === 0) {
            exit = Exit.divisionByZero
            break run
          }
          pc = (pc + 2) | 0
          continue
        case Op.checkAlive: {
          const pointer = i32[a[pc]]
          if (pointer === 0) {
            exit = Exit.nullPointer
            break run
          }
          if (i32[(pointer >> 2) - Word.owners] === 0) {
            exit = Exit.danglingPointer
            break run
          }
          pc = (pc + 2) | 0
          continue
        }
        case Op.count: {
          const pointer = i32[b[pc]]
          if (pointer !== 0) i32[(pointer + c[pc]) >> 2] += a[pc]
          pc = (pc + 4) | 0
          continue
        }
        case Op.release: {
          const pointer = i32[b[pc]]
          if (pointer === 0) break
          const at = (pointer + c[pc]) >> 2
          if ((i32[at] = (i32[at] - 1) | 0) > 0) break
          pc = (pc + 4) | 0
          continue
        }
        case Op.jumpIfPinned:
          if (i32[(i32[b[pc]] >> 2) - Word.owners] <= 0) break
          pc = (pc + 3) | 0
          continue
        case Op.jumpIfUnique:
          if (i32[(i32[b[pc]] >> 2) - Word.owners] <= 1) break
          pc = (pc + 3) | 0
          continue
        case Op.jumpIfShares: {
          const at = (i32[b[pc]] >> 2) - Word.owners
          if (i32[at] > 0) {
            i32[at] += 1
            break
          }
          pc = (pc + 3) | 0
          continue
        }
        case Op.jumpIfRoom: {
          const at = i32[b[pc]] >> 2
          if (i32[at - Word.owners] === 1 && i32[at - Word.capacity] >>> 0 >= i32[c[pc]] >>> 0) break
          pc = (pc + 4) | 0
          continue
        }
        case Op.newBox: {
          const box = i32[b[pc]]
          if (box === 0) break run
          const at = box >> 2
          i32[b[pc]] = i32[at - Word.nextFree]
          i32[at - Word.owners] = 1
          i32[at - Word.observers] = 1
          i32[at - Word.state] = 0
          i32[at - Word.tag] = c[pc]
          i32[a[pc]] = box
          pc = (pc + 4) | 0
          continue
        }
        case Op.newBuffer: {
          const capacity = i32[c[pc]]
          const size = (Math.imul(capacity, d[pc]) + 23) & ~7
          if ((capacity | d[pc]) >>> 0 >= Block.maxSmall || size > Block.maxSmall) break run
          const list = Block.firstList + (size >> 3)
          const buffer = i32[list]
          if (buffer === 0) break run
          const at = buffer >> 2
          i32[list] = i32[at - Word.nextFree]
          i32[at - Word.owners] = 1
          i32[at - Word.length] = 0
          i32[at - Word.capacity] = capacity
          i32[at - Word.tag] = (b[pc] << Block.typeShift) | size
          i32[a[pc]] = buffer
          pc = (pc + 5) | 0
          continue
        }
        case Op.free: {
          const block = i32[a[pc]]
          const size = i32[(block >> 2) - Word.tag] & Block.sizeMask
          if (size === 0) break run
          const list = Block.firstList + (size >> 3)
          i32[(block >> 2) - Word.nextFree] = i32[list]
          i32[list] = block
          pc = (pc + 2) | 0
          continue
        }
        case Op.copy: {
          const to = (i32[a[pc]] + b[pc]) | 0
          const from = (i32[c[pc]] + d[pc]) | 0
          const size = Math.imul(i32[e[pc]], f[pc])
          // Only a short copy that can go forward is made here.
          if ((i32[e[pc]] | f[pc] | size) >>> 0 >= Block.maxShortCopy || (to - from) >>> 0 < size >>> 0) break run
          if ((to | from) < 0 || to >= copyLimit || from >= copyLimit) break run
          if (size >= 4) {
            // The last word overlaps the one before it.
            const last = (size - 4) | 0
            const word = view.getInt32((from + last) | 0, true)
            for (let at = 0; at < last; at = (at + 4) | 0)
              view.setInt32((to + at) | 0, view.getInt32((from + at) | 0, true), true)
            view.setInt32((to + last) | 0, word, true)
          } else {
            for (let at = 0; at < size; at = (at + 1) | 0) u8[(to + at) | 0] = u8[(from + at) | 0]
          }
          pc = (pc + 7) | 0
          continue
        }
        case Op.findHash: {
          const heads = i32[b[pc]] >> 2
          const buckets = i32[heads - Word.length]
          const links = i32[c[pc]] >> 2
          const hash = i32[d[pc]]
          let slot = buckets > 0 ? i32[(heads + ((hash >>> 0) % (buckets >>> 0))) | 0] : -1
          while (slot >= 0 && i32[(links + (slot << 1)) | 0] !== hash) {
            const next = high[(links + (slot << 1)) | 0]
            slot = next | (+(next < slot) - 1)
          }
          i32[a[pc]] = slot | (slot >> 31)
          pc = (pc + 5) | 0
          continue
        }
        case Op.hashShort: {
          let at = i32[c[pc]] >> 2
          let left = i32[at - Word.length]
          if (left >>> 0 > Block.maxShortText) {
            pc = (pc + 4) | 0
            continue
          }
          let hash = left
          for (; left >= 4; left = (left - 4) | 0, at = (at + 1) | 0) {
            hash = Math.imul(hash ^ i32[at], Hash.factor)
            hash ^= hash >>> 15
          }
          hash = Math.imul(hash ^ (i32[at] & ~(-1 << (left << 3))), Hash.factor)
          hash = Math.imul(hash ^ (hash >>> 15), Hash.finish)
          i32[b[pc]] = hash ^ (hash >>> 13)
          break
        }
        case Op.equalShort: {
          let first = i32[c[pc]] >> 2
          let second = i32[d[pc]] >> 2
          let left = i32[first - Word.length]
          if (left >>> 0 > Block.maxShortText) {
            pc = (pc + 5) | 0
            continue
          }
          let difference = left ^ i32[second - Word.length]
          for (; left >= 4 && difference === 0; left = (left - 4) | 0) {
            difference = i32[first] ^ i32[second]
            first = (first + 1) | 0
            second = (second + 1) | 0
          }
          i32[b[pc]] = +((difference | ((i32[first] ^ i32[second]) & ~(-1 << (left << 3)))) === 0)
          break
        }
        case Op.findInShort: {
          const text = i32[c[pc]]
          const end = i32[e[pc]]
          const byte = i32[f[pc]] & 255
          let index = i32[d[pc]]
          // What is sought is mostly near, even in a long text.
          const stop = Math.min(end, (index + Block.maxShortText) | 0)
          while (index < stop && u8[(text + index) | 0] !== byte) index = (index + 1) | 0
          if (index === stop && index < end) {
            pc = (pc + 7) | 0
            continue
          }
          i32[b[pc]] = index | (+(index < end) - 1)
          break
        }
        case Op.findNonAsciiShort: {
          // This answers only for a text that is all ASCII.
          let at = i32[c[pc]] >> 2
          const length = i32[at - Word.length]
          let left = length
          let bits = +(length >>> 0 > Block.maxShortText) << 7
          for (; left >= 4 && (bits & 0x80) === 0; left = (left - 4) | 0, at = (at + 1) | 0) bits |= i32[at]
          if (((bits | (i32[at] & ~(-1 << (left << 3)))) & (0x80808080 | 0)) !== 0) {
            pc = (pc + 4) | 0
            continue
          }
          i32[b[pc]] = length
          break
        }
        case Op.compareShort: {
          const first = (i32[c[pc]] + i32[d[pc]]) | 0
          const second = (i32[e[pc]] + i32[f[pc]]) | 0
          const count = i32[g[pc]]
          if (count >>> 0 > Block.maxShortText) {
            pc = (pc + 8) | 0
            continue
          }
          let order = 0
          for (let at = 0; at < count && order === 0; at = (at + 1) | 0)
            order = (u8[(first + at) | 0] - u8[(second + at) | 0]) | 0
          i32[b[pc]] = (order >> 31) | +(order !== 0)
          break
        }
        case Op.formatShort: {
          let value = i32[e[pc]]
          if ((high[e[pc]] | (value >> 31)) !== 0) {
            pc = (pc + 7) | 0
            continue
          }
          let count = 1
          for (let power = 10; count < 10 && value >= power; power = Math.imul(power, 10)) count = (count + 1) | 0
          const start = (i32[c[pc]] + i32[d[pc]]) | 0
          for (let at = (count - 1) | 0; at >= 0; at = (at - 1) | 0) {
            const rest = ((value >>> 0) / 10) | 0
            u8[(start + at) | 0] = (48 + value - Math.imul(rest, 10)) | 0
            value = rest
          }
          i32[b[pc]] = count
          break
        }
        case Op.call: {
          const record = c[pc]
          if (depth >= maxDepth || top > stackLimit) {
            exit = Exit.stackOverflow
            break run
          }
          calls[depth] = record
          depth = (depth + 1) | 0
          for (let at = (record + 2) | 0, end = a[record]; at < end; at = (at + 1) | 0) {
            i32[top] = i32[code[at]]
            top = (top + 1) | 0
          }
          for (let at = (pc + 4) | 0; at < record; at = (at + 2) | 0) {
            const to = code[at]
            if (to >= 0) i32[to] = i32[a[at]]
            else f64[~to] = f64[a[at]]
          }
          pc = a[pc]
          if ((fuel = (fuel - 1) | 0) < 0) {
            exit = Exit.called
            break run
          }
          continue
        }
        case Op.callTable: {
          const table = a[pc]
          const selector = i32[b[pc]]
          const entry = (table + (selector << 1) + 1) | 0
          if (selector >>> 0 >= code[table] >>> 0 || code[entry] === 0) {
            exit = Exit.noEntry
            break run
          }
          const base = a[entry]
          const record = c[pc]
          if (depth >= maxDepth || top > stackLimit) {
            exit = Exit.stackOverflow
            break run
          }
          calls[depth] = record
          depth = (depth + 1) | 0
          for (let at = (record + 2) | 0, end = a[record]; at < end; at = (at + 1) | 0) {
            i32[top] = i32[code[at]]
            top = (top + 1) | 0
          }
          for (let at = (pc + 4) | 0; at < record; at = (at + 2) | 0) {
            const to = code[at]
            if (to >= 0) i32[(base + to) | 0] = i32[a[at]]
            else f64[((base >> 1) + ~to) | 0] = f64[a[at]]
          }
          pc = code[entry]
          if ((fuel = (fuel - 1) | 0) < 0) {
            exit = Exit.called
            break run
          }
          continue
        }
        case Op.return: {
          const record = calls[(depth = (depth - 1) | 0)]
          i32[code[record]] = i32[a[pc]]
          pc = a[record]
          for (let at = (pc - 2) | 0; at > record; at = (at - 1) | 0) i32[a[at]] = i32[(top = (top - 1) | 0)]
          continue
        }
        case Op.returnDouble: {
          const record = calls[(depth = (depth - 1) | 0)]
          f64[code[record] >> 1] = f64[a[pc]]
          pc = a[record]
          for (let at = (pc - 2) | 0; at > record; at = (at - 1) | 0) i32[a[at]] = i32[(top = (top - 1) | 0)]
          continue
        }
        case Op.returnLong: {
          const record = calls[(depth = (depth - 1) | 0)]
          i32[code[record]] = i32[a[pc]]
          high[code[record]] = high[a[pc]]
          pc = a[record]
          for (let at = (pc - 2) | 0; at > record; at = (at - 1) | 0) i32[a[at]] = i32[(top = (top - 1) | 0)]
          continue
        }
        case Op.pushFrame: {
          // The word below the frame holds the top to go back to.
          const frame = (top + 2) & ~1
          if (b[pc] >> 2 > ((stackLimit - frame) | 0)) {
            exit = Exit.frameOverflow
            break run
          }
          i32[(frame - 1) | 0] = top
          i32[a[pc]] = frame << 2
          top = (frame + (b[pc] >> 2)) | 0
          pc = (pc + 3) | 0
          continue
        }
        case Op.popFrame:
          top = i32[(i32[a[pc]] >> 2) - 1]
          pc = (pc + 2) | 0
          continue
        case Op.slow:
          // A fault in it needs these.
          state[State.pc] = pc
          state[State.depth] = depth
          slowOperations[a[pc]](machine, b[pc], c[pc], d[pc], e[pc], f[pc], g[pc])
          pc = (pc + 8) | 0
          continue
        case Op.moveLong:
          i32[a[pc]] = i32[b[pc]]
          high[a[pc]] = high[b[pc]]
          pc = (pc + 3) | 0
          continue
        case Op.addLong: {
          const low = (i32[b[pc]] + i32[c[pc]]) | 0
          const carry = +(low >>> 0 < i32[b[pc]] >>> 0)
          high[a[pc]] = high[b[pc]] + high[c[pc]] + carry
          i32[a[pc]] = low
          pc = (pc + 4) | 0
          continue
        }
        case Op.subtractLong:
          high[a[pc]] = high[b[pc]] - high[c[pc]] - +(i32[b[pc]] >>> 0 < i32[c[pc]] >>> 0)
          i32[a[pc]] = i32[b[pc]] - i32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.multiplyLong: {
          const x = i32[b[pc]]
          const y = i32[c[pc]]
          const lower = (Math.imul(x >>> 16, y & 0xffff) + (Math.imul(x & 0xffff, y & 0xffff) >>> 16)) | 0
          const upper = (Math.imul(x & 0xffff, y >>> 16) + (lower & 0xffff)) | 0
          const carried = (Math.imul(x >>> 16, y >>> 16) + (lower >>> 16) + (upper >>> 16)) | 0
          high[a[pc]] = carried + Math.imul(x, high[c[pc]]) + Math.imul(high[b[pc]], y)
          i32[a[pc]] = Math.imul(x, y)
          pc = (pc + 4) | 0
          continue
        }
        case Op.andLong:
          i32[a[pc]] = i32[b[pc]] & i32[c[pc]]
          high[a[pc]] = high[b[pc]] & high[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.orLong:
          i32[a[pc]] = i32[b[pc]] | i32[c[pc]]
          high[a[pc]] = high[b[pc]] | high[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.xorLong:
          i32[a[pc]] = i32[b[pc]] ^ i32[c[pc]]
          high[a[pc]] = high[b[pc]] ^ high[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.shiftLeftLong: {
          const count = i32[c[pc]]
          const lower = i32[b[pc]]
          const upper = high[b[pc]]
          i32[a[pc]] = count & 32 ? 0 : lower << count
          high[a[pc]] = count & 32 ? lower << count : (upper << count) | ((lower >>> 1) >>> ~count)
          pc = (pc + 4) | 0
          continue
        }
        case Op.shiftRightLong: {
          const count = i32[c[pc]]
          const lower = i32[b[pc]]
          const upper = high[b[pc]]
          i32[a[pc]] = count & 32 ? upper >> count : (lower >>> count) | ((upper << 1) << ~count)
          high[a[pc]] = upper >> (count & 32 ? 31 : count)
          pc = (pc + 4) | 0
          continue
        }
        case Op.shiftRightUnsignedLong: {
          const count = i32[c[pc]]
          const lower = i32[b[pc]]
          const upper = high[b[pc]]
          i32[a[pc]] = count & 32 ? (upper >>> count) | 0 : (lower >>> count) | ((upper << 1) << ~count)
          high[a[pc]] = count & 32 ? 0 : (upper >>> count) | 0
          pc = (pc + 4) | 0
          continue
        }
        case Op.intToLong:
          high[a[pc]] = (i32[a[pc]] = i32[b[pc]]) >> 31
          pc = (pc + 3) | 0
          continue
        case Op.unsignedToLong:
          i32[a[pc]] = i32[b[pc]]
          high[a[pc]] = 0
          pc = (pc + 3) | 0
          continue
        case Op.longToDouble:
          f64[a[pc]] = high[b[pc]] * 4294967296 + (i32[b[pc]] >>> 0)
          pc = (pc + 3) | 0
          continue
        case Op.jumpIfEqualLong:
          if (((i32[b[pc]] ^ i32[c[pc]]) | (high[b[pc]] ^ high[c[pc]])) === 0) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfNotEqualLong:
          if (((i32[b[pc]] ^ i32[c[pc]]) | (high[b[pc]] ^ high[c[pc]])) !== 0) break
          pc = (pc + 4) | 0
          continue
        case Op.jumpIfLessLong: {
          const left = high[b[pc]] ^ d[pc]
          const right = high[c[pc]] ^ d[pc]
          if (left === right ? i32[b[pc]] >>> 0 < i32[c[pc]] >>> 0 : left < right) break
          pc = (pc + 5) | 0
          continue
        }
        case Op.jumpIfLessOrEqualLong: {
          const left = high[b[pc]] ^ d[pc]
          const right = high[c[pc]] ^ d[pc]
          if (left === right ? i32[b[pc]] >>> 0 <= i32[c[pc]] >>> 0 : left < right) break
          pc = (pc + 5) | 0
          continue
        }
        case Op.divideLong: {
          const divisor = i32[c[pc]]
          const upper = high[b[pc]]
          if (upper >= 0 && divisor > 0 && high[c[pc]] === 0) {
            const lower = i32[b[pc]]
            const first = upper < divisor ? 0 : (upper / divisor) | 0
            // The nearest quotient leaves a remainder that fits in a word, however the doubles round.
            const nearest =
              ((((upper - Math.imul(first, divisor)) | 0) * 4294967296 + (lower >>> 0)) / divisor + 0.5) | 0
            const rest = (lower - Math.imul(nearest, divisor)) | 0
            i32[d[pc]] = nearest + (rest >> 31)
            high[d[pc]] = first
            i32[e[pc]] = rest + ((rest >> 31) & divisor)
            high[e[pc]] = 0
            break
          }
          pc = (pc + 6) | 0
          continue
        }
        case Op.divideLongByShift: {
          const upper = high[b[pc]]
          if (upper >= 0) {
            const lower = i32[b[pc]]
            i32[d[pc]] = (lower >>> c[pc]) | (upper << -c[pc])
            high[d[pc]] = upper >> c[pc]
            i32[e[pc]] = lower & ~(-1 << c[pc])
            high[e[pc]] = 0
            break
          }
          pc = (pc + 6) | 0
          continue
        }
        case Op.checkDivisorLong:
          if ((i32[a[pc]] | high[a[pc]]) === 0) {
            exit = Exit.divisionByZero
            break run
          }
          pc = (pc + 2) | 0
          continue
        case Op.loadLong: {
          const from = (i32[b[pc]] + c[pc]) >> 2
          i32[a[pc]] = i32[from]
          high[a[pc]] = high[from]
          pc = (pc + 4) | 0
          continue
        }
        case Op.storeLong: {
          const to = (i32[b[pc]] + c[pc]) >> 2
          i32[to] = i32[a[pc]]
          high[to] = high[a[pc]]
          pc = (pc + 4) | 0
          continue
        }
        case Op.loadShort:
          i32[a[pc]] = u16[(i32[b[pc]] + c[pc]) >> 1]
          pc = (pc + 4) | 0
          continue
        case Op.storeShort:
          u16[(i32[b[pc]] + c[pc]) >> 1] = i32[a[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.extend:
          i32[a[pc]] = (i32[b[pc]] << c[pc]) >> c[pc]
          pc = (pc + 4) | 0
          continue
        case Op.addFloat:
          f32[a[pc]] = f32[b[pc]] + f32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.subtractFloat:
          f32[a[pc]] = f32[b[pc]] - f32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.multiplyFloat:
          f32[a[pc]] = f32[b[pc]] * f32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.divideFloat:
          f32[a[pc]] = f32[b[pc]] / f32[c[pc]]
          pc = (pc + 4) | 0
          continue
        case Op.floatToDouble:
          f64[a[pc]] = f32[b[pc]]
          pc = (pc + 3) | 0
          continue
        case Op.doubleToFloat:
          f32[a[pc]] = f64[b[pc]]
          pc = (pc + 3) | 0
          continue
        case Op.observeStart:
          state[State.observing] = 1
          break run
        case Op.observeEnd:
          state[State.observing] = 1
          break run
        case Op.observed:
          state[State.observing] = 0
          pc = (pc + 1) | 0
          continue
        case Op.mark:
          state[State.mark] = a[pc]
          pc = (pc + 2) | 0
          continue
        default:
          break run
      }
      const target = a[pc]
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
