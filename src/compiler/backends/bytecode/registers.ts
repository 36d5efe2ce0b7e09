/**
 * Register allocation by linear scan. A virtual register is live over one interval of the emitted code: from its first
 * mention to its last, widened to the loops that its value can go round. A register keeps one type for good.
 */
import type { RegisterType } from '../../../bytecode/program.js'
import type { Address, Operand, Procedure, Register } from '../../ir/module.js'
import { forEachOperand, targetOf } from '../../ir/traverse.js'
import type { BlockOrder } from './order.js'
import { registerTypeOf } from './pools.js'

export interface Interval {
  type: RegisterType
  /** An instruction reads at an even time and writes at the odd one after it. */
  start: number
  end: number
  /** The places of the blocks that mention it first and last. */
  firstBlock: number
  lastBlock: number
  /** Whether its first mention is a write that comes before the others on every path. */
  setFirst: boolean
  reads: number
  /** What its first write copies. Sharing that one's register makes the copy vanish. */
  source: Interval | undefined
  /** The global's or slot's address that it holds, if that is its only write. It then needs no register. */
  fixed: Address | undefined
  register: number
}

export interface Allocation {
  /** By the virtual register's id. */
  intervals: Interval[]
  registers: RegisterType[]
}

export function allocateRegisters(procedure: Procedure, order: BlockOrder): Allocation {
  const intervals = new Array<Interval>(procedure.registerCount)
  const all: Interval[] = []
  const blockTimes: number[] = []
  let time = -1
  let place = 0

  const mention = ({ id, type }: Register, writes: boolean): Interval => {
    let interval = intervals[id]
    if (interval === undefined) {
      interval = intervals[id] = {
        type: registerTypeOf(type),
        start: time,
        end: time,
        firstBlock: place,
        lastBlock: place,
        setFirst: writes,
        reads: 0,
        source: undefined,
        fixed: undefined,
        register: -1,
      }
      all.push(interval)
    } else if (interval.lastBlock !== place) {
      interval.setFirst &&= order.dominates(interval.firstBlock, place)
      interval.lastBlock = place
    }
    interval.end = time
    return interval
  }
  const read = (operand: Operand) => {
    if (operand.kind === 'register') mention(operand, false).reads++
  }

  const registers = procedure.parameters.map((parameter, index) => {
    const interval = mention(parameter, true)
    interval.register = index
    return interval.type
  })
  for (; place < order.blocks.length; place++) {
    const { instructions, terminator } = order.blocks[place]
    blockTimes.push(time + 1)
    for (let index = 0; index < instructions.length; index++) {
      const instruction = instructions[index]
      time++
      forEachOperand(instruction, read)
      time++
      const target = targetOf(instruction)
      if (!target) continue
      const interval = mention(target, true)
      const { op } = instruction
      const isFixed = op === 'addressOf' && instruction.address.root.kind !== 'pointee' && interval.start === time
      interval.fixed = isFixed ? instruction.address : undefined
      const copied =
        op === 'move' ? instruction.value : op === 'unique' || op === 'share' ? instruction.block : undefined
      if (copied?.kind === 'register' && interval.start === time) interval.source = intervals[copied.id]
    }
    time++
    forEachOperand(terminator, read)
    time++
  }
  blockTimes.push(time + 1)

  for (const interval of all) widen(interval, order, blockTimes)
  assign(all, registers, time)
  return { intervals, registers }
}

function widen(interval: Interval, { spans }: BlockOrder, blockTimes: number[]): void {
  for (let span = spans[interval.lastBlock]; span; span = span.parent) {
    // Each round of a loop that holds the first write makes the value anew.
    if (interval.setFirst && span.first <= interval.firstBlock) return
    interval.end = blockTimes[span.last + 1] - 1
  }
  if (interval.setFirst) return
  for (let span = spans[interval.firstBlock]; span; span = span.parent) {
    interval.start = Math.min(interval.start, blockTimes[span.first])
  }
}

function assign(all: Interval[], registers: RegisterType[], lastTime: number): void {
  // Lists of the intervals that start and end at each time, linked by index plus one. Time begins at -1.
  const starting = new Int32Array(lastTime + 2)
  const ending = new Int32Array(lastTime + 2)
  const nextStarting = new Int32Array(all.length)
  const nextEnding = new Int32Array(all.length)
  for (let index = 0; index < all.length; index++) {
    const { start, end } = all[index]
    nextStarting[index] = starting[start + 1]
    nextEnding[index] = ending[end + 1]
    starting[start + 1] = ending[end + 1] = index + 1
  }

  // A list may name a register that a copy has taken since, so `busy` decides.
  const free: Record<RegisterType, number[]> = { i32: [], i64: [], f32: [], f64: [] }
  const busy = registers.map(() => true)
  for (let time = 0; time < starting.length; time++) {
    for (let link = starting[time]; link > 0; link = nextStarting[link - 1]) {
      const interval = all[link - 1]
      if (interval.register >= 0 || interval.fixed) continue
      let register: number | undefined = interval.source?.register
      if (register === undefined || register < 0) register = free[interval.type].pop()
      while (register !== undefined && busy[register]) register = free[interval.type].pop()
      interval.register = register ?? registers.push(interval.type) - 1
      busy[interval.register] = true
    }
    for (let link = ending[time]; link > 0; link = nextEnding[link - 1]) {
      const { register, type } = all[link - 1]
      if (register < 0) continue
      busy[register] = false
      free[type].push(register)
    }
  }
}
