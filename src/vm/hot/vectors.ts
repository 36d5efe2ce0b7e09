/**
 * Writes a loop on vectors, which runs before the ordinary one and does all but its last rounds. The ordinary loop
 * always runs at least once, so it leaves every register as it would have. If a check could fail, or an element could
 * be read before an earlier round has written it, the ordinary loop does all the work.
 */
import { HEADER, type RegisterType } from '../../bytecode/program.js'
import type { Input, Lanes, Step, Stream } from './lanes.js'
import { registerValue, setRegister, valueOf, type Translation } from './translation.js'
import { localAt, text, type Value } from './wasm/writer.js'

const VECTOR_BYTES = 16

/** With fewer vectors' worth of rounds than this, the tests cost more than they gain. */
const FEWEST_VECTORS = 3

/** Addresses wrap, so a loop that claims more bytes than this is left to its checks. */
const MOST_BYTES = 1 << 30

type Access = Extract<Step, { kind: 'load' | 'store' }>

export function writeVectorLoop(translation: Translation, lanes: Lanes): void {
  const { out } = translation
  const { size, shape, streams, steps } = lanes
  const count = VECTOR_BYTES / size
  const scalar = (word: number): Value => valueOf(translation, 'i32', word)
  const counter = registerValue(translation, lanes.counter)
  const local = (name: string, type: RegisterType | 'v128') => localAt(out.local(name, type))
  const startOf = (stream: Stream) => local(`$stream ${streams.indexOf(stream)}`, 'i32')
  const vectorOf = (step: Step) => local(`$vector ${steps.indexOf(step)}`, 'v128')
  const laneType = shape === 'i8x16' ? 'i32' : (shape.slice(0, 3) as RegisterType)
  const inputOf = (input: Input): Value =>
    typeof input === 'number' ? text(`(${shape}.splat a)`, valueOf(translation, laneType, input)) : vectorOf(input)

  function writeStream(stream: Stream): void {
    const { opcode, operands } = stream.element
    const index = stream.terms.reduce((sum: Value, term) => text('(add a b)', sum, scalar(term)), counter)
    out.write('(set $index a)', [index])
    if (opcode.family !== 'element') {
      const limit =
        opcode.family === 'arrayElement' ? operands[3] : text(`(load ${HEADER.length} a)`, scalar(operands[0]))
      out.write('(br_if vectors (or (ge_u $index (tee $length a)) (gt_u $rounds (sub $length $index))))', [limit])
    }
    out.write('(add a (mul $index b))', [scalar(operands[0]), size])
    out.set(startOf(stream).index)
  }

  /** Two accesses must be of the same element, or so far apart that no one vector has both. */
  function writeDistanceTest(store: Access, other: Access): void {
    out.write(
      `(set $distance (add (sub a b) c))
       (br_if vectors (and (ne $distance 0) (lt_u (add $distance ${VECTOR_BYTES - 1}) ${2 * VECTOR_BYTES - 1})))`,
      [startOf(store.stream), startOf(other.stream), store.offset - other.offset],
    )
  }

  function writeStep(step: Step): void {
    if (step.kind === 'store')
      return out.write('(v128.store a (add b $offset) c)', [step.offset, startOf(step.stream), inputOf(step.value)])
    if (step.kind === 'load') out.write('(v128.load a (add b $offset))', [step.offset, startOf(step.stream)])
    else if (step.kind === 'sum') out.write('(i32x4.add a b)', [vectorOf(step), inputOf(step.value)])
    else {
      for (const input of step.inputs) out.value(inputOf(input))
      if (step.shift !== undefined) out.value(scalar(step.shift))
      out.write(`(${step.name})`)
    }
    out.set(vectorOf(step).index)
  }

  out.open('block', 'vectors')
  out.write(
    `(br_if vectors (ge_s a b))
     (set $rounds (and (sub (sub b a) c) d))
     (br_if vectors (gt_u (sub $rounds e) f))`,
    [counter, scalar(lanes.bound), lanes.isInclusive ? 0 : 1, -count, FEWEST_VECTORS * count, MOST_BYTES / size],
  )
  streams.forEach(writeStream)
  const accesses = steps.filter((step) => step.kind === 'load' || step.kind === 'store')
  for (const [index, first] of accesses.entries()) {
    for (const second of accesses.slice(index + 1)) {
      const isSame = first.stream === second.stream && first.offset === second.offset
      if (!isSame && (first.kind === 'store' || second.kind === 'store')) writeDistanceTest(first, second)
    }
  }
  const sums = steps.filter((step) => step.kind === 'sum')
  for (const sum of sums) {
    out.write('(i32x4.splat 0)')
    out.set(vectorOf(sum).index)
  }

  out.write('(set $offset 0) (set $end (mul $rounds a))', [size])
  out.open('loop', 'vector')
  steps.forEach(writeStep)
  out.write(`(br_if vector (ne (tee $offset (add $offset ${VECTOR_BYTES})) $end))`)
  out.close()

  for (const sum of sums) {
    out.value(registerValue(translation, sum.register))
    for (let lane = 0; lane < count; lane++) out.write(`(i32x4.extract_lane${lane} a) (add)`, [vectorOf(sum)])
    setRegister(translation, sum.register)
  }
  out.write('(add a $rounds)', [counter])
  setRegister(translation, lanes.counter)
  out.close()
}
