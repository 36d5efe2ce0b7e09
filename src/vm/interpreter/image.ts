/**
 * The program as the interpreter runs it. Each procedure has one fixed block of cells for its registers, and each
 * constant has a cell, so an operand is just an index into a view of the memory. A call that can come back to its own
 * procedure saves the live registers on the stack.
 */
import { CONSTANT, modeOf, payloadOf } from '../../bytecode/instructions.js'
import { lastAtOrBefore, type BytecodeProgram, type RegisterType } from '../../bytecode/program.js'
import { EXCHANGE } from '../layout.js'
import type { Machine } from '../machine.js'
import { CELL, cellsOf, scratchSize } from './cells.js'
import { Op } from './dispatch.js'
import type { SlowOperation } from './slow.js'

export interface Routine {
  /** The address of register 0. */
  registers: number
  /** Where calls go: the stub, until the procedure is linked and again once it is in the hot tier. */
  entry: number
  stub: number
  /** Where its own code starts, or 0. */
  body: number
  /** The words that hold `entry`. */
  references: number[]
  /** The code for each position that is jumped to. */
  labels: Map<number, number> | undefined
}

export interface Image {
  machine: Machine
  /** Where the machine starts small, linking may replace this with a larger array. */
  code: Int32Array
  length: number
  routines: Routine[]
  /** Where each table is in the code: its length, then the entry and the registers of each procedure. */
  tables: number[]
  /** Pairs of a place in the code and the bytecode position that it comes from, in ascending order. */
  origins: number[]
  /** For each backward jump, its own bytecode position and the one that it goes to. */
  loops: Map<number, { from: number; target: number }>
  slowOperations: SlowOperation[]
  /** Cells that hold nothing from one bytecode instruction to the next. */
  scratch: number
  integers: Map<number, number>
  constants: Map<number, number>
  nextCell: number
  /** Pairs of a word of the memory and what linking has put there. */
  presets: number[]
  /** Whether other instances use the same arrays and maps. See `sharing.ts`. */
  isShared: boolean
  /** Whether procedures report their start and end. */
  observed: boolean
}

/** The return record of a call from outside: the result goes to `EXCHANGE`, nothing is restored, and the run stops. */
export const OUTSIDE = 1

/** No word of bytecode, and no procedure apart from its instructions, takes more words than this. */
const MAX_EXPANSION = 24

const FIRST_CAPACITY = 256

/** Free words that always follow the code: the views of an op's operands and the rehearsal need them. */
export const MARGIN = 64

export const RETURNS: Record<RegisterType, Op> = {
  i32: Op.return,
  f32: Op.return,
  i64: Op.returnLong,
  f64: Op.returnDouble,
}

export const indexOf = (type: RegisterType, address: number): number => address >> (type === 'f64' ? 3 : 2)

export function createImage(machine: Machine, observed: boolean): Image {
  const { program } = machine
  const image: Image = {
    machine,
    code: new Int32Array(machine.startsSmall ? FIRST_CAPACITY : capacityOf(program)),
    length: OUTSIDE,
    routines: [],
    tables: [],
    origins: [0, 0],
    loops: new Map(),
    slowOperations: [],
    scratch: machine.registersStart,
    integers: new Map(),
    constants: new Map(),
    nextCell: machine.registersStart + CELL * scratchSize(program),
    presets: [],
    isShared: false,
    observed,
  }
  append(image, [EXCHANGE >> 2, OUTSIDE + 2, Op.halt])
  program.procedures.forEach((procedure, index) => {
    const { result = 'i32' } = procedure
    const stub = append(image, [Op.stub, index, RETURNS[result], indexOf(result, EXCHANGE)])
    image.routines.push({ registers: image.nextCell, entry: stub, stub, body: 0, references: [], labels: undefined })
    image.nextCell += CELL * cellsOf(procedure)
  })
  for (const { entries } of program.tables) {
    image.tables.push(append(image, [entries.length]))
    for (const entry of entries) {
      const routine = image.routines[entry] as Routine | undefined
      const at = append(image, routine ? [routine.entry, routine.registers >> 2] : [0, 0])
      routine?.references.push(at)
    }
  }
  return image
}

function capacityOf({ code, procedures, tables }: BytecodeProgram): number {
  let words = 4096 + MAX_EXPANSION * (code.length + procedures.length)
  for (const { entries } of tables) words += 1 + 2 * entries.length
  return words
}

/** Makes room for all the code that the program can have, unless `capacity` says less. */
export function growCode(image: Image, capacity = capacityOf(image.machine.program)): void {
  if (capacity <= image.code.length) return
  const code = new Int32Array(capacity)
  code.set(image.code)
  image.code = code
}

/** Gives the place of the first word. */
export function append(image: Image, words: readonly number[]): number {
  const needed = image.length + words.length + MARGIN
  if (needed > image.code.length) growCode(image, 2 * needed)
  const { code, length } = image
  for (let index = 0; index < words.length; index++) code[length + index] = words[index]
  image.length += words.length
  return length
}

export function redirect({ code }: Pick<Image, 'code'>, routine: Routine, entry: number): void {
  routine.entry = entry
  for (const word of routine.references) code[word] = entry
}

export function originOf({ origins }: Image, pc: number): number {
  return origins[2 * lastAtOrBefore(origins.length / 2, (index) => origins[2 * index], pc) + 1]
}

/** Gives a word of the memory, which is still 0, a value that the code counts on. */
export function preset(image: Image, word: number, value: number): void {
  image.machine.words[word] = value
  image.presets.push(word, value)
}

function newCell(image: Image, cells: Map<number, number>, key: number, low: number, high: number): number {
  const address = image.nextCell
  if (address >= image.machine.registersEnd) throw new Error('the linker makes a constant that cells.ts does not count')
  image.nextCell += CELL
  preset(image, address >> 2, low)
  if (high !== 0) preset(image, (address >> 2) + 1, high)
  cells.set(key, address)
  return address
}

export function integerCell(image: Image, value: number): number {
  return image.integers.get(value) ?? newCell(image, image.integers, value, value, 0)
}

/** `value` is an immediate or a constant. */
export function constantCell(image: Image, value: number): number {
  const payload = payloadOf(value)
  if (modeOf(value) !== CONSTANT) return integerCell(image, payload)
  const { constants } = image.machine.program
  const known = image.constants.get(payload)
  return known ?? newCell(image, image.constants, payload, constants[2 * payload], constants[2 * payload + 1])
}
