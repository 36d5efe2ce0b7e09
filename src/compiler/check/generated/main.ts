/** Finding `main`, and calling it with the command line as its arguments. */
import { callLibrary, callMethodNamed } from '../calls/call.js'
import { requireDefault, requireInitial } from '../declarations/initials.js'
import { isTemplate, plainInstance } from '../declarations/signatures.js'
import { libraryClass } from '../declarations/types.js'
import { indexInto, libraryField, sizeOf, startCollection } from '../expressions/collections.js'
import { conditional, convert, convertScalar } from '../expressions/conversions.js'
import {
  blank,
  booleanConstant,
  constant,
  declare,
  evaluate,
  fieldOf,
  hiddenVariable,
  integerConstant,
  moved,
  read,
  returning,
  sequence,
} from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { ArgumentStep, Expression, Parameter, Procedure, Program, Statement } from '../model/program.js'
import { arrayOf, BOOL, ERROR, highestOf, INT, lowestOf, same, STRING, ULONG, VOID, type Type } from '../model/types.js'
import { heldTypeOf, isOptional } from '../model/variants.js'
import { declaredHere, error } from '../report.js'
import type { Callable, Context, Unit } from '../state.js'
import { forEachEntry, forEachIndex } from '../statements/foreach.js'
import { GENERATED, text, texts } from './procedure.js'
import { choicesOf, expectationOf, helpOf, isOption, isRequired, namesOf, takesWords, usageOf } from './command-help.js'
import { resultsOf } from '../expressions/construction.js'
import { allFields } from '../declarations/members.js'
import { order } from '../expressions/comparisons.js'

function findMain(context: Context, { scope }: Unit): Procedure | undefined {
  const found: Callable[] = [...scope.symbols].flatMap(([name, symbol]) => {
    if (symbol.kind === 'procedures') return name === 'main' ? symbol.callables : []
    const type = symbol.kind === 'class' ? symbol.template.instances.get('') : undefined
    return type?.kind === 'class'
      ? (type.methods.get('main') ?? []).filter(({ declaration }) => declaration?.isStatic)
      : []
  })
  const [main, ...others] = found.sort((a, b) => a.span.start - b.span.start)
  for (const { span } of others)
    error(context, span, "a program can have only one 'main'", declaredHere('main', main.span))
  if (!main || main.declaration?.damaged) return undefined
  if (isTemplate(main)) return void error(context, main.span, "'main' cannot be a pattern, or take '...'")
  const procedure = plainInstance(context.checker, main)
  const { result } = procedure
  if (result === VOID || result === INT) return procedure
  return result === ERROR
    ? undefined
    : void error(context, main.span, `'main' must return void or int, not ${result.name}`)
}

export function callMain(context: Context, unit: Unit): Pick<Program, 'prologue' | 'epilogue'> {
  const main = findMain(context, unit)
  const [only] = main?.parameters ?? []
  let prologue: Statement[] = []
  let steps: ArgumentStep[] | undefined = []
  if (
    main?.parameters.length === 1 &&
    !only.rest &&
    same(only.type, arrayOf(STRING)) &&
    (!only.isReference || only.isConst)
  ) {
    steps = [{ kind: 'argument', slot: 0, value: callLibrary(context, 'programArguments', [], GENERATED) }]
  } else if (main && only) {
    const view = { ...main, parameters: main.parameters.map(asOption) }
    ;[prologue, steps] = view.parameters.map((each) => checkOption(context, each)).every(Boolean)
      ? readCommandLine(context, view, main)
      : [[], undefined]
  }
  if (!main || !steps) return { prologue, epilogue: [] }
  return {
    prologue,
    epilogue: [
      returning({
        kind: 'call',
        type: main.result,
        callee: main,
        arguments: { steps, defaulted: [] },
        span: GENERATED,
      }),
    ],
  }
}

/** To the command line, an optional is its value, which may be left out. */
function asOption(parameter: Parameter): Parameter {
  const { type } = parameter
  return isOptional(type) ? { ...parameter, argumentType: heldTypeOf(type), hasDefault: true } : parameter
}

function checkOption(context: Context, { argumentType: type, isReference, isConst, span, label }: Parameter): boolean {
  if (['integer', 'float', 'bool', 'char', 'string', 'enum'].includes(type.kind) && (!isReference || isConst))
    return true
  if (type !== ERROR)
    error(
      context,
      span,
      `'main' cannot take '${label}' from the command line: it must be a string, a number, a bool or an enum, not ${type.name}${isReference ? '&' : ''}`,
    )
  return false
}

function describeParameter(context: Context, parameter: Parameter): Expression {
  const { argumentType: type, rest } = parameter
  const names = namesOf(parameter)
  const flags = [takesWords(parameter), rest !== undefined, type === BOOL, isRequired(parameter)]
  const range = type.kind === 'integer' ? [-lowestOf(type), highestOf(type)] : [0n, 0n]
  const fields: Expression[] = [
    texts(isOption(parameter) ? names : []),
    ...flags.map((flag) => booleanConstant(flag, GENERATED)),
    text(takesWords(parameter) ? `argument <${names[0]}>` : `option --${names[0]}`),
    text(expectationOf(type)),
    texts(choicesOf(type)),
    ...range.map((bound) => constant(ULONG, bound, GENERATED)),
    texts([]),
    texts([]),
    { kind: 'array', type: arrayOf(INT), elements: [], span: GENERATED },
  ]
  return resultsOf(context, libraryClass(context, 'CommandParameter', [], GENERATED) as ClassType, fields, GENERATED)
}

function readCommandLine(context: Context, main: Procedure, declared: Procedure): [Statement[], ArgumentStep[]] {
  const { checker, procedure } = context
  const type = libraryClass(context, 'CommandLine', [], GENERATED) as ClassType
  const line = hiddenVariable(procedure, GENERATED, type)
  const program = main.span.file.path.replace(/^.*[\\/]|(?<=[^\\/])\.xx$/gs, '')
  const elements = main.parameters.map((each) => describeParameter(context, each))
  const fields: Expression[] = [
    ...[program, `${usageOf(program, main)}Try --help for more.\n`, helpOf(program, main)].map(text),
    { kind: 'array', type: arrayOf(elements[0].type), elements, span: GENERATED },
    integerConstant(
      main.parameters.findIndex(({ rest }) => rest === 'labelled'),
      GENERATED,
    ),
  ]
  for (const field of allFields(checker, type)) if (field.visibility !== 'public') requireInitial(checker, field)
  const ask = (name: string): Expression => callMethodNamed(context, read(line), name, [], GENERATED)
  const member = (object: Expression, name: string): Expression =>
    fieldOf(object, libraryField(context, object.type as ClassType, name))
  const at = (array: Expression, index: number): Expression =>
    indexInto(context, array, integerConstant(index, GENERATED), GENERATED)
  const steps = main.parameters.map((parameter, slot): ArgumentStep => {
    const given = member(at(member(read(line), 'parameters'), slot), 'texts')
    const { hasDefault, type } = declared.parameters[slot]
    if (hasDefault) requireDefault(checker, declared, slot)
    const value = parameter.rest
      ? parseAll(context, parameter, parameter.rest === 'labelled' ? ask('pairs') : given)
      : convert(context, parse(context, at(given, 0), parameter.argumentType), type, 'the argument')
    const isGiven = order(context, '>', sizeOf(context, given, GENERATED), integerConstant(0, GENERATED), GENERATED)
    if (isOptional(type) && !hasDefault)
      return { kind: 'argument', slot, value: conditional(isGiven, value, blank(type, GENERATED), GENERATED) }
    return { kind: 'argument', slot, value, when: hasDefault ? isGiven : undefined }
  })
  const checks = main.parameters.flatMap(({ argumentType: { kind } }, slot) => {
    const name = `check${kind[0].toUpperCase()}${kind.slice(1)}Texts`
    return kind === 'string'
      ? []
      : callLibrary(context, name, [read(line), integerConstant(slot, GENERATED)], GENERATED)
  })
  const calls = [ask('parse'), ...checks, ask('finish')]
  return [[declare(line, resultsOf(context, type, fields, GENERATED)), ...calls.map(evaluate)], steps]
}

/** The word has been checked, so this cannot fail. */
function parse(context: Context, word: Expression, type: Type): Expression {
  if (type === STRING) return word
  if (type.kind === 'enum') {
    const object: Expression = {
      kind: 'array',
      type: arrayOf(type),
      elements: [...type.members.values()].map(({ value }) => constant(type, value, GENERATED)),
      span: GENERATED,
    }
    return {
      kind: 'index',
      type,
      object,
      index: callLibrary(context, 'commandChoice', [word, texts(choicesOf(type))], GENERATED),
      span: GENERATED,
    }
  }
  const name = type.kind === 'integer' && type !== ULONG ? 'long' : type.name
  return convertScalar(
    context,
    callLibrary(context, `command${name[0].toUpperCase()}${name.slice(1)}`, [word], GENERATED),
    type,
  )
}

function parseAll(context: Context, { type, argumentType, rest }: Parameter, given: Expression): Expression {
  const words = hiddenVariable(context.procedure, GENERATED, given.type)
  const [values, start] = startCollection(context, type, GENERATED)
  const loop =
    rest === 'labelled'
      ? forEachEntry(context, read(words), {}, (key, word) =>
          evaluate(
            callMethodNamed(context, read(values), 'set', [key, parse(context, word!, argumentType)], GENERATED),
          ),
        )
      : forEachIndex(context, read(words), {}, (word) =>
          evaluate(callLibrary(context, 'append', [read(values), parse(context, word, argumentType)], GENERATED)),
        )
  return sequence([declare(words, given), start, loop], moved(values), GENERATED)
}
