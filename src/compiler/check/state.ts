/** What the checker knows while it works. */
import type { Diagnostic } from '../../source/diagnostic.js'
import type { SourceFile, Span } from '../../source/source.js'
import type { ClassDeclaration, Import, Name, ParsedFile, ProcedureDeclaration, Visibility } from '../syntax/tree.js'
import type { Budget } from './budget.js'
import type { BinderParameter } from './calls/binder.js'
import type { Carriers } from './calls/carriers.js'
import type { Yielding } from './declarations/generators.js'
import type { StaticField } from './declarations/statics.js'
import type { EditorIndex, Meaning } from './editor/index.js'
import type { WrittenArgument } from './calls/arguments.js'
import type { Value } from './expressions/value.js'
import type { ClassType } from './model/classes.js'
import type { Expression, JumpTarget, Procedure, Statement, StatementOf, Variable } from './model/program.js'
import type { Type } from './model/types.js'
import type { LoopLabel } from './statements/labels.js'

/** A procedure as declared: a pattern or a forwarder has many instances, any other has one. */
export interface Callable {
  /** As messages name it. */
  name: string
  span: Span
  /** Absent for one that the compiler makes up, whose only instance is there from the start. */
  declaration?: ProcedureDeclaration
  scope: Scope
  owner?: ClassType
  visibility: Visibility
  instantiation?: Instantiation
  instances: Map<string, Procedure>
  /** Its parameters for the binder, where they are known without an instance. */
  shape?: BinderParameter[]
}

export interface ClassTemplate {
  declaration: ClassDeclaration
  scope: Scope
  instances: Map<string, Type>
}

/** A pattern argument: a type, or a constant of that type. */
export interface PatternValue {
  type: Type
  constant?: Expression
}

export interface VariableSymbol {
  kind: 'variable'
  variable: Variable
  visibility?: Visibility
  /** Works out a global's type, and its value if that is constant. Cleared once it has run. */
  resolve?: () => void
  resolving?: boolean
  /** How many variables were defined before this one. */
  number?: number
}

/** The name after `as`. There is no `unit` if the import failed. */
export interface ModuleSymbol {
  kind: 'module'
  name: Name
  path: string
  unit?: Unit
}

export type NamedThing =
  | VariableSymbol
  | { kind: 'procedures'; callables: Callable[] }
  | { kind: 'class'; template: ClassTemplate }
  /** An enum is resolved on first use. A name from `using` has a `meaning` of its own for an editor. */
  | { kind: 'type'; resolve: () => Type; span?: Span; meaning?: Meaning }
  | ModuleSymbol
  | { kind: 'constant'; value: Expression }

export interface Scope {
  parent?: Scope
  symbols: Map<string, NamedThing>
  /** The scope of a class's members. */
  class?: ClassType
  /** The scope of a procedure's parameters. */
  procedure?: Procedure
  /** What a bare `...` stands for, in a procedure that takes one. */
  forwarded?: Forwarding
  /** The variables around this scope that have this `number` or a higher one are declared after it, and so are unseen. */
  horizon?: number
  /** The scope of a file's top level. */
  unit?: Unit
}

export interface Forwarding {
  arguments: WrittenArgument[]
  /** The outermost call, which is where a mistake in these arguments is reported. */
  origin: Origin
}

export interface Origin {
  span: Span
  context: Context
}

export interface Unit {
  parsed: ParsedFile
  scope: Scope
  /** The files whose names it sees with no module's name before them. */
  imports: Unit[]
  /** The file that each `import` has led to. */
  found: Map<Import, Unit>
  hidden: Set<string>
  /** An import failed, so an unknown name is no news. */
  incomplete?: boolean
  /** Words on lines with syntax errors, whose declarations may have been lost. */
  doubtfulNames: Set<string>
}

/** The use of a pattern that some code is being checked for. */
export interface Instantiation {
  name: string
  span: Span
  parent?: Instantiation
  depth: number
}

/** A change to a place that happens only if `method` turns out to change its object. */
export interface PossibleWrite {
  context: Context
  place: Expression
  method: Procedure
}

/** How the prebuilt library takes part. */
export interface Extension {
  /** May give the body of a procedure, whose own is then not checked. */
  standIn?: (checker: Checker, procedure: Procedure) => Statement | undefined
  /** May ask for more procedures than the program does. */
  extend?: (checker: Checker) => void
}

export interface Checker extends Pick<Extension, 'standIn'> {
  diagnostics: Diagnostic[]
  reported: Set<string>
  /** Lines that a syntax error may have garbled, so that any other mistake there is no news. */
  doubtfulLines: Map<SourceFile, Set<number>>
  allowed: Span[]
  /** While a pattern's call is resolved, a bare number among its arguments, which may have set a lambda's result. */
  seed?: Value
  /** Counts every error, also those not shown because they repeat one. */
  errorCount: number
  files: SourceFile[]
  /** Each before its importer, so the root is last. */
  units: Unit[]
  /** For each file, where the names start whose `<` has turned out to be a comparison. */
  comparisons: Map<string, Set<number>>
  /** One of those was found in this pass, so its file must be parsed again. */
  misread?: boolean
  library: Scope
  entry: Procedure
  procedures: Procedure[]
  /** Work that may find more work. The newest runs first, so a runaway pattern reaches its limit at once. */
  tasks: (() => void)[]
  /** Work that reads which subclasses there are. It is done again if there are more than it has `seen`. */
  lateTasks: { run: () => void; seen?: number }[]
  subclassCount: number
  variableCount: number
  statics: StaticField[]
  carriers: Carriers
  /** The procedures that move a value out of a named variable or a forwarded argument. */
  movers: Map<Procedure, Context>
  budget: Budget
  /** Checks that need the whole program. */
  finalChecks: (() => void)[]
  /** The hidden references to subjects that methods give, and whether each keeps the pointers on its way. */
  heldParts: Map<Variable, boolean>
  possibleWrites: PossibleWrite[]
  /** Declarations of globals that run before the first top-level statement. */
  startup: Statement[]
  /** Made-up procedures and types, by a key that says what they are for. */
  generated: Map<string, Procedure>
  resultTypes: Map<string, ClassType>
  instantiations: number
  /** A limit on patterns was reported; nothing more is instantiated. */
  runaway?: boolean
  suggestionsLeft: number
  errorClass?: ClassType
  index?: EditorIndex
}

/** Where in the program the checker is. */
export interface Context {
  checker: Checker
  scope: Scope
  procedure: Procedure
  instantiation?: Instantiation
  breakTarget?: JumpTarget
  continueTarget?: JumpTarget
  /** Those of the loops around this point, the innermost first. */
  loopLabels?: LoopLabel[]
  /** How many times the unrolled loops around this point repeat it. */
  unrolled?: number
  /** In the body of a generator. */
  yielding?: Yielding
  /** In a lambda whose result type is not given: its `return`s, which are completed once all are known. */
  openReturns?: { statement: StatementOf<'return'>; value?: Value; context: Context }[]
}

export const childScope = (parent: Scope): Scope => ({ parent, symbols: new Map() })

export function contextOf(
  checker: Checker,
  { scope, instantiation }: Pick<Context, 'scope' | 'instantiation'>,
): Context {
  return { checker, scope, procedure: checker.entry, instantiation }
}
