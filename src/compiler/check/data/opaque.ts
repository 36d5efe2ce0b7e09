/** An `extern class`: a pointer that only C can follow. It is an object of one hidden number, which is 0 for `null`. */
import type { Span } from '../../../source/source.js'
import { constant, fieldOf } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { Expression } from '../model/program.js'
import { BOOL, isOpaque, ULONG } from '../model/types.js'
import { hiddenField } from './storage.js'

export function makeOpaque(type: ClassType): void {
  type.form = 'extern'
  type.fields = [hiddenField(type, { name: 'address', span: type.span, type: ULONG })]
}

/** What a comparison looks at, in a value that can be `null`. */
export const identityOf = (value: Expression): Expression =>
  isOpaque(value.type) ? fieldOf(value, (value.type as ClassType).fields![0], value.span) : value

/** Whether a pointer, a `proc` or an `extern class` is valid. */
export function validityOf(value: Expression, span: Span): Expression {
  if (!isOpaque(value.type)) return { kind: 'valid', type: BOOL, operand: value, span }
  return {
    kind: 'compare',
    type: BOOL,
    operator: '!=',
    left: identityOf(value),
    right: constant(ULONG, 0n, span),
    span,
  }
}
