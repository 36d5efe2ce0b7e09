/** The procedures of `lib/core/intrinsics.xx` that the checker does not answer itself. */
import type { ExpressionOf } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import type { FaultKind, UnaryOperator } from '../../ir/instructions.js'
import type { Layout } from '../../ir/layout.js'
import type { Address, Operand } from '../../ir/module.js'
import { PRIMITIVES, type Primitive, type PrimitiveName } from '../../ir/primitives.js'
import { effectsFrom, NO_EFFECTS, type Effects } from '../analysis/effects.js'
import { COLLECTOR } from '../analysis/survey.js'
import { inside, int, type Datum } from '../builder.js'
import { collectorOf } from '../cycles/collector.js'
import { allocateBuffer, elementOf, lengthOf, makeUnique, setLength } from '../memory/buffers.js'
import { bufferTypeOf, familyOf, registerTypeOf } from '../memory/layouts.js'
import { borrow, evaluate } from './expressions.js'
import type { Frame } from './frame.js'
import { prepare, READ, resolve, WRITE } from './places.js'

const UNARY: Record<string, UnaryOperator | undefined> = {
  squareRoot: 'squareRoot',
  absolute: 'absolute',
  roundDown: 'floor',
  roundUp: 'ceiling',
  roundTowardZero: 'truncate',
}

/** A reference gives its location, which is found after the other arguments have been evaluated. */
function evaluateArguments(frame: Frame, { callee, arguments: { steps } }: ExpressionOf<'call'>): Datum[] {
  const values = steps.flatMap((step) => (step.kind === 'argument' ? [step.value] : []))
  // An intrinsic runs none of the program's code, so only the arguments after one can disturb it.
  const effects = effectsFrom(frame, values)
  const from = (slot: number): Effects => (slot < values.length ? effects(slot) : NO_EFFECTS)
  return values
    .map((value, slot): (() => Datum) => {
      const { isReference, isConst, borrows } = callee.parameters[slot]
      if (isReference) {
        const plan = prepare(frame, value, from(slot + 1))
        return () => resolve(frame, plan, isConst ? READ : WRITE)
      }
      const datum = borrows ? borrow(frame, value, from(slot + 1)) : evaluate(frame, value)
      return () => datum
    })
    .map((find) => find())
}

function isWordAligned(layout: Layout): boolean {
  if (layout.kind === 'scalar') return !/^[iu](8|16)$/.test(layout.storage)
  if (layout.kind === 'array') return layout.count > 0 && isWordAligned(layout.element)
  return layout.fields.some((field) => isWordAligned(field.layout))
}

function onBuffer(
  frame: Frame,
  call: ExpressionOf<'call'>,
  type: Type,
  values: Datum[],
  into?: Address,
): Datum | undefined {
  const operand = (slot: number): Operand => frame.load(values[slot])
  const element = (buffer: number, index: number): Address => elementOf(frame, type, operand(buffer), operand(index))
  switch (call.callee.name) {
    case 'lengthOf':
      return lengthOf(frame, type, operand(0))
    case 'capacityOf':
      return frame.readHeader(operand(0), 'capacity', familyOf(frame.lowering, type))
    case 'isPinned':
      return frame.compare('less', frame.readHeader(operand(0), 'owners', familyOf(frame.lowering, type)), int(1))
    case 'reserve':
      return makeUnique(frame, type, values[0], operand(1))
    case 'separate':
      return makeUnique(frame, type, values[0])
    case 'canSlide':
      return int(isWordAligned(bufferTypeOf(frame.lowering, type).layout) ? 1 : 0)
    case 'slide': {
      const [old, target] = [frame.copyOf(operand(0)), frame.register('ptr')]
      const second = frame.pointerTo(elementOf(frame, type, old, int(1)))
      frame.emit({ op: 'primitive', target, name: 'slideBuffer', arguments: [old, second, operand(1)] })
      frame.store(values[0], target)
      return frame.compare('notEqual', target, old)
    }
    case 'takeElement':
      if (!into) return frame.load(element(0, 1))
      frame.transfer(into, element(0, 1))
      return into
    case 'setLength':
      setLength(frame, type, operand(0), operand(1))
      break
    case 'putElement':
      frame.transfer(element(0, 1), values[2])
      break
    case 'moveElements':
      frame.emit({ op: 'copyMemory', to: element(0, 1), from: element(2, 3), count: operand(4) })
      break
    case 'clearElements':
      frame.emit({ op: 'clearMemory', address: element(0, 1), count: operand(2) })
      break
    default:
      return undefined
  }
  return int(0)
}

export function lowerIntrinsic(frame: Frame, call: ExpressionOf<'call'>, into: Address | undefined): Datum {
  const { name, parameters } = call.callee
  const values = evaluateArguments(frame, call)
  const operand = (slot: number): Operand => frame.load(values[slot])
  frame.at(call.span)
  const unary = UNARY[name]
  if (unary) return frame.unary(unary, operand(0))
  switch (name) {
    case COLLECTOR:
      return frame.call(collectorOf(frame.lowering))
    case 'isForBoard':
      return int(Number(frame.lowering.forBoard ?? false))
    case 'withCapacity':
      return allocateBuffer(frame, call.type, operand(0))
    case 'leadingZeros': {
      const count = frame.unary('leadingZeros', operand(0))
      return count.type === 'i32' ? count : frame.convert('signed', count, 'i32')
    }
    case 'addressBits':
    case 'bitsOfDouble':
    case 'doubleOfBits':
    case 'bitsOfFloat':
    case 'floatOfBits':
      return frame.convert('bits', operand(0), registerTypeOf(frame.lowering, call.type))
    case 'lowBitsOfQuad':
    case 'highBitsOfQuad':
      return frame.load(inside(values[0] as Address, name === 'lowBitsOfQuad' ? 0 : 1))
    case 'quadOfBits':
      for (const half of [0, 1]) frame.store(inside(into!, half), operand(1 - half))
      return into!
    case 'fault': {
      const [step] = call.arguments.steps
      const kind = step.kind === 'argument' && step.value.kind === 'constant' && step.value.value
      frame.terminate({ op: 'fail', kind: kind as FaultKind, details: operand(1) })
      return int(0)
    }
    default:
  }
  if (!Object.hasOwn(PRIMITIVES, name)) {
    const result = onBuffer(frame, call, parameters[0].type, values, into)
    if (!result) throw new Error(`there is no intrinsic '${name}'`)
    return result
  }
  const { result }: Primitive = PRIMITIVES[name as PrimitiveName]
  const target = result && frame.register(result)
  frame.emit({
    op: 'primitive',
    target,
    name: name as PrimitiveName,
    arguments: values.map((_, slot) => operand(slot)),
  })
  return target ?? int(0)
}
