/** Every place where a name is written, with the declaration that it belongs to. */
import { ownFields } from '../../compiler/check/declarations/members.js'
import { isTemplate, plainInstance } from '../../compiler/check/declarations/signatures.js'
import { unitsOf, type EditorIndex, type Meaning } from '../../compiler/check/editor/index.js'
import { probePatterns } from '../../compiler/check/editor/probes.js'
import type { Procedure } from '../../compiler/check/model/program.js'
import type { Name, PatternArgument, PatternParameter, Statement } from '../../compiler/syntax/tree.js'
import { walk } from '../../compiler/syntax/walk.js'
import { textOf, type Span } from '../../source/source.js'
import { likeliestCandidate, type Call } from './calls.js'
import type { Snapshot } from './snapshot.js'

export interface Occurrence {
  span: Span
  /** The name in its declaration. Absent for what has none, such as the label of a `proc` type. */
  declared?: Span
  meaning: Meaning | { kind: 'patternParameter'; parameter: PatternParameter }
}

export interface Occurrences {
  all: Occurrence[]
  /** Declarations that must keep one name: an override and what it overrides, and their labels. */
  links: [Span, Span][]
}

/** The same for a place in two analyses of one text. */
export const keyOf = ({ file, start }: Span): string => `${start} ${file.path}`

const known = new WeakMap<Snapshot, Occurrences>()

export function occurrencesOf(snapshot: Snapshot): Occurrences {
  if (!known.has(snapshot)) known.set(snapshot, collect(snapshot.index))
  return known.get(snapshot)!
}

/** What is under the cursor, or just before it. In `f(width:)`, the label comes before the variable. */
export function occurrenceAt(snapshot: Snapshot, offset: number): Occurrence | undefined {
  const here = occurrencesOf(snapshot).all.filter(
    ({ span }) => span.file === snapshot.file && span.start <= offset && offset <= span.end,
  )
  const rank = ({ span, meaning }: Occurrence): number =>
    (span.end > offset ? 2 : 0) + (meaning.kind === 'label' ? 1 : 0)
  return here.sort((a, b) => rank(b) - rank(a))[0]
}

function collect(index: EditorIndex): Occurrences {
  const checked = index.names.length
  probePatterns(index)
  // In a pattern, its own terms come before those of an instance.
  const names = [
    ...index.names.slice(checked),
    ...index.names.slice(0, checked),
    ...index.calls.flatMap(namesInFailedCall),
  ]
  const found: Occurrences = { all: [], links: [] }
  const { checker } = index.scopes[0]?.context ?? {}
  for (const { span, meaning } of names) {
    const declared = declarationOf(meaning)
    // A pattern's `T` stands for a type of another name, and an operator's sign for a method.
    const isOwnName =
      meaning.kind === 'label' || (declared && textOf(declared).normalize() === textOf(span).normalize())
    if (isOwnName) found.all.push({ span, declared, meaning })
    if (meaning.kind === 'label' && span === meaning.parameter.syntax?.label) {
      const otherLabels = meaning.parameter.syntax.attributes.flatMap((attribute) => attribute.arguments)
      for (const label of otherLabels) found.all.push({ span: label, declared, meaning })
    }
    if (meaning.kind !== 'procedure' || span !== declared) continue
    const { procedure } = meaning
    linkToOverridden(found, procedure)
    // Named results with the same names and types are one type, wherever they are written.
    const written = procedure.callable?.declaration?.result
    if (written?.kind !== 'results' || procedure.result.kind !== 'class') continue
    for (const [position, field] of ownFields(checker, procedure.result).entries()) {
      const { name } = written.fields[position]
      found.all.push({ span: name, declared: name, meaning: { kind: 'field', field } })
      found.links.push([name, field.span])
    }
  }
  for (const { parsed } of unitsOf(index)) addPatternParameters(found, parsed.statements)
  return found
}

function declarationOf(meaning: Meaning): Span | undefined {
  switch (meaning.kind) {
    case 'variable':
      return meaning.variable.span
    case 'field':
      return meaning.field.span
    case 'procedure':
      return meaning.procedure.callable?.declaration?.name
    case 'type':
      return 'span' in meaning.type ? meaning.type.span : undefined
    case 'pattern':
      return meaning.template.declaration.name
    case 'name':
      return meaning.declared
    case 'enumMember':
      return meaning.type.members.get(meaning.name)?.span
    case 'label':
      return meaning.parameter.syntax?.label ?? meaning.parameter.field?.span
  }
}

function linkToOverridden({ links }: Occurrences, { callable, parameters, overridden = [] }: Procedure): void {
  for (const each of overridden) {
    links.push([callable!.span, each.callable!.span])
    for (const [slot, { span: label, passing, rest }] of each.parameters.entries()) {
      if (passing !== 'positional' && !rest) links.push([label, parameters[slot].span])
    }
  }
}

/** The checker records nothing for a call that it cannot bind, and such calls are usual while typing. */
function namesInFailedCall(call: Call): EditorIndex['names'] {
  const callable = call.chosen ? undefined : likeliestCandidate(call)
  if (!callable) return []
  const procedure = isTemplate(callable)
    ? [...callable.instances.values()][0]
    : plainInstance(call.context.checker, callable)
  if (!procedure) return []
  const names: EditorIndex['names'] = call.arguments.flatMap((argument) => {
    if (argument.kind !== 'value' || !argument.label) return []
    const { label: span, shorthand } = argument
    const parameter = procedure.parameters.find(({ labels }) => labels.includes(span.text))
    return parameter ? [{ span, meaning: { kind: 'label', parameter, procedure, shorthand } }] : []
  })
  const name = (call.span as { callee?: { name?: Name } }).callee?.name
  return name ? [{ span: name, meaning: { kind: 'procedure', procedure } }, ...names] : names
}

/** The checker replaces a pattern's parameters by their values, so their names are found in the tree. */
function addPatternParameters(found: Occurrences, statements: Statement[]): void {
  let byPlace: Map<string, Occurrence> | undefined
  const occurrenceOf = (span: Span): Occurrence | undefined =>
    (byPlace ??= new Map(found.all.map((each) => [keyOf(each.span), each]))).get(keyOf(span))
  const add = (span: Name, parameters: PatternParameter[] = []): void => {
    const parameter = parameters.find(({ name }) => name.text === span.text)
    if (!parameter || occurrenceOf(span)) return
    found.all.push({ span, declared: parameter.name, meaning: { kind: 'patternParameter', parameter } })
  }
  const addLabels = (pattern: Name, written: PatternArgument[] = []): void => {
    for (const { label } of written) {
      const meaning = label && occurrenceOf(pattern)?.meaning
      if (meaning?.kind === 'pattern') add(label!, meaning.template.declaration.patternParameters)
      if (meaning?.kind === 'procedure') add(label!, meaning.procedure.callable?.declaration?.patternParameters)
    }
  }
  walk(statements, (node) => {
    if (node.kind === 'named' || node.kind === 'name' || node.kind === 'member') addLabels(node.name, node.arguments)
    const parameters =
      node.kind === 'class' || node.kind === 'enum' || node.kind === 'procedure' ? node.patternParameters : undefined
    if (!parameters) return
    for (const { name } of parameters) add(name, parameters)
    walk([node], (inner) => {
      if (inner.kind === 'named' || inner.kind === 'name') add(inner.name, parameters)
    })
  })
}
