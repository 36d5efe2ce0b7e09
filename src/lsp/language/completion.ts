/** What can be written at the cursor: a member, a label that the call still lacks, or a name in scope. */
import { methodsFor } from '../../compiler/check/calls/overloads.js'
import { memberOfEnum, namesOfEnum } from '../../compiler/check/data/members.js'
import { resolveVariable } from '../../compiler/check/declarations/globals.js'
import { findMember, isAccessible, type MemberOfClass } from '../../compiler/check/declarations/members.js'
import { oneLine } from '../../compiler/check/declarations/signatures.js'
import { libraryMethods } from '../../compiler/check/declarations/top-level.js'
import type { EditorIndex } from '../../compiler/check/editor/index.js'
import { namesAfterDot } from '../../compiler/check/expressions/unknown-members.js'
import { blank } from '../../compiler/check/model/build.js'
import { classOf, isOptional } from '../../compiler/check/model/variants.js'
import { publicNamesOf } from '../../compiler/check/modules.js'
import { lookUp, publicSymbolOf, visibleNames, type Found } from '../../compiler/check/scope.js'
import type { Callable } from '../../compiler/check/state.js'
import type { Span } from '../../source/source.js'
import { KEYWORDS } from '../../lexer/tokens.js'
import { bindSoFar, labelsOf, openSlots, parametersOf, type Call } from './calls.js'
import type { CallAtCursor, Cursor } from './mending.js'
import {
  describeCallable,
  describeClass,
  describeField,
  describeMeaning,
  describeParameters,
  describeType,
  describeVariable,
  type Description,
} from './describe.js'

const CONTEXTUAL_KEYWORDS = [
  'named',
  'positional',
  'as',
  'with',
  'pattern',
  'init',
  'release',
  'operator',
  'base',
  'interface',
  'using',
  'yield',
]

export type CompletionKind =
  | 'label'
  | 'variable'
  | 'constant'
  | 'field'
  | 'procedure'
  | 'method'
  | 'class'
  | 'interface'
  | 'module'
  | 'enum'
  | 'enumMember'
  | 'type'
  | 'keyword'

export interface Completion extends Partial<Description> {
  name: string
  kind: CompletionKind
  /** What to write, where that is more than the name. */
  text?: string
}

const item = (name: string, kind: CompletionKind, description?: Description): Completion => ({
  name,
  kind,
  ...description,
})

/** The first item of each name. */
function distinct(items: Completion[]): Completion[] {
  const seen = new Set<string>()
  return items.filter(({ name }) => seen.size < seen.add(name).size)
}

/** Labels come before all else, in the order of their declaration. */
export function completions(cursor: Cursor): Completion[] {
  const { snapshot, word, before, inText, call } = cursor
  if (inText || (before?.kind === 'integer' && before.end === word.start)) return []
  const access = snapshot.index.members.filter(({ span }) => span.file === snapshot.file && span.start === word.start)
  if (before?.kind === '.' || before?.kind === '?.' || access.some(({ isCase }) => isCase))
    return distinct([
      ...access.flatMap(members),
      ...snapshot.index.qualified
        .filter(({ span }) => span.file === snapshot.file && span.start === word.start)
        .flatMap(namesInModule),
    ])
  if (!call?.atArgumentStart) return names(cursor)
  const isAfterLabel = labelsOf(call.earlier).some((label) => label !== undefined)
  return [...labels(cursor, call), ...(isAfterLabel ? [] : names(cursor))]
}

const namesInModule = ({ unit }: EditorIndex['qualified'][number]): Completion[] =>
  publicNamesOf(unit).flatMap((name) => (/^operator\W/.test(name) ? [] : nameItem(name, publicSymbolOf(unit, name))))

function members({ span, type, isStatic, isCase, pattern, context }: EditorIndex['members'][number]): Completion[] {
  if (pattern)
    return pattern.members.map((each) =>
      item(each.name.text, 'enumMember', {
        code: `${pattern.name.text}.${oneLine(each)}`,
        documentation: each.documentation,
      }),
    )
  if (isOptional(type)) return []
  const owner = classOf(type)
  const object = isStatic ? undefined : blank(type, span)
  return [...(isCase ? namesOfEnum(context, type, true) : namesAfterDot(context, type, object))].flatMap((name) => {
    const member = owner && findMember(context, owner, name)
    if (member?.kind === 'static') resolveVariable(context, member.symbol, span)
    if (member) {
      const isOffered: IsOffered = (owner, visibility, memberIsStatic) =>
        memberIsStatic === isStatic && isAccessible(context, span, owner!, visibility)
      return memberItem(name, member, isOffered)
    }
    if (!object) {
      const maker = owner?.variants?.members.find((each) => each.name === name)?.maker
      if (maker) return item(name, 'enumMember', describeCallable(maker))
      const term = type.kind === 'enum' && memberOfEnum(context, type, { ...span, text: name })
      if (term && term.kind === 'overloads') return item(name, 'method', describeCallable(term.callables[0]))
      return type.kind === 'enum'
        ? item(name, 'enumMember', describeMeaning({ kind: 'enumMember', type, name }))
        : item(name, 'constant', { code: `${type.name} ${name}` })
    }
    const [method] = methodsFor(context, object, libraryMethods(context.checker, name))
    return item(
      name,
      'method',
      method ? describeCallable(method) : { code: `${name === 'size' ? 'int' : 'string'} ${name}()` },
    )
  })
}

type IsOffered = (owner: Callable['owner'], visibility: Callable['visibility'], isStatic: boolean) => boolean

function memberItem(name: string, member: MemberOfClass, isOffered: IsOffered): Completion[] {
  if (member.kind === 'field') {
    const { field } = member
    return isOffered(field.owner, field.visibility, false) ? [item(name, 'field', describeField(field))] : []
  }
  if (member.kind === 'static') {
    const { owner, symbol } = member
    return isOffered(owner, symbol.visibility ?? 'public', true)
      ? [item(name, 'field', describeVariable(symbol.variable))]
      : []
  }
  const method = member.callables.find(({ owner, visibility, declaration }) =>
    isOffered(owner, visibility, declaration!.isStatic),
  )
  return method ? [item(name, 'method', describeCallable(method))] : []
}

function labels({ snapshot }: Cursor, { call, earlier, current, later }: CallAtCursor): Completion[] {
  const given = labelsOf([...earlier, ...later.filter((each) => each.kind === 'value' && each.label)])
  const hasColon = current?.kind === 'value' && current.label !== undefined
  const open = distinct(openLabels(snapshot.index, call, given, new Set()))
  return hasColon ? open : open.map((each) => ({ ...each, text: `${each.name}: ` }))
}

function openLabels(
  index: EditorIndex,
  call: Call,
  given: (string | undefined)[],
  visited: Set<Callable>,
): Completion[] {
  const fitting = call.candidates.filter((callable) => bindSoFar(call, callable, given))
  return (fitting.length > 0 ? fitting : call.candidates).flatMap((callable) => {
    if (visited.size === visited.add(callable).size) return []
    const parameters = parametersOf(call, callable)
    const described = describeParameters(callable)
    const own = openSlots(call, callable, given).map((slot) =>
      item(parameters[slot].labels[0], 'label', described[slot]),
    )

    // What a `...` takes is decided by the calls that it is passed to.
    const { forwards, body } = callable.declaration ?? {}
    if (!forwards || !body) return own
    const slots = bindSoFar(call, callable, given) ?? []
    const passed = given.filter((_, position) => slots[position] < 0)
    const onward = index.calls.filter(
      (each) => contains(body, each.span) && each.arguments.some(({ kind }) => kind === 'forward'),
    )
    const inner = onward.flatMap((each) => {
      const all = each.arguments.flatMap((argument) => (argument.kind === 'forward' ? passed : labelsOf([argument])))
      return openLabels(index, each, all, visited)
    })
    return [...own, ...inner]
  })
}

const contains = (outer: Span, inner: Span): boolean =>
  outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end

function names({ snapshot: { file, index }, offset }: Cursor): Completion[] {
  const here = { file, start: offset, end: offset }
  const [scope] = index.scopes
    .filter(({ span }) => contains(span, here))
    .sort((a, b) => b.span.start - a.span.start || a.span.end - b.span.end)
  const keywords = [...KEYWORDS, ...CONTEXTUAL_KEYWORDS].map((word) => item(word, 'keyword'))
  if (!scope) return keywords
  const { context } = scope
  const declared = [...new Set(visibleNames(context))].flatMap((text) => {
    const found = lookUp(context, { ...here, text })
    const isLater = found?.kind === 'variable' && found.variable.role === 'local' && found.variable.span.end >= offset
    return isLater || /^operator\W/.test(text) ? [] : nameItem(text, found)
  })
  return distinct([...declared, ...keywords])
}

function nameItem(name: string, found: Found | undefined): Completion | Completion[] {
  switch (found?.kind) {
    case undefined:
      return item(name, 'keyword')
    case 'variable':
      return item(name, found.variable.isConst ? 'constant' : 'variable', describeVariable(found.variable))
    case 'procedures':
      return item(name, 'procedure', describeCallable(found.callables[0]))
    case 'class': {
      const { declaration } = found.template
      return item(
        name,
        declaration.ofEnum ? 'enum' : declaration.isInterface ? 'interface' : 'class',
        describeClass(declaration),
      )
    }
    case 'module':
      return item(name, 'module', { code: found.path })
    case 'type': {
      const type = found.resolve()
      return item(name, type.kind === 'enum' ? 'enum' : 'type', describeType(type))
    }
    case 'constant':
      return item(name, 'constant')
    case 'member':
      return memberItem(name, found.member, (_owner, _visibility, isStatic) => isStatic || found.receiver !== undefined)
  }
}
