/** `Json.decode`: reads text straight into a type. An object's keys are the labels of what makes it. */
import { COSTS, spend } from '../../budget.js'
import { variantsOf } from '../../data/enums.js'
import { withOptionalValue } from '../../data/optionals.js'
import { requireProcedure } from '../../declarations/bodies.js'
import { requireDefault, requireInitial } from '../../declarations/initials.js'
import { hasRelease } from '../../declarations/measure.js'
import { allFields } from '../../declarations/members.js'
import { findAbstractMethod } from '../../declarations/overrides.js'
import { plainInstance } from '../../declarations/signatures.js'
import { convertScalar } from '../../expressions/conversions.js'
import { not } from '../../expressions/operators.js'
import {
  assign,
  blank,
  block,
  booleanConstant,
  constant,
  declare,
  directCall,
  evaluate,
  hiddenVariable,
  integerConstant,
  moved,
  read,
} from '../../model/build.js'
import { patternTypesOf, type ClassType } from '../../model/classes.js'
import type { ArgumentStep, BoundArguments, Expression, Procedure, Statement } from '../../model/program.js'
import { BOOL, FLOAT, highestOf, INT, LONG, lowestOf, ULONG, type Type } from '../../model/types.js'
import { heldTypeOf, isDataEnum, isOptional } from '../../model/variants.js'
import type { Context } from '../../state.js'
import { generate, GENERATED, leave, text, texts, when } from '../procedure.js'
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

/** What `nextJsonMember` is given at the start of an object. */
const BEFORE_MEMBERS = -1

const SCALARS: Record<string, string> = { bool: 'decodeJsonBool', char: 'decodeJsonChar', string: 'decodeJsonString' }

/** `parser` is the library's `JsonParser`, as a place. */
export function decodeJson(context: Context, type: Type, parser: Expression): Expression {
  const part = (name: string, ...types: Type[]): Expression => callPart(context, name, [parser], ...types)
  switch (type.kind) {
    case 'integer': {
      const wanted = text(`${type.name === 'int' ? 'an' : 'a'} ${type.name}`)
      const range = [constant(LONG, lowestOf(type), GENERATED), constant(ULONG, highestOf(type), GENERATED)]
      return callPart(context, 'decodeJsonInteger', [parser, wanted, ...range], type)
    }
    case 'float':
      return type === FLOAT ? part('decodeJsonFloat') : convertScalar(context, part('decodeJsonDouble'), type)
    case 'array':
      return part('decodeJsonArray', type.element)
    case 'fixed':
      return part('decodeJsonFixed', type.element, type)
    case 'class': {
      const [first, second] = patternTypesOf(type)
      const name = libraryNameOf(type)
      if (name === 'JsonValue') return part('decodeJsonValue')
      if (name === 'DateTime' || name === 'Duration') return part('decodeJsonTime', type)
      if (name === 'Deque') return part('decodeJsonDeque', first)
      if (name === 'Set') return part('decodeJsonSet', first)
      if (name !== 'Map') break
      const isBare = booleanConstant(isBareKey(context, type, first), GENERATED)
      return callPart(context, 'decodeJsonMap', [parser, isBare], first, second)
    }
    case 'enum':
    case 'owner':
      break
    default:
      return SCALARS[type.kind] ? part(SCALARS[type.kind]) : refuse(context, type)
  }
  const decoder = generate(context, GENERATED, {
    name: `decoding ${type.name}`,
    key: `decode ${type.key}`,
    parameters: [{ type: parser.type, isReference: true, isConst: false }],
    result: type,
    write: (inside, [own]) => writeDecoder(inside, type, own),
  })
  return directCall(decoder, [parser], GENERATED)
}

/** The last body also serves any other number. */
function choose(subject: Expression, bodies: Statement[], valuesOf = (index: number) => [index]): Statement {
  if (bodies.length === 1) return block([evaluate(subject), bodies[0]], GENERATED)
  const cases = bodies.slice(0, -1).map((body, index) => ({ values: valuesOf(index), tests: [], body }))
  return { kind: 'switch', target: {}, subject, cases, otherwise: bodies.at(-1), exhaustive: false, span: GENERATED }
}

function writeDecoder(context: Context, type: Type, parser: Expression): Statement[] {
  const { checker } = context
  const orNull = (...statements: Statement[]): Statement[] => [
    when(callPart(context, 'skipJsonNull', [parser]), leave(blank(type, GENERATED))),
    ...statements,
  ]
  if (type.kind === 'owner') {
    const { target } = type
    const onHeap = (value: Expression): Expression => ({ kind: 'new', type, value, span: GENERATED })
    // The program's own object is made where it will stay, since its `init` may use `this` as a pointer.
    if (target.kind === 'class' && target.form === 'declared' && !target.span.file.library)
      return orNull(...writeObject(context, target, parser, onHeap))
    return orNull(leave(onHeap(decodeJson(context, target, parser))))
  }
  if (isOptional(type))
    return orNull(leave(withOptionalValue(context, type, decodeJson(context, heldTypeOf(type), parser))))
  if (type.kind === 'enum') {
    const bodies = [...type.members.values()].map(({ value }) => leave(constant(type, value, GENERATED)))
    const index = callPart(context, 'decodeJsonName', [parser, texts([...type.members.keys()])])
    return [bodies.length > 0 ? choose(index, bodies) : leave(refuse(context, type, 'it has no members'))]
  }
  if (!isDataEnum(type)) return writeObject(context, type as ClassType, parser)
  const { members } = variantsOf(checker, type)
  const bodies = members.map((member) => {
    checkMember(context, type, member)
    const callee = plainInstance(checker, member.maker!)
    const make = (bound: BoundArguments): Expression => ({
      kind: 'call',
      type,
      callee,
      arguments: bound,
      span: GENERATED,
    })
    const named = () => when(callPart(context, 'skipJsonName', [parser]), leave(make({ steps: [], defaulted: [] })))
    return block(
      [...(member.fields.length === 0 ? [named()] : []), ...readMembers(context, callee, parser, make, [KIND])],
      GENERATED,
    )
  })
  return [choose(callPart(context, 'findJsonKind', [parser, texts(members.map(({ name }) => name))]), bodies)]
}

function writeObject(
  context: Context,
  type: ClassType,
  parser: Expression,
  place = (value: Expression) => value,
): Statement[] {
  const { checker } = context
  if (type.isInterface || findAbstractMethod(checker, type))
    return [leave(refuse(context, type, 'it is abstract, and the text does not say which class to make'))]
  if (type.form === 'anonymous' || hasSecrets(checker, type)) return [leave(refuse(context, type))]
  const init = widestInitOf(checker, type)
  if (!init) return [leave(refuse(context, type, "it has no public 'init' that is not a pattern"))]
  const required = init.parameters.filter(({ hasDefault }) => !hasDefault).map(({ field }) => field)
  for (const field of allFields(checker, type)) if (!required.includes(field)) requireInitial(checker, field)
  const make = (bound: BoundArguments): Expression =>
    place({ kind: 'construct', type, init, arguments: bound, span: GENERATED })
  return readMembers(context, init, parser, make)
}

/** Reads an object's members into variables, and returns what `make` makes of them as the arguments of `maker`. */
function readMembers(
  context: Context,
  maker: Procedure,
  parser: Expression,
  make: (bound: BoundArguments) => Expression,
  passedOver: string[] = [],
): Statement[] {
  const { checker, procedure } = context
  requireProcedure(checker, maker)
  const variable = (type: Type) => hiddenVariable(procedure, GENERATED, type)
  const [start, found] = [variable(INT), variable(INT)]
  const [before, bodies, after, steps]: [Statement[], Statement[], Statement[], ArgumentStep[]] = [[], [], [], []]
  const skip = (): Statement => evaluate(callPart(context, 'skipJsonValue', [parser]))
  bodies.push(...passedOver.map(skip))
  for (const [slot, { type, label, hasDefault, rest, isReference, isConst }] of maker.parameters.entries()) {
    spend(context, GENERATED, COSTS.call + COSTS.field)
    if (isReference && !isConst) refuse(context, procedure.result, `its parameter '${label}' is a reference`)
    if (hasRelease(checker, type)) refuse(context, procedure.result, `'${label}' has a 'release'; hold it by '@'`)
    const [value, given] = [variable(type), variable(BOOL)]
    before.push(declare(value, blank(type, GENERATED)), declare(given, blank(BOOL, GENERATED)))
    const noted = assign(read(given), booleanConstant(true, GENERATED))
    bodies.push(block([assign(read(value), decodeJson(context, type, parser)), noted], GENERATED))
    if (hasDefault && maker.role !== 'fields') requireDefault(checker, maker, slot)
    if (!hasDefault && !rest && !isOptional(type))
      after.push(
        when(not(read(given)), evaluate(callPart(context, 'throwJsonMissing', [parser, read(start), text(label!)]))),
      )
    steps.push({
      kind: 'argument',
      slot,
      value: isReference ? read(value) : moved(value),
      when: hasDefault ? read(given) : undefined,
    })
  }
  // Each body's first label has the body's own index, and the aliases follow them all.
  const keys = [
    ...passedOver.map((key) => [key]),
    ...maker.parameters.map(({ label, labels }) => [...new Set([label!, ...labels])]),
  ]
  const labels = [...keys.map(([first]) => first), ...keys.flatMap((each) => each.slice(1))]
  const valuesOf = (index: number): number[] => [index, ...keys[index].slice(1).map((key) => labels.lastIndexOf(key))]
  const target = { broken: true }
  const round = [
    assign(read(found), callPart(context, 'nextJsonMember', [parser, texts(labels), read(found)])),
    choose(read(found), [...bodies, { kind: 'break', target, span: GENERATED }], valuesOf),
  ]
  return [
    declare(start, callPart(context, 'openJson', [parser, character('{')])),
    declare(found, integerConstant(BEFORE_MEMBERS, GENERATED)),
    ...before,
    { kind: 'loop', target, testFirst: true, body: block(round, GENERATED), span: GENERATED },
    ...after,
    leave(make({ steps, defaulted: [] })),
  ]
}
