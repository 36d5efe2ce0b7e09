/** Makes the prebuilt library, as one program that holds all of `lib/`. It runs when the package is built. */
import { renderDiagnostic } from '../../source/render.js'
import { sizeOf } from '../backends/bytecode/sizes.js'
import { requireProcedure } from '../check/declarations/bodies.js'
import { isTemplate, plainInstance } from '../check/declarations/signatures.js'
import { libraryMethods, librarySymbol } from '../check/declarations/top-level.js'
import { libraryClass } from '../check/declarations/types.js'
import { lineageOf, type ClassType } from '../check/model/classes.js'
import type { Procedure as Source, Program, Variable } from '../check/model/program.js'
import { contextOf, type Callable, type Checker, type Extension } from '../check/state.js'
import type { Address, Global, Module, Procedure, StaticBlock } from '../ir/module.js'
import { ALL_CELLS } from '../lower/analysis/cells.js'
import { analyzeEffects, summaryOf } from '../lower/analysis/summaries.js'
import { changesReceiver, surveyProgram } from '../lower/analysis/survey.js'
import { Builder, int, NULL_POINTER } from '../lower/builder.js'
import { storageOfGlobal } from '../lower/code/globals.js'
import { procedureOf } from '../lower/code/procedures.js'
import { lower } from '../lower/index.js'
import { hierarchyOf, numberOf } from '../lower/memory/hierarchy.js'
import { boxTypeOf, layoutOf } from '../lower/memory/layouts.js'
import { staticOf } from '../lower/memory/statics.js'
import { declareProcedure, generatedSite, type Lowering } from '../lower/state.js'
import { optimize } from '../optimize/index.js'
import { effectsOfSummary } from '../optimize/memory/changes.js'
import { check, type CheckOptions, type Source as SourceText } from '../pipeline.js'
import { libraryNames } from '../syntax/library.js'
import { fileOf, PENDING_ERROR, type Effects, type Entry } from './library.js'
import { canReturn, Packer } from './pack.js'
import { isPlain, isPlainApartFromKin, keyOf, spellLayouts, typesInSignature, typesWithin } from './plain.js'
import { Records } from './records.js'
import { sharedTypes } from './stand-ins.js'
import { storeTrees } from './trees.js'

/** A procedure with any other property has a feature that this file does not know, and is left to each program. */
const KNOWN_PROPERTIES = new Set<string>([
  'name',
  'span',
  'role',
  'parameters',
  'result',
  'receiver',
  'owner',
  'body',
  'results',
  'callable',
  'scope',
  'instantiation',
  'captures',
  'overriders',
  'required',
  'mutates',
  'inline',
  'patternTypes',
] satisfies (keyof Source)[])

/** Has the checker take every procedure of the library that is no pattern. */
function requireLibrary(checker: Checker): void {
  const context = contextOf(checker, { scope: checker.library })
  for (const name of libraryNames()) {
    const symbol = librarySymbol(checker, name, 'all')
    const callables: Callable[] = [...libraryMethods(checker, name)]
    if (symbol?.kind === 'procedures') callables.push(...symbol.callables)
    if (symbol?.kind === 'class' && !symbol.template.declaration.patternParameters) {
      const type = libraryClass(context, name, [], symbol.template.declaration.name) as ClassType
      callables.push(...[...type.methods.values()].flat())
    }
    for (const callable of callables) {
      if (!isTemplate(callable) && callable.declaration?.body)
        requireProcedure(checker, plainInstance(checker, callable))
    }
  }
}

function checkLibrary(patterns: SourceText): { checker: Checker; program: Program } {
  let checker: Checker | undefined
  const options: CheckOptions & Extension = { extend: (each) => requireLibrary((checker = each)) }
  const { diagnostics, program } = check(patterns, options)
  if (!program) throw new Error(diagnostics.map((each) => renderDiagnostic(each, false)).join('\n'))
  return { checker: checker!, program }
}

const isCandidate = (checker: Checker, source: Source): boolean =>
  keyOf(source) !== undefined &&
  Object.entries(source).every(([name, value]) => KNOWN_PROPERTIES.has(name) || !value) &&
  typesWithin(checker, typesInSignature(source)).every(isPlain)

/** A constant table is used where it lies, so a program need not check its literal to set the global up. */
function foldConstantGlobals(lowering: Lowering): void {
  const blocks = new Map<Address['root'], StaticBlock>()
  for (const statement of lowering.program.setUp) {
    if (statement.kind !== 'declare' || !statement.variable.isConst) continue
    const value = staticOf(lowering, statement.value)
    const storage = storageOfGlobal(lowering, statement.variable)
    if (value?.kind === 'static' && storage.kind === 'direct') blocks.set((storage.location as Address).root, value)
  }
  for (const { instructions } of lowering.module.procedures.flatMap((procedure) => procedure.blocks)) {
    instructions.forEach((instruction, index) => {
      const value = instruction.op === 'load' && blocks.get(instruction.address.root)
      if (value) instructions[index] = { op: 'move', target: instruction.target, value, site: instruction.site }
    })
  }
}

/** The optimiser sees the whole module, so its entry does what any program might: it lends each global, and pins. */
function entryOfAnyProgram(lowering: Lowering, variables: Map<Global, Variable>): Procedure {
  const builder = new Builder(lowering, declareProcedure(lowering, generatedSite('any program'), [], 'i32'))
  for (const root of variables.keys()) builder.pointerTo({ root, path: [] })
  builder.emit({ op: 'pin', block: NULL_POINTER })
  builder.leave(int(0))
  builder.finish()
  return builder.procedure
}

/** The variable of each global that has one. */
function variablesOf(lowering: Lowering): Map<Global, Variable> {
  const variables = new Map<Global, Variable>()
  for (const variable of lowering.analysis.globals) {
    const storage = storageOfGlobal(lowering, variable)
    const { root } = ('box' in storage ? storage.box : 'location' in storage && storage.location) as Address
    variables.set(root as Global, variable)
  }
  return variables
}

function exposedByLibrary({ procedures, entry }: Module): Set<Address['root']> {
  const blocks = procedures.flatMap((procedure) => (procedure === entry ? [] : procedure.blocks))
  const instructions = blocks.flatMap((block) => block.instructions)
  return new Set(instructions.flatMap((each) => (each.op === 'addressOf' ? each.address.root : [])))
}

/** Leaves out what may do anything, as `System.collectCycles` may: that works on the program's own objects. */
function confinedAmong(program: Program, sources: Source[]): Source[] {
  const whole = { ...program, roots: sources }
  const analysis = analyzeEffects(whole, surveyProgram(whole, false))
  return sources.filter((source) => summaryOf(analysis, source).writes !== ALL_CELLS)
}

function lowerLibrary(program: Program, sources: Source[]) {
  let lowering!: Lowering
  let roots!: Procedure[]
  const prepare = (started: Lowering): void => {
    lowering = started
    roots = sources.map((source) => procedureOf(lowering, source))
  }
  const lowered = lower({ ...program, roots: sources, budget: { ...program.budget, limit: Infinity } }, { prepare })
  const variables = variablesOf(lowering)
  const module: Module = { ...lowered, entry: entryOfAnyProgram(lowering, variables), roots }
  foldConstantGlobals(lowering)
  return { lowering, module, roots, variables }
}

/** Gives the file's text. `patterns` is a program that uses the instances of patterns that are worth prebuilding. */
export function buildLibrary(patterns: SourceText): string {
  const trees = storeTrees()
  const { checker, program } = checkLibrary(patterns)
  const candidates = program.procedures.filter((source) => isCandidate(checker, source))
  const sources = confinedAmong(program, candidates)
  const { lowering, module, roots, variables } = lowerLibrary(program, sources)
  const summaries = optimize(module, { target: 'vm' })

  const nameOf = (global: Global) =>
    variables.get(global)?.name ?? (global === module.pendingError ? PENDING_ERROR : `prebuilt ${global.name}`)
  const records = new Records(module, nameOf)
  const exposed = exposedByLibrary(module)
  function effectsOf(procedure: Procedure): Effects | undefined {
    const lent = [...records.reachOf(procedure).globals].filter((global) => exposed.has(global))
    return (
      effectsOfSummary(summaries.get(procedure))
        // The program cannot see which globals the library takes the address of, so the effects name them.
        ?.flatMap((effect) => {
          const isVague = !effect.global && !effect.onHeap && effect.parameter < 0
          return isVague ? [effect, ...lent.map((global) => ({ ...effect, global }))] : effect
        })
        .filter(({ global }) => !global || variables.has(global) || global === module.pendingError)
        .map((effect) => ({ ...effect, global: effect.global && nameOf(effect.global) }))
    )
  }
  const packer = new Packer({ records, effectsOf, variableNameOf: (global) => variables.get(global)?.name })
  const isShareable = (variable: Variable): boolean => {
    const symbol = checker.library.symbols.get(variable.name)
    const isTopLevel = symbol?.kind === 'variable' && symbol.variable === variable
    const isDirect = storageOfGlobal(lowering, variable).kind === 'direct'
    return isTopLevel && isDirect && typesWithin(checker, [variable.type]).every(isPlain)
  }
  const isThrowable = (type: ClassType): boolean =>
    !type.pattern && lineageOf(type).every(isPlainApartFromKin) && typesWithin(checker, [type]).slice(1).every(isPlain)

  function entryOf(source: Source, procedure: Procedure): Entry | undefined {
    const { analysis } = lowering
    const reach = records.reachOf(procedure)
    const globals = [...reach.globals].flatMap((global) => variables.get(global) ?? [])
    const allErrors = summaryOf(analysis, source).throws ? hierarchyOf(lowering, program.errorClass!).classes : []
    const errors = allErrors.filter((type) => reach.heapTypes.has(boxTypeOf(lowering, type)))
    if (reach.isUnlinkable || !globals.every(isShareable) || !errors.every(isThrowable)) return undefined
    const types = sharedTypes(checker, source, globals, errors)
    return {
      code: records.lineOf(procedure),
      outline: packer.outlineLine(procedure),
      returns: canReturn(procedure),
      changesReceiver: source.mutates === true || changesReceiver(analysis, source),
      globals: globals.map(({ name }) => name),
      ownGlobals: [...reach.globals]
        .filter((global) => !variables.has(global))
        .map((global) => ({ name: nameOf(global), size: sizeOf(global.layout) })),
      errors: errors.map((type) => ({ name: type.name, number: numberOf(lowering, type) })),
      layouts: spellLayouts(lowering, types),
      layoutLines: types.map((type) => packer.layoutLine(layoutOf(lowering, type))),
    }
  }

  const entries = new Map<string, number>()
  sources.forEach((source, index) => {
    const entry = entryOf(source, roots[index])
    if (entry) entries.set(keyOf(source)!, records.add(entry))
  })
  trees.forEach((tree, key) => entries.set(key, records.add(tree)))
  return fileOf(entries, records.lines)
}
