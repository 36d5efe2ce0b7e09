/** The text of arrays, enums, objects and pointers. */
import type { Span } from '../../../source/source.js'
import { bindArguments } from '../calls/binder.js'
import { callMethodNamed } from '../calls/call.js'
import { validityOf } from '../data/opaque.js'
import { allFields, methodsNamed } from '../declarations/members.js'
import { shapeOf } from '../declarations/signatures.js'
import { order } from '../expressions/comparisons.js'
import { convertScalar } from '../expressions/conversions.js'
import { dereference } from '../expressions/pointers.js'
import { appendText } from '../expressions/text.js'
import { blank, block, byValue, evaluate, fieldOf, integerConstant, textConstant } from '../model/build.js'
import { classesBelow, type ClassType } from '../model/classes.js'
import type { Expression, Procedure, Statement } from '../model/program.js'
import { BOOL, INT, isPointer, STRING, VOID, type EnumType, type Type } from '../model/types.js'
import { classOf, hasVariants } from '../model/variants.js'
import type { Context } from '../state.js'
import { forEachIndex } from '../statements/foreach.js'
import { writeVariant } from './enums.js'
import { generate, GENERATED, leave, refuseResult, when } from './procedure.js'

interface Writer {
  context: Context
  write: (part: Expression | string) => Statement
}

/** `void (string& out, T value)`. An object is taken by reference, and shown as what its run-time class is. */
export function textProcedure(outer: Context, type: Type, use: Span, append = appendText): Procedure {
  const isObject = type.kind === 'class'
  return generate(outer, use, {
    name: `the text of ${type.name}`,
    key: `${append === appendText ? 'text' : 'shown'} ${type.key}`,
    parameters: [
      { type: STRING, isReference: true, isConst: false },
      isObject ? { type, isReference: true, isConst: true } : byValue(type),
    ],
    result: VOID,
    late: isObject || isPointer(type),
    write(context, [out, value]) {
      const write: Writer['write'] = (part) =>
        evaluate(append(context, out, typeof part === 'string' ? textConstant(part, GENERATED) : part))
      return writeValue({ context, write }, value)
    },
  })
}

function writeValue(writer: Writer, value: Expression): Statement[] {
  const { context, write } = writer
  const { type } = value
  switch (type.kind) {
    case 'array':
    case 'fixed': {
      const round = (element: Expression, index?: Expression): Statement =>
        block(
          [when(order(context, '>', index!, integerConstant(0, GENERATED), GENERATED), write(', ')), write(element)],
          GENERATED,
        )
      return [write('{'), forEachIndex(context, value, {}, round), write('}')]
    }
    case 'enum':
      if (type.companion && hasToString(context, type.companion)) return [write(callToString(context, value))]
      return [writeEnum(writer, value, type)]
    case 'class':
      if (type.form === 'extern') return [when(validityOf(value, GENERATED), write(type.name), leave()), write('null')]
      return writeObject(writer, value, type)
    default:
      return [...writeThroughPointer(writer, value), write(type.name)]
  }
}

function writeEnum({ context, write }: Writer, subject: Expression, type: EnumType): Statement {
  const names = new Map([...type.members].reverse().map(([name, { value }]) => [Number(value), name]))
  const cases = [...names].map(([value, name]) => ({ values: [value], tests: [], body: write(name) }))
  return {
    kind: 'switch',
    target: {},
    subject,
    cases,
    otherwise: write(convertScalar(context, subject, INT)),
    exhaustive: false,
    span: GENERATED,
  }
}

function hasToString({ checker }: Context, type: ClassType): boolean {
  return methodsNamed(checker, type, 'toString').some(
    (callable) =>
      callable.visibility === 'public' &&
      !callable.declaration?.isStatic &&
      !('problem' in bindArguments(shapeOf(checker, callable), [])),
  )
}

/** Printing never counts as changing, so lowering gives a `toString()` that does change a value a snapshot of it. */
function callToString(context: Context, object: Expression): Expression {
  const { possibleWrites } = context.checker
  const call = callMethodNamed(context, object, 'toString', [], GENERATED)
  if (possibleWrites.at(-1)?.place === object) possibleWrites.pop()
  if (call.type === VOID) return refuseResult(context, call, 'string', 'the object is used as text')
  return call
}

export const seenAs = (object: Expression, type: ClassType): Expression => ({
  kind: 'downcast',
  type,
  operand: object,
  span: GENERATED,
})
export const isA = (object: Expression, test: ClassType): Expression => ({
  kind: 'is',
  type: BOOL,
  object,
  test,
  span: GENERATED,
})

function writeObject({ context, write }: Writer, object: Expression, type: ClassType): Statement[] {
  if (hasToString(context, type)) return [write(callToString(context, object))]
  if (hasVariants(type)) return [writeVariant(context, object, write)]
  const derived = classesBelow(type).map((subclass) =>
    when(isA(object, subclass), write(seenAs(object, subclass)), leave()),
  )
  const fields = allFields(context.checker, type).flatMap((field, index) => [
    write(`${index > 0 ? ', ' : ''}${field.name}: `),
    write(fieldOf(object, field)),
  ])
  return [...derived, write(`${type.form === 'results' ? '' : type.name}(`), ...fields, write(')')]
}

/** Returns early with `null`, or with the text of an object whose class has a `toString()`. */
function writeThroughPointer(writer: Writer, pointer: Expression): Statement[] {
  const { context, write } = writer
  const ownText = (object: Expression, type: ClassType): Statement[] =>
    hasToString(context, type)
      ? [write(callToString(context, object)), leave()]
      : classesBelow(type).flatMap((subclass) => {
          const statements = ownText(seenAs(object, subclass), subclass)
          return statements.length > 0 ? [when(isA(object, subclass), ...statements)] : []
        })
  const nullCheck = (value: Expression): Statement =>
    when(order(context, '=', value, blank(value.type, GENERATED), GENERATED), write('null'), leave())
  const inner: Statement[] = []
  let object = pointer
  while (isPointer(object.type)) {
    object = dereference(object)
    if (isPointer(object.type)) inner.push(nullCheck(object))
  }
  const owner = classOf(object.type)
  const own = owner ? ownText(object, owner) : []
  return [nullCheck(pointer), ...(own.length > 0 ? inner : []), ...own]
}
