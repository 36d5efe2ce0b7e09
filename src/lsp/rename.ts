/** Renaming. The result is checked before it is offered, so a rename never breaks a program or changes its meaning. */
import { LSPErrorCodes, ResponseError, type WorkspaceEdit } from 'vscode-languageserver/node'
import { tokenize } from '../lexer/lexer.js'
import { textOf, type SourceFile, type Span } from '../source/source.js'
import { keyOf, occurrenceAt, occurrencesOf, type Occurrence } from './language/occurrences.js'
import type { Snapshot } from './language/snapshot.js'
import { isShorthand, occurrencesOfDeclaration, programsAround } from './references.js'
import { analyzeFile, rangeOf, uriOf, type Workspace } from './workspace.js'

interface Edit {
  span: Span
  text: string
}

const refusal = (message: string): ResponseError => new ResponseError(LSPErrorCodes.RequestFailed, message)

/** The name at the offset, if there is one. Throws if it cannot be renamed. */
export function renameTarget(snapshot: Snapshot, offset: number): (Occurrence & { declared: Span }) | undefined {
  const target = occurrenceAt(snapshot, offset)
  if (!target) return undefined
  const { span, declared, meaning } = target
  if (!declared) throw refusal(`'${textOf(span)}' has no declaration to rename`)
  if (declared.file.library) throw refusal(`'${textOf(span)}' belongs to the standard library`)
  if (meaning.kind === 'procedure' && meaning.procedure.callable?.declaration?.role !== 'plain') {
    throw refusal(`the name '${textOf(span)}' is fixed by the language`)
  }
  return { ...target, declared }
}

export function rename(workspace: Workspace, snapshot: Snapshot, offset: number, name: string): WorkspaceEdit | null {
  const target = renameTarget(snapshot, offset)
  if (!target) return null
  const { tokens, mistakes } = tokenize({ path: '', text: name, library: false })
  if (mistakes.length > 0 || !tokens[0].isWord || tokens[0].end - tokens[0].start !== name.length)
    throw refusal(`'${name}' is not a name`)

  const programs = programsAround(workspace, snapshot, target)
  const all = occurrencesOfDeclaration(programs, target.declared)
  const old = textOf(target.span)
  if (all.some(({ declared }) => declared!.file.library) || overridesLibrary(programs, all)) {
    throw refusal(`'${old}' overrides a name in the standard library`)
  }
  // A parameter's other labels, from `#alias` and `#formerly`, keep their names.
  const edits = editsFor(
    programs,
    all.filter(({ span }) => textOf(span).normalize() === old.normalize()),
    old,
    name,
  )
  const fault = findFault(workspace, programs, edits, target.declared, all.length)
  if (fault) throw refusal(`cannot rename '${old}' to '${name}': ${fault}`)

  const changes: NonNullable<WorkspaceEdit['changes']> = {}
  for (const { span, text } of edits)
    (changes[uriOf(workspace, span.file)] ??= []).push({ range: rangeOf(span), newText: text })
  return { changes }
}

function overridesLibrary(programs: Snapshot[], family: Occurrence[]): boolean {
  const keys = new Set(family.map(({ span }) => keyOf(span)))
  return programs.some((program) =>
    occurrencesOf(program).links.some(
      (link) => link.some((span) => span.file.library) && link.some((span) => keys.has(keyOf(span))),
    ),
  )
}

/** `f(width:)` is written out in full unless both its label and its variable are renamed. */
function editsFor(programs: Snapshot[], occurrences: Occurrence[], old: string, name: string): Edit[] {
  const shorthands = new Map<string, Span>()
  for (const argument of programs.flatMap(({ index }) => index.calls.flatMap((call) => call.arguments))) {
    if (argument.kind === 'value' && argument.shorthand) shorthands.set(keyOf(argument.label!), argument)
  }
  const labels = new Set(occurrences.filter(isShorthand).map(({ span }) => keyOf(span)))
  const values = new Set(occurrences.filter((each) => !isShorthand(each)).map(({ span }) => keyOf(span)))
  const edits = new Map<string, Edit>()
  for (const { span } of occurrences) {
    const key = keyOf(span)
    const end = shorthands.get(key)?.end ?? (labels.has(key) ? span.file.text.indexOf(':', span.end) + 1 : undefined)
    if (end === undefined || (labels.has(key) && values.has(key))) edits.set(key, { span, text: name })
    else edits.set(key, { span: { ...span, end }, text: labels.has(key) ? `${name}: ${old}` : `${old}: ${name}` })
  }
  return [...edits.values()]
}

/** The edits are in the order of the text. */
function applied({ path, text }: SourceFile, edits: Edit[]): string {
  let result = ''
  let from = 0
  for (const edit of edits.filter(({ span }) => span.file.path === path)) {
    result += text.slice(from, edit.span.start) + edit.text
    from = edit.span.end
  }
  return result + text.slice(from)
}

const errorsOf = ({ diagnostics }: Snapshot): string[] =>
  diagnostics.flatMap(({ severity, message }) => (severity === 'error' ? message : []))

function findFault(
  workspace: Workspace,
  programs: Snapshot[],
  edits: Edit[],
  declared: Span,
  uses: number,
): string | undefined {
  const files = new Map(edits.map(({ span }) => [span.file.path, span.file]))
  const texts = new Map([...files].map(([path, file]) => [path, applied(file, edits)]))
  const after = programs.map(({ file: { path, text } }) =>
    analyzeFile(workspace, { path, text: texts.get(path) ?? text, library: false }, texts),
  )
  for (const [position, program] of after.entries()) {
    const [before, now] = [errorsOf(programs[position]), errorsOf(program)]
    if (now.length > before.length) return now.find((message) => !before.includes(message)) ?? now[0]
  }
  const earlier = edits.filter(({ span }) => span.file.path === declared.file.path && span.start < declared.start)
  // A match's `radius:` declares a name, which moves behind the label when it is written out.
  const own = edits.find(({ span }) => keyOf(span) === keyOf(declared))?.text ?? ''
  const start = earlier.reduce(
    (offset, { span, text }) => offset + text.length - (span.end - span.start),
    declared.start + own.lastIndexOf(' ') + 1,
  )
  const usesAfter = occurrencesOfDeclaration(after, { ...declared, start }).length
  return usesAfter === uses ? undefined : 'it would hide another name, or be hidden by one'
}
