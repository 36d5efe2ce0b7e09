/** The files of a program: reading its imports, declaring their names, and checking their top levels. */
import { encodeUtf8 } from '../../portable/text.js'
import { decodeSource } from '../../source/decode.js'
import { lineStartsOf, positionOf, type SourceFile } from '../../source/source.js'
import { parseFile } from '../syntax/parser.js'
import type { Import, Statement as Node } from '../syntax/tree.js'
import { allowFor } from './budget.js'
import { checkAttributes } from './declarations/attributes.js'
import { checkCallables } from './declarations/bodies.js'
import { checkClass, instantiateClass } from './declarations/classes.js'
import {
  isLiteralDeclaration,
  prepareGlobal,
  prepareGlobalResults,
  type PreparedGlobal,
} from './declarations/globals.js'
import { placeOf } from './declarations/statics.js'
import { declareName, librarySymbol } from './declarations/top-level.js'
import { isTest } from './generated/tests.js'
import type { Statement } from './model/program.js'
import { recordModule } from './modules.js'
import { error } from './report.js'
import { define, reportUnknown } from './scope.js'
import { childScope, contextOf, type Checker, type Context, type NamedThing, type Scope, type Unit } from './state.js'
import { checkStatement } from './statements/statement.js'

/** How the host finds the files that a program imports. */
export interface FileSystem {
  /** Gives nothing if there is no such file. */
  read: (path: string) => Uint8Array | string | undefined
  /** The paths, as messages show them, that `written` may mean in the file at `importer`. The first that exists counts. */
  locate: (importer: string, written: string) => Iterable<string>
  /** A text that is the same for every path that leads to one file. */
  identify: (path: string) => string
}

/** The root and all that it imports, each before its importer, which is the order they run in. */
export function loadUnits(checker: Checker, root: SourceFile, files: FileSystem): Unit[] {
  const byPath = new Map<string, Unit>()
  const ordered: Unit[] = []
  const open: { unit: Unit; imports: Import[] }[] = []
  const start = (file: SourceFile): Unit => {
    const unit = parseUnit(checker, file)
    const imports = unit.parsed.statements.filter((statement) => statement.kind === 'import').reverse()
    if (file !== root || imports.length > 0) byPath.set(files.identify(file.path), unit)
    open.push({ unit, imports })
    return unit
  }
  const load = (path: string): Unit | undefined => {
    const known = byPath.get(files.identify(path))
    const content = known ? undefined : files.read(path)
    if (content === undefined) return known
    const { file, diagnostics } = decodeSource(path, typeof content === 'string' ? encodeUtf8(content) : content)
    checker.diagnostics.push(...diagnostics)
    return start(file)
  }
  start(root)
  while (open.length > 0) {
    const { unit, imports } = open.at(-1)!
    const next = imports.pop()
    if (!next) ordered.push(open.pop()!.unit)
    if (!next?.path) continue
    const { text } = next.path
    const tried: string[] = []
    let imported: Unit | undefined
    for (const path of files.locate(unit.parsed.file.path, text)) {
      tried.push(path)
      if ((imported = load(path))) break
    }
    if (imported) unit.found.set(next, imported)
    else {
      unit.incomplete ||= !next.alias
      const notes = tried.length > 1 ? [{ message: "it is not in a 'node_modules' folder here or above, either" }] : []
      error(contextOf(checker, unit), next.path, `cannot import '${text}': there is no readable file ${tried[0]}`, {
        notes,
      })
    }
    if (imported && !next.alias && imported !== unit && !unit.imports.includes(imported)) unit.imports.push(imported)
  }
  return ordered
}

function parseUnit(checker: Checker, file: SourceFile): Unit {
  checker.files.push(file)
  const reported = checker.diagnostics.length
  const parsed = parseFile(file, checker.diagnostics, checker.comparisons.get(file.path))
  allowFor(checker.budget, parsed)
  for (const span of parsed.allowed) checker.allowed.push(span)
  if (parsed.doubtfulLines.size > 0) checker.doubtfulLines.set(file, parsed.doubtfulLines)
  const mistakes = checker.diagnostics.slice(reported).filter(({ severity }) => severity === 'error')
  const doubtfulNames = new Set<string>()
  for (const line of new Set(mistakes.map(({ span }) => positionOf(file, span.start).line))) {
    const starts = lineStartsOf(file)
    for (const word of file.text.slice(starts[line - 1], starts[line]).split(/[^\w\u0080-\uffff]+/))
      doubtfulNames.add(word)
  }
  const scope: Scope = { symbols: new Map() }
  return (scope.unit = { parsed, scope, imports: [], found: new Map(), hidden: new Set(), doubtfulNames })
}

/** A file's top level, once its names are declared. */
export interface TopLevel {
  /** Checks its declarations, which needs every file's names. */
  checkDeclarations: () => void
  checkStatements: () => Statement[]
}

export function declareUnit(checker: Checker, unit: Unit, skipsTests: boolean): TopLevel {
  const declaring = contextOf(checker, unit)
  // References are locals of the top-level code, so they live in a scope that no procedure sees.
  const running = contextOf(checker, { scope: childScope(unit.scope) })
  const { file, statements } = unit.parsed
  checker.index?.scopes.push({ span: { file, start: 0, end: file.text.length }, context: running })
  const steps = statements.map((node) => declareStatement(declaring, running, unit, node))
  return {
    checkDeclarations() {
      for (const symbol of unit.scope.symbols.values()) {
        const isSkipped = skipsTests && symbol.kind === 'procedures' && symbol.callables.every(isTest)
        if (!isSkipped) checkDeclaration(declaring, symbol)
      }
    },
    checkStatements: () => steps.flatMap((step) => step()),
  }
}

/** Declares what the statement names, and gives the step that checks it in its turn. */
function declareStatement(declaring: Context, running: Context, unit: Unit, node: Node): () => Statement | Statement[] {
  const { checker } = declaring
  const declareGlobals = (prepared: PreparedGlobal[], isPrivate: boolean): (() => Statement[]) => {
    for (const symbol of prepared.flatMap(({ symbols }) => symbols)) {
      const { name, span } = symbol.variable
      if (name !== '_' || node.kind !== 'destructure') define(declaring, { ...span, text: name }, symbol)
      if (isPrivate) unit.hidden.add(name)
    }
    return () =>
      prepared.flatMap(({ symbols, statements }) => {
        const result = statements()
        return symbols[0].variable.isConst ? hoistLiterals(checker, result) : result
      })
  }
  switch (node.kind) {
    case 'import':
      if (node.alias && node.path) {
        const module = { kind: 'module', name: node.alias, path: node.path.text, unit: unit.found.get(node) } as const
        define(declaring, node.alias, module)
        recordModule(declaring, node.alias, module)
        unit.hidden.add(node.alias.text)
      }
      return () => {
        for (const name of node.names)
          if (name.text !== 'Reflect' && !librarySymbol(checker, name.text, 'public'))
            reportUnknown(declaring, name, 'name')
        return []
      }
    case 'variables':
      if (node.type?.kind === 'reference') break
      checkAttributes(declaring, node.attributes, 'declaration')
      if (node.isStatic) error(declaring, node, "a global cannot be static: only a class's methods and fields can")
      return declareGlobals(
        node.declarators.map((declarator) => prepareGlobal(running, { declaration: node, declarator })),
        node.visibility !== 'public',
      )
    case 'destructure':
    case 'unwrap':
      return declareGlobals([prepareGlobalResults(running, node)], false)
    case 'procedure':
    case 'class':
    case 'enum':
    case 'using': {
      declareName(declaring, node)
      if (node.kind !== 'procedure') checkAttributes(declaring, node.attributes, 'declaration')
      if (node.visibility !== 'public') unit.hidden.add(node.name.text)
      return () => (node.kind === 'class' || node.kind === 'enum' ? placeOf(node.name) : [])
    }
    default:
  }
  return () => checkStatement(running, node)
}

/** What is only literals holds from the start, wherever it is declared. Gives the other statements. */
function hoistLiterals(checker: Checker, statements: Statement[]): Statement[] {
  checker.startup.push(...statements.filter(isLiteralDeclaration))
  return statements.filter((statement) => !isLiteralDeclaration(statement))
}

function checkDeclaration(context: Context, symbol: NamedThing): void {
  if (symbol.kind === 'procedures') checkCallables(context.checker, symbol.callables)
  else if (symbol.kind === 'type') symbol.resolve()
  else if (symbol.kind === 'class' && !symbol.template.declaration.patternParameters) {
    const type = instantiateClass(context, symbol.template, [], symbol.template.declaration.name)
    if (type.kind === 'class') checkClass(context.checker, type)
  }
}
