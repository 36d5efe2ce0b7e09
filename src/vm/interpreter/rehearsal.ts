/**
 * Readies the dispatch loop for a long run. V8 optimises only the paths that it has seen run, and starts over, at the
 * cost of a tenth of a second, each time that a program first takes another. So every path is run once beforehand.
 */
import { FREE_LISTS } from '../layout.js'
import { createDispatch, Op, State, type Dispatch, type Views } from './dispatch.js'
import type { Image } from './image.js'

/**
 * Runs of ops, from the first to the last, and their operands. `r` is a cell for a result, `x` and `y` are cells with
 * numbers, and capitals are the same for doubles. `p` holds a pointer, `i` a small count, and `t` is a target.
 * `short` and `long` hold pointers to texts, and `table` one to a hash table.
 */
const FORMS: [first: Op, last: Op, operands: string][] = [
  [Op.move, Op.move, 'r x'],
  [Op.add, Op.lessOrEqual, 'r x y'],
  [Op.divideByShift, Op.divideByShift, 'r x 1 1'],
  [Op.multiplyAdd, Op.xorShift, 'r x y x'],
  [Op.moveTwice, Op.moveTwice, 'r x r y'],
  [Op.addTwice, Op.addTwice, 'r x y r x y'],
  [Op.moveDouble, Op.moveDouble, 'R X'],
  [Op.addDouble, Op.divideDouble, 'R X Y'],
  [Op.negateDouble, Op.floorDouble, 'R X'],
  [Op.multiplyAddDouble, Op.multiplySubtractDouble, 'R X Y X'],
  [Op.intToDouble, Op.intToDouble, 'R x'],
  [Op.doubleToInt, Op.doubleToInt, 'r X'],
  [Op.jump, Op.jump, 't'],
  [Op.jumpIfEqual, Op.jumpIfBelowOrEqual, 't x y'],
  [Op.jumpIfEqualDouble, Op.jumpUnlessLessOrEqualDouble, 't X Y'],
  [Op.switch, Op.switch, 'x 1 1 t t'],
  [Op.addJumpIfLess, Op.addJumpIfNotEqual, 't r x i y'],
  [Op.load, Op.loadByte, 'r p 0'],
  [Op.loadDouble, Op.loadDouble, 'R p 0'],
  [Op.store, Op.storeByte, 'x p 0'],
  [Op.storeDouble, Op.storeDouble, 'X p 0'],
  [Op.loadAddDouble, Op.loadMultiplyDouble, 'R p 0 X'],
  [Op.addStoreDouble, Op.subtractStoreDouble, 'X p 0 Y'],
  [Op.loadJumpIfEqual, Op.loadJumpIfNotEqual, 't r p -16 y'],
  [Op.bufferElement, Op.bufferElement, 'r p i 8'],
  [Op.loadBuffer, Op.loadBufferByte, 'r p i 8 0 r'],
  [Op.loadBufferDouble, Op.loadBufferDouble, 'R p i 8 0 r'],
  [Op.storeBuffer, Op.storeBufferByte, 'x p i 8 0'],
  [Op.storeBufferDouble, Op.storeBufferDouble, 'X p i 8 0'],
  [Op.arrayElement, Op.arrayElement, 'r p i 8 -1'],
  [Op.loadArray, Op.loadArrayByte, 'r p i 8 -1 0 r'],
  [Op.loadArrayDouble, Op.loadArrayDouble, 'R p i 8 -1 0 r'],
  [Op.storeArray, Op.storeArrayByte, 'x p i 8 -1 0'],
  [Op.storeArrayDouble, Op.storeArrayDouble, 'X p i 8 -1 0'],
  [Op.checkNull, Op.checkAlive, 'p'],
  [Op.count, Op.count, '1 p -16'],
  [Op.release, Op.release, 't p -16'],
  [Op.jumpIfPinned, Op.jumpIfShares, 't p'],
  [Op.jumpIfRoom, Op.jumpIfRoom, 't p y'],
  [Op.newBox, Op.newBox, 'r p 24'],
  [Op.newBuffer, Op.newBuffer, 'r 0 i 1'],
  [Op.free, Op.free, 'p'],
  [Op.copy, Op.copy, 'p 0 p 8 i 1'],
  [Op.copy, Op.copy, 'p 0 p 8 i 4'],
  [Op.copy, Op.copy, 'p 8 p 0 i 4'],
  [Op.copy, Op.copy, 'p 0 p 8 i 6'],
  [Op.findHash, Op.findHash, 'r table table x'],
  [Op.findHash, Op.findHash, 'r long p x'],
  [Op.hashShort, Op.hashShort, 't r short'],
  [Op.hashShort, Op.hashShort, 't r long'],
  [Op.equalShort, Op.equalShort, 't r short short'],
  [Op.equalShort, Op.equalShort, 't r long p'],
  [Op.findInShort, Op.findInShort, 't r p x y i'],
  [Op.findInShort, Op.findInShort, 't r p i p y'],
  [Op.findNonAsciiShort, Op.findNonAsciiShort, 't r short'],
  [Op.findNonAsciiShort, Op.findNonAsciiShort, 't r p'],
  [Op.compareShort, Op.compareShort, 't r p i p i y'],
  [Op.formatShort, Op.formatShort, 't r p i p i'],
  [Op.formatShort, Op.formatShort, 't r p i x i'],
  [Op.observeStart, Op.observed, ''],
  [Op.mark, Op.mark, '0'],
  [Op.moveLong, Op.moveLong, 'r x'],
  [Op.addLong, Op.shiftRightUnsignedLong, 'r x y'],
  [Op.intToLong, Op.unsignedToLong, 'r x'],
  [Op.longToDouble, Op.longToDouble, 'R x'],
  [Op.jumpIfEqualLong, Op.jumpIfNotEqualLong, 't x y'],
  [Op.jumpIfLessLong, Op.jumpIfLessOrEqualLong, 't x y 0'],
  [Op.divideLong, Op.divideLong, 't x i r r'],
  [Op.divideLong, Op.divideLong, 't i p r r'],
  [Op.divideLongByShift, Op.divideLongByShift, 't x 1 r r'],
  [Op.checkDivisorLong, Op.checkDivisorLong, 'p'],
  [Op.loadLong, Op.loadLong, 'r p 0'],
  [Op.storeLong, Op.storeLong, 'x p 0'],
  [Op.loadShort, Op.loadShort, 'r p 0'],
  [Op.storeShort, Op.storeShort, 'x p 0'],
  [Op.extend, Op.extend, 'r x 8'],
  [Op.addFloat, Op.divideFloat, 'r x y'],
  [Op.floatToDouble, Op.floatToDouble, 'R x'],
  [Op.doubleToFloat, Op.doubleToFloat, 'r X'],
]

/** The values of x and y: each test goes both ways, and results pass 2³¹. */
const VALUES = [
  [1, 1],
  [1, 2],
  [-5, -32],
  [-7, -7],
  [2147483647, 33],
  [-2147483648, -1],
]

/** The free list of the block that `p` points to, which has 8 bytes and its header. */
const LIST = (FREE_LISTS + 24 / 2) >> 2

/**
 * Gives a dispatch loop that has been rehearsed. Where it can, that is a copy of the function: V8 compiles the views
 * in as constants only for a function that has a single closure, and a process may have many instances.
 */
export function rehearsedDispatch(image: Image, views: Views): Dispatch {
  let dispatch: Dispatch
  try {
    // V8 would share what it compiles from the same text twice.
    const copy = new Function(`return ${createDispatch} // ${copies++}`)() as typeof createDispatch
    dispatch = copy(views)
  } catch {
    dispatch = createDispatch(views)
  }
  // V8 takes no notes on a function until it has run for a while, which is about half of the first round.
  for (let round = 0; round < 2; round++) rehearse(image, dispatch, views.state)
  return dispatch
}

let copies = 0

/** It works in the scratch cells and after the end of the code, and leaves all else as it was. */
export function rehearse(image: Image, dispatch: Dispatch, state: Int32Array): void {
  const { code, scratch, machine, slowOperations } = image
  const { words, doubles } = machine
  const [r, x, y, p, i, doubleR, doubleX, doubleY, short, table] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map(
    (cell) => (scratch >> 2) + 2 * cell,
  )
  const block = scratch + 96
  const start = image.length
  const kept = { state: state.slice(), list: words[LIST] }

  const play = (scene: number[], [first, second] = VALUES[0]) => {
    code.set(scene, start)
    code[start + scene.length] = Op.halt
    words[x] = words[x + 1] = words[(block >> 2) - 4] = first
    words[y] = words[y + 1] = second
    words[p] = words[LIST] = block
    // Seen from these, the length is the block's tag, or its capacity.
    words[short] = block + 8
    words[short + 1] = block + 4
    // A hash table of one bucket and two slots, whose heads are also its links.
    words[table] = block + 256
    words.set([1, 0, 0, 1, -1, 5, 0], ((block + 256) >> 2) - 3)
    words[i] = 1
    words[i + 1] = words[p + 1] = 0
    words[(block >> 2) - 3] = 2
    words[(block >> 2) - 2] = -1
    words[(block >> 2) - 1] = 24
    doubles[doubleX >> 1] = doubles[block >> 3] = first * 1.5
    doubles[doubleY >> 1] = second * 1.5
    state[State.pc] = start
    state[State.fuel] = 2
    state[State.depth] = kept.state[State.depth]
    state[State.top] = (block >> 2) + 8
    dispatch()
  }

  const cells: Record<string, number> = {
    r,
    x,
    y,
    p,
    i,
    short,
    long: short + 1,
    table,
    R: doubleR >> 1,
    X: doubleX >> 1,
    Y: doubleY >> 1,
  }
  for (const [first, last, form] of FORMS) {
    const names = form === '' ? [] : form.split(' ')
    cells.t = start + 1 + names.length
    const scene = [first, ...names.map((name) => cells[name] ?? Number(name))]
    for (; scene[0] <= last; scene[0]++) for (const values of VALUES) play(scene, values)
  }
  play([Op.jump, start])

  // Calls with a word and a double for arguments and a word to save. Their callee follows a halt, and then their table.
  const callee = start + 12
  const call = [0, start + 8, r, x, ~cells.R, cells.X, r, start + 11, y, Op.halt]
  for (const end of [
    [Op.return, x],
    [Op.returnLong, x],
    [Op.returnDouble, cells.X],
  ]) {
    const body = [Op.pushFrame, p, 8, Op.popFrame, p, ...end]
    play([Op.call, callee, ...call, ...body])
    play([Op.callTable, callee + body.length, i, ...call.slice(1), ...body, 2, 0, 0, callee, 0])
  }

  // With several callees of different code, the call of a slow operation is compiled to take any.
  const count = slowOperations.length
  slowOperations.push(
    () => 0,
    () => 1,
    () => 2,
  )
  for (let index = count; index < slowOperations.length; index++) play([Op.slow, index, 0, 0, 0, 0, 0, 0])
  slowOperations.length = count

  state.set(kept.state)
  words[LIST] = kept.list
}
