/** Values that exist before the program starts: constants, string literals and constant arrays. */
import { encodeLatin1 } from '../../../portable/text.js'
import { bytesOfText } from '../../check/model/build.js'
import type { ConstantValue, Expression } from '../../check/model/program.js'
import { startOf, STRING, type Type } from '../../check/model/types.js'
import type { FaultKind } from '../../ir/instructions.js'
import { SCALARS, type ScalarLayout } from '../../ir/layout.js'
import type { Constant, StaticBlock } from '../../ir/module.js'
import { isAggregate, isBuffer } from '../analysis/traits.js'
import { zeroOf, type Builder } from '../builder.js'
import { once, type Lowering } from '../state.js'
import { bufferTypeOf, elementTypeOf, layoutOf, registerTypeOf } from './layouts.js'

export type Static = Constant | StaticBlock

/** `bytes` has one character for each byte. */
function stringBlock(lowering: Lowering, bytes: string): StaticBlock {
  const make = (): StaticBlock => ({
    kind: 'static',
    type: 'ptr',
    element: SCALARS.u8,
    values: encodeLatin1(bytes),
  })
  return once(lowering, 'string', bytes, make)
}

export const textBlock = (lowering: Lowering, text: string): StaticBlock => stringBlock(lowering, bytesOfText(text))

export function fail(builder: Builder, kind: FaultKind, details: string): void {
  builder.terminate({ op: 'fail', kind, details: textBlock(builder.lowering, details) })
}

export function constantOf(lowering: Lowering, type: Type, value: ConstantValue): Static {
  if (typeof value === 'string') return stringBlock(lowering, value)
  const valueType = registerTypeOf(lowering, type)
  const bits =
    valueType === 'i64'
      ? BigInt.asIntN(64, BigInt(value))
      : Number(valueType === 'i32' ? BigInt.asIntN(32, BigInt(value)) : value)
  return { kind: 'constant', type: valueType, value: bits }
}

/** Of a type that is no aggregate. */
export function blankOf(lowering: Lowering, type: Type): Static {
  if (type.kind === 'enum') return constantOf(lowering, type, startOf(type))
  if (!isBuffer(type)) return zeroOf(registerTypeOf(lowering, type))
  const { layout } = bufferTypeOf(lowering, type)
  if (layout === bufferTypeOf(lowering, STRING).layout) return stringBlock(lowering, '')
  const element = layout.kind === 'scalar' ? layout : SCALARS.i64
  return once(lowering, 'empty', layout, (): StaticBlock => ({ kind: 'static', type: 'ptr', element, values: [] }))
}

/** A block of the literal's elements, if they are all constant and no aggregates. */
export function elementsBlockOf(lowering: Lowering, type: Type, elements: Expression[]): StaticBlock | undefined {
  if (isAggregate(elementTypeOf(type))) return undefined
  return once(lowering, 'elements', elements, (): StaticBlock | undefined => {
    const values: Static[] = []
    for (const each of elements) {
      const value = staticOf(lowering, each)
      if (!value) return undefined
      values.push(value)
    }
    return { kind: 'static', type: 'ptr', element: layoutOf(lowering, elementTypeOf(type)) as ScalarLayout, values }
  })
}

/** The expression's value, not counted as owned, if it needs no code. */
export function staticOf(lowering: Lowering, expression: Expression): Static | undefined {
  const { type } = expression
  if (isAggregate(type)) return undefined
  if (expression.kind === 'constant') return constantOf(lowering, type, expression.value)
  if (expression.kind === 'blank') return blankOf(lowering, type)
  if (expression.kind !== 'array') return undefined
  return expression.elements.length > 0 ? elementsBlockOf(lowering, type, expression.elements) : blankOf(lowering, type)
}
