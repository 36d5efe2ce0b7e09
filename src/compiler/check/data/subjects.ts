/** Evaluating once a value that is then tested and taken apart. */
import { hasRelease, measure } from '../declarations/measure.js'
import { lendAsNeeded } from '../expressions/places.js'
import { canRepeat } from '../expressions/pointers.js'
import { declare, hiddenVariable, isPlace, read } from '../model/build.js'
import type { Expression, ExpressionOf, Procedure, Statement, Variable } from '../model/program.js'
import type { Context } from '../state.js'
import { takeValue, valueIn } from './optionals.js'

export interface Subject {
  /** Evaluates it. */
  start: Statement[]
  /** Can be mentioned any number of times after that. */
  value: Expression
  /** The hidden variable that has it, if nothing else does. */
  own?: Variable
}

/** A value of its own, which no other code can change. */
export function holdCopy(context: Context, value: Expression): Subject {
  const isLent = isPlace(value) && value.type.kind === 'class'
  const variable = hiddenVariable(context.procedure, value.span, value.type, {
    isReference: isLent,
    isConst: isLent,
    isSnapshot: isLent,
  })
  return { start: [declare(variable, value)], value: read(variable), own: isLent ? undefined : variable }
}

/**
 * The place itself, with its indices and keys evaluated, so that a method called on it changes no copy. With
 * `keepsPointers` it stays the same object, whatever happens to the pointers that lead to it.
 */
export function holdPlace(context: Context, subject: Expression, keepsPointers = false): Subject {
  if (!isPlace(subject)) return holdCopy(context, subject)
  return settlePlace(context.procedure, subject, keepsPointers, (part, start) => {
    const variable = hiddenVariable(context.procedure, part.span, part.type)
    start.push(lendAsNeeded(variable, part))
    context.checker.heldParts.set(variable, keepsPointers)
    return read(variable)
  })
}

/** `settlePart` deals with a place that a method gives. It may add to `start`. */
export function settlePlace(
  procedure: Procedure,
  subject: Expression,
  keepsPointers: boolean,
  settlePart: (part: ExpressionOf<'part'>, start: Statement[]) => Expression,
): Subject {
  const start: Statement[] = []
  const once = (value: Expression): Expression => {
    if (value.kind === 'constant') return value
    const variable = hiddenVariable(procedure, value.span, value.type, { isConst: !!value.constantOf })
    start.push(declare(variable, value))
    return { ...read(variable), constantOf: value.constantOf }
  }
  const settle = (place: Expression): Expression => {
    if (keepsPointers ? place.kind === 'variable' : canRepeat(place)) return place
    switch (place.kind) {
      case 'field':
        return { ...place, object: settle(place.object) }
      case 'index':
        return { ...place, object: settle(place.object), index: once(place.index) }
      case 'keyed':
        return { ...place, object: settle(place.object), key: once(place.key) }
      case 'dereference':
        return { ...place, pointer: (keepsPointers ? once : settle)(place.pointer) }
      case 'part':
        return settlePart(place, start)
      default:
        return place.kind === 'downcast' && isPlace(place) ? { ...place, operand: settle(place.operand) } : once(place)
    }
  }
  return { start, value: settle(subject) }
}

function isCheapToFind(place: Expression): boolean {
  if (place.kind === 'field' || place.kind === 'index') return isCheapToFind(place.object)
  return place.kind === 'dereference' ? isCheapToFind(place.pointer) : place.kind !== 'keyed' && place.kind !== 'part'
}

/** For a subject that is only read, with none of the program's code running between the reads. */
export const holdForReading = (context: Context, value: Expression): Subject =>
  isCheapToFind(value) ? holdPlace(context, value) : holdCopy(context, value)

/** The value of an optional that is known to have one, moved out of it if that saves a copy and nothing else has it. */
export function valueOfSubject(context: Context, { value, own }: Subject): Expression {
  const isMoved = own && !measure(context.checker, own.type).isPlain
  return isMoved ? takeValue(context, own, value.span) : valueIn(value)
}

/** A `const` name for a part of a subject. A value with a `release` cannot be copied, so the name only looks at it. */
export function bindPart(context: Context, variable: Variable, part: Expression): Statement {
  if (isPlace(part) && hasRelease(context.checker, part.type)) {
    Object.assign(variable, { isReference: true, isSnapshot: true })
    // A lambda may outlast the subject, and so keeps a snapshot.
    context.checker.finalChecks.push(() => void (variable.isReference = !variable.captured))
  }
  return declare(variable, part)
}
