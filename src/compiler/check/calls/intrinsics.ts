/** The intrinsics that are answered while checking. Lowering does the others. */
import { resume } from '../declarations/generators.js'
import { measure } from '../declarations/measure.js'
import { initialValueOf } from '../expressions/construction.js'
import { equalKeys } from '../generated/equality.js'
import { hashOfValue } from '../generated/hash.js'
import { appendShown } from '../generated/shown.js'
import { decodeJson } from '../generated/json/decode.js'
import { encodeJson } from '../generated/json/encode.js'
import { blank, booleanConstant } from '../model/build.js'
import type { Expression, ExpressionOf } from '../model/program.js'
import { same } from '../model/types.js'
import type { Context } from '../state.js'

export function expandIntrinsic(context: Context, call: ExpressionOf<'call'>): Expression {
  const { callee, type, span } = call
  const types = callee.patternTypes!
  const [first, second] = call.arguments.steps.flatMap((step) => (step.kind === 'argument' ? [step.value] : []))
  switch (callee.name) {
    case 'isPlain':
      return booleanConstant(measure(context.checker, types[0]).isPlain, span)
    case 'isSame':
      return booleanConstant(same(types[0], types[1]), span)
    case 'initialValue':
      return initialValueOf(context, type, span)
    case 'blankValue':
      return blank(type, span)
    case 'resume':
      return resume(first, span)
    case 'decodedJson':
      return decodeJson(context, type, first)
    case 'encodeJson':
      return encodeJson(context, first, second)
    case 'hashOf':
      return hashOfValue(context, first)
    case 'appendShown':
      return appendShown(context, first, second)
    case 'sameKey':
      return equalKeys(context, first, second, span)
    case 'elementAt':
    case 'byteAt':
      return { kind: 'index', type, object: first, index: second, raw: true, span }
    case 'bytesOf':
    case 'stringOf':
    case 'charOf':
      return { kind: 'retype', type, operand: first, span }
    default:
      return call
  }
}
