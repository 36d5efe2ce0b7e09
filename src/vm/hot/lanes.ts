/**
 * Finds the loops whose rounds can run side by side, in the lanes of a vector. Such a loop has no branch but its last,
 * counts up by one, and treats each element alike:
 *
 *     for j : 0 ..< size { row[j] += factor * other[j] }
 *
 * Each lane does what its round would, in the same order, so every result has the same bits. That is why only a sum of
 * integers may be carried from round to round: one of floats depends on the order.
 */
import {
  forEachRegisterRead,
  IMMEDIATE,
  modeOf,
  NONE,
  payloadOf,
  REGISTER,
  type Instruction,
} from '../../bytecode/instructions.js'

/** The elements that one `element` instruction steps through. Their index is the counter plus the terms. */
export interface Stream {
  element: Instruction
  terms: number[]
}

/** An operand's word if it is the same in every round, or the step that made it. */
export type Input = number | Step

export type Step =
  | { kind: 'load'; stream: Stream; offset: number }
  | { kind: 'store'; stream: Stream; offset: number; value: Input }
  | { kind: 'compute'; name: string; inputs: Input[]; shift?: number }
  | { kind: 'sum'; register: number; value: Input }

export interface Lanes {
  /** The bytes in an element, and its shape as WebAssembly names it. */
  size: number
  shape: string
  counter: number
  /** The word of the bound, and whether there is a round in which the counter has that value. */
  bound: number
  isInclusive: boolean
  streams: Stream[]
  steps: Step[]
}

const MOST_INSTRUCTIONS = 40

/** The jumps that can end such a loop. The first lets the counter reach the bound. */
const TESTS = ['jumpIfLessOrEqual.i32', 'jumpIfLess.i32', 'jumpIfNotEqual.i32']

const isCall = ({ opcode }: Instruction) => opcode.result === 'call'

const SHAPES: Record<string, [shape: string, size: number] | undefined> = {
  i8: ['i8x16', 1],
  u8: ['i8x16', 1],
  i32: ['i32x4', 4],
  i64: ['i64x2', 8],
  f32: ['f32x4', 4],
  f64: ['f64x2', 8],
}

/** These give the low bits of their result from the low bits of their operands, so they also serve for bytes. */
const OF_LOW_BITS = { add: 'add', subtract: 'sub', and: 'and', or: 'or', xor: 'xor' }
const SHIFTS = { shiftLeft: 'shl', shiftRight: 'shr_s', shiftRightUnsigned: 'shr_u' }
const OPERATIONS: Record<string, string | undefined> = {
  ...OF_LOW_BITS,
  ...SHIFTS,
  multiply: 'mul',
  negate: 'neg',
  squareRoot: 'sqrt',
  absolute: 'abs',
}

type Meaning = { kind: 'index'; terms: number[] } | { kind: 'address'; stream: Stream } | Step

const registerIn = (word: number): number => (modeOf(word) === REGISTER ? payloadOf(word) : NONE)

function operationOf({ opcode: { family, variant } }: Instruction, shape: string): string | undefined {
  const isBytes = shape === 'i8x16'
  if (isBytes ? variant !== 'i32' || !(family in OF_LOW_BITS) : !shape.startsWith(variant)) return undefined
  const name = family === 'divide' && variant[0] === 'f' ? 'div' : OPERATIONS[family]
  return name && `${['and', 'or', 'xor'].includes(name) ? 'v128' : shape}.${name}`
}

/** `body` is a whole loop, up to its jump back. */
export function findLanes(body: Instruction[]): Lanes | undefined {
  const jump = body.at(-1)!
  const test = jump.opcode.name
  if (body.length > MOST_INSTRUCTIONS || !TESTS.includes(test) || body.some(isCall)) return undefined
  const access = body.find(({ opcode }) => opcode.family === 'load' || opcode.family === 'store')
  const [shape, size] = SHAPES[access?.opcode.variant ?? ''] ?? []
  if (!shape || !size) return undefined

  const [counter, bound] = [registerIn(jump.operands[0]), jump.operands[1]]
  const lanes: Lanes = { size, shape, counter, bound, isInclusive: test === TESTS[0], streams: [], steps: [] }
  const written = body.map(({ result }) => result).filter((result) => result !== NONE)
  const reads: number[] = []
  for (const instruction of body) forEachRegisterRead(instruction, (register) => void reads.push(register))
  const isOnly = (registers: number[], register: number) => registers.filter((each) => each === register).length === 1
  const isFixed = (word: number) => !written.includes(registerIn(word))
  if (counter === NONE || !isOnly(written, counter) || !isFixed(bound)) return undefined

  // A register that is read before this round has set it has no meaning, and so rules the loop out.
  const meanings = new Map<number, Meaning>([[counter, { kind: 'index', terms: [] }]])
  const meaningOf = (word: number) => meanings.get(registerIn(word))
  const inputOf = (word: number): Input | undefined => {
    const meaning = meaningOf(word)
    if (!meaning) return isFixed(word) ? word : undefined
    return meaning.kind === 'index' || meaning.kind === 'address' ? undefined : meaning
  }
  const add = (step: Step): Step => lanes.steps[lanes.steps.push(step) - 1]

  function follow(instruction: Instruction): Meaning | undefined {
    const { opcode, operands, result } = instruction
    const { family, name, variant } = opcode
    const [a, b, c] = operands
    if (result === counter) {
      const isStep = name === 'add.i32' && registerIn(a) === counter && modeOf(b) === IMMEDIATE && payloadOf(b) === 1
      return isStep ? { kind: 'index', terms: [b] } : undefined
    }
    if (family === 'move') return meaningOf(a)
    const [first, second] = [meaningOf(a), meaningOf(b)]
    if (name === 'add.i32' && first?.kind === 'index' && isFixed(b)) return { ...first, terms: [...first.terms, b] }
    if (name === 'add.i32' && second?.kind === 'index' && isFixed(a)) return { ...second, terms: [...second.terms, a] }
    if (family === 'element' || family === 'bufferElement' || family === 'arrayElement') {
      if (!isFixed(a) || second?.kind !== 'index' || c !== size) return undefined
      lanes.streams.push({ element: instruction, terms: second.terms })
      return { kind: 'address', stream: lanes.streams.at(-1)! }
    }
    if (family === 'load' || family === 'store') {
      if (first?.kind !== 'address' || SHAPES[variant]?.[0] !== shape) return undefined
      if (family === 'load') return add({ kind: 'load', stream: first.stream, offset: b })
      const value = inputOf(c)
      return value === undefined ? undefined : add({ kind: 'store', stream: first.stream, offset: b, value })
    }
    const operation = operationOf(instruction, shape!)
    if (!operation) return undefined
    if (operation === 'i32x4.add' && registerIn(a) === result && isOnly(written, result) && isOnly(reads, result)) {
      const value = inputOf(b)
      return value === undefined ? undefined : add({ kind: 'sum', register: result, value })
    }
    const shift = family in SHIFTS ? b : undefined
    const inputs = (shift === undefined ? operands : [a]).map(inputOf)
    if (inputs.includes(undefined) || (shift !== undefined && !isFixed(shift))) return undefined
    return add({ kind: 'compute', name: operation, inputs: inputs as Input[], shift })
  }

  for (const instruction of body.slice(0, -1)) {
    const meaning = follow(instruction)
    if (!meaning) return undefined
    if (instruction.result !== NONE) meanings.set(instruction.result, meaning)
  }
  return lanes.steps.some(({ kind }) => kind === 'store' || kind === 'sum') ? lanes : undefined
}
