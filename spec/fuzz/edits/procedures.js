// Edits to procedures and their calls.
import { libraryNames } from '../../../build/compiler/syntax/library.js'
import { declare, has, insert, namesDeclaredIn, namesUsedIn, nodesIn, replace, textOf } from './outline.js'

const LIBRARY = new Set(libraryNames())

const CALLING = ['call', 'new', 'anonymous']

const isNamed = (node, text) => node.kind === 'name' && node.name.text === text
const localNameOf = ({ localName, label }) => (localName ?? label).text
const returning = ({ result }) => (result && textOf(result) !== 'void' ? 'return ' : '')

/** The free procedures whose name means nothing else, each with all its `calls`. */
function soleProcedures({ statements, text, timesDeclared }) {
  if (/\b(Reflect|import)\b/.test(text)) return []
  const calls = nodesIn(statements, 'call')
  return statements
    .filter(({ role, body, name }) => role === 'plain' && body && name.text !== 'main')
    .filter(({ name }) => timesDeclared(name.text) === 1 && !LIBRARY.has(name.text))
    .map((each) => ({ ...each, calls: calls.filter(({ callee }) => isNamed(callee, each.name.text)) }))
    .filter((each) => each.calls.length > 0)
}

/** Whether the code can change only its own variables, as far as its syntax shows. */
function changesNothing(roots) {
  const own = namesDeclaredIn(roots)
  const targets = nodesIn(roots, 'assign', 'update').flatMap(({ targets, target }) => targets ?? [target])
  return (
    !has(roots, 'new', 'anonymous', 'lambda', 'delete', 'alias', 'reference', 'foreach') &&
    nodesIn(roots, 'call').every(({ callee }) => isNamed(callee, 'print') || callee.name?.text === 'size') &&
    targets.every((target) => target.kind === 'name' && own.includes(target.name.text))
  )
}

/** A reference is read later than a copy, so nothing may run between the argument and the copy that the body makes. */
function byConstReference(outline, { name, parameters, calls, body, forwards }) {
  const others = [...calls.flatMap((call) => call.arguments), ...parameters.flatMap((each) => each.default ?? [])]
  const hasHiddenCalls = outline.procedures.some((each) => each.role !== 'plain' || each.name.text === 'toString')
  if (forwards || has(others, 'forward', 'lambda')) return []
  const runsLater = (parameter, index) =>
    has(
      parameters.flatMap((each) => (each !== parameter && each.default) || []),
      ...CALLING,
    ) ||
    calls.some((call) => {
      const at = call.arguments.findIndex(({ label }, place) =>
        label ? label.text === parameter.label.text : place === index,
      )
      const later = call.arguments.slice(at + 1)
      return has(later, ...CALLING) || (hasHiddenCalls && has(later, 'binary', 'string', 'index', 'unary'))
    })
  return parameters.flatMap((parameter, index) => {
    const { type, isRest, isConst, label, localName } = parameter
    if (isRest || type.kind === 'reference' || runsLater(parameter, index)) return []
    const key = `${name.text} ${label.text}`
    const reference = replace(type, `${isConst ? '' : 'const '}${textOf(type)}&`)
    if (!hasHiddenCalls && changesNothing(body)) return [[key, reference]]
    const local = localNameOf(parameter)
    if (outline.seesEnds || namesUsedIn(parameters.flatMap((each) => each.default ?? [])).includes(local)) return []
    const renamed = localName ? replace(localName, `${local}Given`) : insert(label.end, ` as ${local}Given`)
    return [[key, reference, renamed, insert(body.start + 1, ` ${textOf(type)} ${local} := ${local}Given;`)]]
  })
}

/** The last default, if each call can give it as its last argument and mean the same by it. */
function writtenDefault(outline, { name, parameters, calls }) {
  const last = parameters.at(-1)
  if (!last?.default || last.passing === 'positional' || last.attributes.length > 0) return []
  const text = textOf(last.default)
  const globals = namesDeclaredIn(
    outline.statements.map((each) => ({ kind: each.kind, name: each.name, declarators: each.declarators })),
  )
  const isGlobal = (each) => outline.timesDeclared(each) === Number(globals.includes(each))
  if (/[\r\n]/.test(text) || !namesUsedIn(last.default).every(isGlobal)) return []
  const givesAllOthers = ({ arguments: given }) =>
    given.length === parameters.length - 1 &&
    given.every(({ kind, label }) => kind === 'value' && label?.text !== last.label.text)
  const changes = calls
    .filter((call) => givesAllOthers(call) && parameters.every(({ isRest }) => !isRest))
    .map(({ arguments: given, end }) =>
      insert(given.at(-1)?.end ?? end - 1, `${given.length > 0 ? ', ' : ''}${last.label.text}: ${text}`),
    )
  return changes.length > 0 ? [[name.text, ...changes]] : []
}

export const PROCEDURE_EDITS = {
  forwarder: {
    does: 'calls a procedure through a `...` forwarder',
    sites: (outline) =>
      soleProcedures(outline)
        .filter(({ patternParameters, result }) => !patternParameters && result.kind !== 'results')
        // A default's temporaries would end with the forwarder's statement, and not with the caller's.
        .filter(
          ({ parameters, forwards }) =>
            !outline.seesEnds || !(forwards || parameters.some((each) => each.default || each.isRest)),
        )
        .map((each) => {
          const { text } = each.name
          const forwarder = `${textOf(each.result)} ${text}Forwarder(...) { ${returning(each)}${text}(...) }`
          return [text, declare(forwarder), ...each.calls.map(({ callee }) => insert(callee.end, 'Forwarder'))]
        }),
  },

  'const-reference': {
    does: 'passes a parameter by `const&`',
    sites: (outline) => soleProcedures(outline).flatMap((each) => byConstReference(outline, each)),
  },

  lambda: {
    does: "moves a procedure's body into a lambda",
    sites: ({ procedures }) =>
      procedures
        .filter(
          ({ body, role, result, forwards }) => body && role !== 'init' && result?.kind !== 'results' && !forwards,
        )
        .map((each) => {
          const { body, result, name } = each
          const opening = ` proc<${result ? textOf(result) : 'void'}()> movedBody := () => {`
          return [name.text, insert(body.start + 1, opening), insert(body.end - 1, `}; ${returning(each)}movedBody() `)]
        }),
  },

  'procedure-pattern': {
    does: 'makes a procedure a pattern',
    sites: (outline) =>
      soleProcedures(outline)
        .filter(({ patternParameters }) => !patternParameters)
        .map(({ name }) => [name.text, insert(name.end, '<int Unused := 0>')]),
  },

  default: {
    does: 'writes out a default at the calls that leave it out',
    movesCode: true,
    sites: (outline) => soleProcedures(outline).flatMap((each) => writtenDefault(outline, each)),
  },
}
