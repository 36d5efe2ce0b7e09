/** Puts prebuilt procedures into one program, in the checker and in lowering. `link.ts` adds their code. */
import { resolveVariable } from '../check/declarations/globals.js'
import { isTemplate, plainInstance } from '../check/declarations/signatures.js'
import { librarySymbol } from '../check/declarations/top-level.js'
import { libraryClass } from '../check/declarations/types.js'
import { assign, blank, block, evaluate, read } from '../check/model/build.js'
import type { ClassType } from '../check/model/classes.js'
import type { Procedure as Source, Statement, Variable } from '../check/model/program.js'
import { pointerTo, type Type } from '../check/model/types.js'
import { contextOf, type Callable, type Checker, type VariableSymbol } from '../check/state.js'
import { SCALARS, type Layout } from '../ir/layout.js'
import type { Address, Global, Operand, Procedure } from '../ir/module.js'
import { Builder, int, NULL_POINTER, pointee } from '../lower/builder.js'
import { pendingError } from '../lower/code/errors.js'
import { siteOf } from '../lower/code/frame.js'
import { storageOfGlobal } from '../lower/code/globals.js'
import { signatureOf } from '../lower/code/procedures.js'
import { classNumberAt, numberOf } from '../lower/memory/hierarchy.js'
import { layoutOf } from '../lower/memory/layouts.js'
import { globalNamed } from '../lower/memory/worklist.js'
import { declareProcedure, once, type Lowering } from '../lower/state.js'
import { Blocks, placeholderOf } from './externals.js'
import { PENDING_ERROR, type Entry, type PrebuiltLibrary } from './library.js'
import { isOfLibrary, keyOf, spellLayouts, typesInSignature, typesWithin } from './plain.js'

/** The program has changed something that the prebuilt code relies on, and must be compiled without it. */
export class Misfit extends Error {}

interface StandIn {
  entry: Entry
  globals: Variable[]
  errors: ClassType[]
  /** The types of all that it shares with its caller. */
  types: Type[]
}

export const sharedTypes = (checker: Checker, source: Source, globals: Variable[], errors: ClassType[]): Type[] =>
  typesWithin(checker, [...typesInSignature(source), ...globals.map(({ type }) => type), ...errors])

export class StandIns {
  /** The record of each procedure whose code is prebuilt. */
  readonly records = new Map<Procedure, number>()
  readonly globals = new Map<string, Global>()
  /** By record: the procedure of each outline, and the program's own layout for each one that it shares. */
  readonly outlines = new Map<number, Procedure>()
  readonly layouts = new Map<number, Layout>()
  readonly blocks: Blocks
  private readonly bySource = new Map<Source, StandIn>()

  constructor(readonly library: PrebuiltLibrary) {
    this.blocks = new Blocks(library)
  }

  /**
   * Gives a prebuilt procedure a body that is never run. It is there for the analyses, and does all that the real one
   * can be seen to do: it reads everything, changes what the real one may change, and throws what that may throw.
   */
  readonly bodyOf = (checker: Checker, source: Source): Statement | undefined => {
    const key = keyOf(source)
    const entry = key === undefined ? undefined : this.library.find<Entry>(key)
    if (!entry) return undefined
    if (this.bySource.size === 0 && hasOperatorForLibrary(checker)) throw new Misfit()
    const { span, receiver, parameters } = source
    const context = { ...contextOf(checker, { scope: checker.library }), procedure: source }
    const globals = entry.globals.map((name) =>
      resolveVariable(context, librarySymbol(checker, name, 'all') as VariableSymbol, span),
    )
    const errors = entry.errors.map(({ name }) => libraryClass(context, name, [], span) as ClassType)
    this.bySource.set(source, { entry, globals, errors, types: sharedTypes(checker, source, globals, errors) })

    const statements: Statement[] = []
    const use = (variable: Variable, isChanged: boolean): void => {
      statements.push(evaluate(read(variable)))
      if (isChanged) statements.push(assign(read(variable), blank(variable.type, span)))
    }
    if (receiver) use(receiver, (source.mutates = entry.changesReceiver))
    for (const { variable, isReference, isConst } of parameters) use(variable, isReference && !isConst)
    for (const variable of globals) use(variable, !variable.isConst)
    if (errors.length > 0) {
      const root = (checker.errorClass ??= libraryClass(context, 'Error', [], span) as ClassType)
      for (const type of errors) statements.push(evaluate(blank(type, span)))
      statements.push({ kind: 'throw', value: blank(pointerTo('owner', root), span), span })
    }
    return block(statements, span)
  }

  /** Gives each procedure that got its body from `bodyOf` its IR, so that lowering never looks at that body. */
  readonly prepare = (lowering: Lowering): void => {
    for (const [source, standIn] of this.bySource) {
      if (!lowering.analysis.procedures.has(source)) continue
      const { parameters, result } = signatureOf(lowering, source)
      const procedure = declareProcedure(lowering, siteOf(source.span, source.name), parameters, result)
      once(lowering, 'procedure', source, () => procedure)
      this.write(lowering, standIn, procedure)
    }
  }

  private write(lowering: Lowering, standIn: StandIn, procedure: Procedure): void {
    const { entry, errors, types } = standIn
    if (spellLayouts(lowering, types) !== entry.layouts) throw new Misfit()
    this.shareLayouts(lowering, standIn)
    this.shareGlobals(lowering, standIn)
    if (errors.length === 0) return this.leaveToLinker(procedure, entry)
    const parameterTypes = procedure.parameters.map(({ type }) => type)
    const thrower = declareProcedure(lowering, procedure.site, parameterTypes, procedure.result)
    this.leaveToLinker(thrower, entry)
    const builder = new Builder(lowering, procedure)
    const value = builder.call(thrower, ...procedure.parameters)
    renumberError(builder, standIn)
    builder.leave(procedure.result && value)
    builder.finish()
  }

  private shareLayouts(lowering: Lowering, { entry, types }: StandIn): void {
    types.forEach((type, index) => {
      const line = entry.layoutLines[index]
      const layout = layoutOf(lowering, type)
      if ((this.layouts.get(line) ?? layout) !== layout) throw new Misfit()
      this.layouts.set(line, layout)
    })
  }

  private shareGlobals(lowering: Lowering, { entry, globals }: StandIn): void {
    const share = (name: string, { root }: Address) => this.globals.set(name, root as Global)
    for (const variable of globals) {
      const storage = storageOfGlobal(lowering, variable)
      if (storage.kind !== 'direct') throw new Misfit()
      share(variable.name, storage.location as Address)
    }
    for (const { name, size } of entry.ownGlobals) {
      const layout = { kind: 'array', element: SCALARS.i64, count: Math.ceil(size / 8) } as const
      share(name, name === PENDING_ERROR ? pendingError(lowering) : globalNamed(lowering, name, layout))
    }
  }

  private leaveToLinker(procedure: Procedure, { code, outline, returns }: Entry): void {
    this.records.set(procedure, code)
    this.outlines.set(outline, procedure)
    Object.assign(procedure, { blocks: placeholderOf(returns), inline: 'never', external: {} })
  }
}

/** The library's patterns see the program's operators, so one for the library's own types could change what they do. */
function hasOperatorForLibrary(checker: Checker): boolean {
  const isForLibrary = (callable: Callable) =>
    isTemplate(callable) || plainInstance(checker, callable).parameters.every(({ type }) => isOfLibrary(type))
  const isOperator = ({ declaration }: Callable) => declaration?.role === 'operator'
  return checker.units.some(({ scope }) =>
    [...scope.symbols.values()].some(
      (symbol) => symbol.kind === 'procedures' && symbol.callables.filter(isOperator).some(isForLibrary),
    ),
  )
}

/** The program's own classes of errors stand between the library's, so an error's number changes on its way out. */
function renumberError(builder: Builder, { entry, errors }: StandIn): void {
  const { lowering } = builder
  const root = lowering.program.errorClass!
  const error: Operand = builder.load(pendingError(lowering))
  builder.when(builder.compare('notEqual', error, NULL_POINTER), () => {
    const number = classNumberAt(builder, pointee(error, layoutOf(lowering, root)), root)
    builder.select(
      builder.load(number),
      errors.map((type, index) => [
        entry.errors[index].number,
        () => builder.store(number, int(numberOf(lowering, type))),
      ]),
    )
  })
}
