/** `Json.encode`: writes a value as text that `Json.decode` reads back. */
import { COSTS, spend } from '../../budget.js'
import { allFields, methodsNamed } from '../../declarations/members.js'
import { order } from '../../expressions/comparisons.js'
import { convertScalar } from '../../expressions/conversions.js'
import { dereference } from '../../expressions/pointers.js'
import { blank, booleanConstant, directCall, evaluate, fieldOf } from '../../model/build.js'
import { classesBelow, patternTypesOf, type ClassType } from '../../model/classes.js'
import type { Expression, Statement } from '../../model/program.js'
import { DOUBLE, FLOAT, INT, isPointer, LONG, ULONG, VOID, type EnumType } from '../../model/types.js'
import { classOf, hasVariants, isOptional } from '../../model/variants.js'
import type { Context } from '../../state.js'
import { byMember } from '../enums.js'
import { generate, GENERATED, leave, text, when } from '../procedure.js'
import { isA, seenAs } from '../text.js'
import {
  callPart,
  character,
  checkMember,
  hasSecrets,
  isBareKey,
  KIND,
  libraryNameOf,
  refuse,
  widestInitOf,
} from './shapes.js'

/** `writer` is the library's `JsonWriter`, as a place. */
export function encodeJson(context: Context, writer: Expression, value: Expression): Expression {
  const { type } = value
  const part = (name: string, ...values: Expression[]): Expression => callPart(context, name, [writer, ...values])
  const name = type.kind === 'class' ? libraryNameOf(type) : undefined
  const owner = classOf(type)
  if (
    type === FLOAT ||
    (owner && methodsNamed(context.checker, owner, 'toJson').some((each) => each.visibility === 'public'))
  )
    return part('encodeOwnJson', value)
  if (type.kind === 'bool') return part('encodeJsonBool', value)
  if (type.kind === 'string') return part('encodeJsonString', value)
  if (type.kind === 'char' || name === 'DateTime' || name === 'Duration') return part('encodeJsonText', value)
  if (type === ULONG) return part('encodeJsonUlong', value)
  if (type.kind === 'integer') return part('encodeJsonLong', convertScalar(context, value, LONG))
  if (type.kind === 'float') return part('encodeJsonDouble', convertScalar(context, value, DOUBLE))
  if (type.kind === 'array' || type.kind === 'fixed' || name === 'Set' || name === 'Deque')
    return part('encodeJsonItems', value)
  if (name === 'Map') {
    const isBare = isBareKey(context, type, patternTypesOf(type as ClassType)[0])
    return part('encodeJsonMap', value, booleanConstant(isBare, GENERATED))
  }
  if (type.kind !== 'class' && type.kind !== 'enum' && !isPointer(type)) return refuse(context, type)
  const encoder = generate(context, GENERATED, {
    name: `encoding ${type.name}`,
    key: `encode ${type.key}`,
    parameters: [
      { type: writer.type, isReference: true, isConst: false },
      { type, isReference: type.kind === 'class', isConst: true },
    ],
    result: VOID,
    late: type.kind === 'class' && !hasVariants(type),
    write: (inside, [own, given]) => writeEncoder(inside, own, given),
  })
  return directCall(encoder, [writer, value], GENERATED)
}

function writeEncoder(context: Context, writer: Expression, value: Expression): Statement[] {
  const { type } = value
  const part = (name: string, argument: Expression): Statement => evaluate(callPart(context, name, [writer, argument]))
  const word = (written: string): Statement => part('encodeJsonWord', text(written))
  const encode = (inner: Expression): Statement => evaluate(encodeJson(context, writer, inner))
  const object = (members: [string, Expression][]): Statement[] => {
    spend(context, GENERATED, members.length * COSTS.call)
    const lines = members.flatMap(([key, member]) => [part('startJsonMember', text(`"${key}":`)), encode(member)])
    return [part('openJsonOutput', character('{')), ...lines, part('closeJsonOutput', character('}'))]
  }
  if (isPointer(type))
    return [
      when(order(context, '=', value, blank(type, GENERATED), GENERATED), word('null'), leave()),
      encode(dereference(value)),
    ]
  if (type.kind === 'enum') return [writeName(value, type, word, encode(convertScalar(context, value, INT)))]
  if (isOptional(type)) return [byMember(context, [value], ([held]) => [held ? encode(held[0]) : word('null')])]
  if (hasVariants(type)) {
    const write = byMember(context, [value], (fields, member) => {
      checkMember(context, type, member)
      const members = fields.map(([field], index): [string, Expression] => [member.fields[index].name, field])
      return object([[KIND, text(member.name)], ...members])
    })
    return [write]
  }
  const own = type as ClassType
  if (hasSecrets(context.checker, own)) return [evaluate(refuse(context, own))]
  const derived = classesBelow(own).map((each) => when(isA(value, each), encode(seenAs(value, each)), leave()))
  return [...derived, ...object(membersOf(context, value, own))]
}

/** A number that is no member's stays a number. */
function writeName(
  subject: Expression,
  type: EnumType,
  word: (written: string) => Statement,
  otherwise: Statement,
): Statement {
  const names = new Map([...type.members].reverse().map(([name, { value }]) => [Number(value), name]))
  const cases = [...names].map(([value, name]) => ({ values: [value], tests: [], body: word(`"${name}"`) }))
  return { kind: 'switch', target: {}, subject, cases, otherwise, exhaustive: false, span: GENERATED }
}

/** The public fields, and the others that a parameter of `init` is named after, which go under its label. */
function membersOf({ checker }: Context, object: Expression, type: ClassType): [string, Expression][] {
  const parameters = widestInitOf(checker, type)?.parameters ?? []
  const fields = allFields(checker, type)
  const isField = (name?: string): boolean => fields.some((field) => field.name === name)
  return fields.flatMap((field): [string, Expression][] => {
    const label = parameters.find(
      ({ label, variable }) => (isField(label) ? label : variable.name) === field.name,
    )?.label
    return label !== undefined || field.visibility === 'public' ? [[label ?? field.name, fieldOf(object, field)]] : []
  })
}
