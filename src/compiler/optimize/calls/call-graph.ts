/** One look at the whole module: what calls what, and which procedures are worth optimising. */
import { componentsOf } from '../../../portable/components.js'
import { dominatorsOf, flowOf, loopsOf } from '../../ir/flow.js'
import type { Instruction } from '../../ir/instructions.js'
import type { Block, Global, Module, Procedure, Table } from '../../ir/module.js'
import { forEachCallee, rootsOf, successorsOf } from '../../ir/traverse.js'
import { familyCell, type Cell } from '../memory/access.js'

/**
 * How much a procedure runs: `slight` on behalf of a fault or of a brief part of the library, `once` a number of times
 * that the source bounds, `repeated` any number.
 */
export type Heat = 'slight' | 'once' | 'repeated'

/** Where a call stands. Only what is before a loop can make the loop faster. */
type Position = 'beforeLoop' | 'inLoop' | 'afterLoops'

/** A table counts as a procedure that calls its entries, so that many calls through it cost no more than one. */
export type Callable = Procedure | Table

export interface Profile {
  callable: Callable
  calls: { callee: Profile; position: Position }[]
  callerCount: number
  size: number
  hasLoop: boolean
  returns: boolean
  recursive: boolean
  heat: Heat
  wanted: boolean
  /** A loop can reach it, so its effects are worked out even if it is left as it is. */
  studied: boolean

  /** Its first allocation, which tells what kind of buffer a `unique` makes. */
  allocates: Extract<Instruction, { op: 'allocate' }> | undefined
}

export interface Survey {
  profiles: Map<Callable, Profile>
  /** Those that call each other form a group, and a group comes after all that it calls. */
  groups: Profile[][]
  /** The globals whose address is taken. */
  exposed: Set<Global>
  /** The families of the buffers that are ever pinned. It holds `undefined` if one of them is not known. */
  pinned: Set<Cell>
}

/** A procedure this small is optimised with its caller, which will inline it or wants to know its effects. */
const SMALL = 60

/** The loops in these parts of the library run over one number or one command line. */
const BRIEF = /(?:^|\/)(?:output|command-\w+|float-text|number-format|big-number|decimal|quad-text)\.xx$/

export const isProcedure = (callable: Callable): callable is Procedure => 'blocks' in callable

export function surveyModule(module: Module, optimizeAll: boolean): Survey {
  const survey: Survey = { profiles: new Map(), groups: [], exposed: new Set(), pinned: new Set() }
  const roots = rootsOf(module).map((root) => profileOf(survey, root))
  for (const profile of survey.profiles.values()) {
    const { callable } = profile
    if (isProcedure(callable)) scan(survey, profile, callable)
    else for (const entry of new Set(callable.entries)) if (entry) addCall(survey, profile, entry, 'afterLoops')
  }
  survey.groups = groupsOf(roots)
  for (const root of roots) root.heat = root.callable === module.entry ? 'once' : 'repeated'
  for (let index = survey.groups.length - 1; index >= 0; index--) spreadHeat(survey.groups[index], optimizeAll)
  return survey
}

function profileOf({ profiles }: Survey, callable: Callable): Profile {
  let profile = profiles.get(callable)
  if (!profile) {
    profile = {
      callable,
      calls: [],
      callerCount: 0,
      size: 0,
      hasLoop: false,
      returns: !isProcedure(callable),
      recursive: false,
      heat: 'slight',
      wanted: false,
      studied: false,
      allocates: isProcedure(callable) ? callable.external?.allocates : undefined,
    }
    profiles.set(callable, profile)
  }
  return profile
}

function addCall(survey: Survey, caller: Profile, callable: Callable, position: Position): void {
  const callee = profileOf(survey, callable)
  callee.callerCount++
  caller.calls.push({ callee, position })
}

function scan(survey: Survey, profile: Profile, procedure: Procedure): void {
  const looping = blocksInLoops(procedure)
  let position: Position
  let blocksAhead = looping?.size ?? 0
  const call = (callee: Procedure) => addCall(survey, profile, callee, position)
  profile.hasLoop = looping !== undefined && looping.size > 0
  for (const block of procedure.blocks) {
    position = blocksAhead > 0 ? 'beforeLoop' : 'afterLoops'
    if (looping?.has(block)) {
      position = 'inLoop'
      blocksAhead--
    }
    profile.size += block.instructions.length + 1
    if (block.terminator.op === 'return') profile.returns = true
    for (let index = 0; index < block.instructions.length; index++) {
      const instruction = block.instructions[index]
      if (instruction.op === 'callTable') addCall(survey, profile, instruction.table, position)
      else if (instruction.op === 'allocate') profile.allocates ??= instruction
      else if (instruction.op === 'pin') survey.pinned.add(familyCell(instruction.family))
      else if (instruction.op !== 'addressOf') forEachCallee(instruction, call)
      else if (instruction.address.root.kind === 'global') survey.exposed.add(instruction.address.root)
    }
  }
}

function blocksInLoops(procedure: Procedure): Set<Block> | undefined {
  if (procedure.blocks.length === 1) return undefined
  const passed = new Set<Block>()
  const leadsBack = (block: Block) => passed.add(block) && successorsOf(block.terminator).some((to) => passed.has(to))
  if (!procedure.blocks.some(leadsBack)) return undefined
  const flow = flowOf(procedure)
  const { innermost } = loopsOf(flow, dominatorsOf(flow))
  return new Set(flow.blocks.filter((_, number) => innermost[number]))
}

function groupsOf(roots: Profile[]): Profile[][] {
  const groups = componentsOf(roots, ({ calls }) => calls.map(({ callee }) => callee))
  for (const group of groups) {
    for (const profile of group)
      profile.recursive = group.length > 1 || profile.calls.some(({ callee }) => callee === profile)
  }
  return groups
}

/** A library procedure that only reports a fault. */
export function isFailure({ callable, returns }: Profile): boolean {
  return !returns && (callable as Procedure).site.library
}

/** The library's slow paths are `#noinline`, and so are the generated procedures that seldom run. */
const isSlowPath = ({ site, inline }: Procedure) => site.library && inline === 'never'
const isBrief = ({ site }: Procedure) => site.library && BRIEF.test(site.path)
/** What lowering writes to end and copy objects gains little, so its own loops and recursion do not count. */
const isGenerated = ({ site }: Procedure) => site.library && !site.path.endsWith('.xx')

function spreadHeat(group: Profile[], optimizeAll: boolean): void {
  const procedures = group.map(({ callable }) => callable).filter(isProcedure)
  const hasWork = procedures.some((procedure) => !isBrief(procedure) && !isGenerated(procedure))
  const runs =
    optimizeAll || group.some(({ heat }) => heat !== 'slight') || procedures.some(({ site }) => !site.library)
  const isRepeated = group.some(({ heat }) => heat === 'repeated') || (runs && hasWork && group[0].recursive)
  const isStudied = group.some(({ studied }) => studied)
  for (const profile of group) {
    const { callable, calls } = profile
    const procedure = isProcedure(callable) ? callable : undefined
    const isSlow = procedure !== undefined && isSlowPath(procedure) && !optimizeAll
    const loops = runs && profile.hasLoop && hasWork
    const repeats = isRepeated && !isSlow
    if (runs) profile.heat = repeats ? 'repeated' : 'once'
    profile.wanted ||= optimizeAll || loops || repeats || calls.some(asksForInlining)
    profile.studied = isStudied
    for (const { callee, position } of calls) {
      if (isFailure(callee)) continue
      const isOften = repeats || (loops && position === 'inLoop')
      if (isOften) callee.heat = 'repeated'
      else if (runs && callee.heat === 'slight' && !(procedure && isBrief(procedure))) callee.heat = 'once'
      callee.studied ||= isOften || isStudied
      if (!profile.wanted || !isProcedure(callee.callable)) continue
      const { inline, site } = callee.callable
      const helps = (position === 'beforeLoop' || !loops) && inline !== 'never' && callee.size <= SMALL
      callee.wanted ||= helps || (inline === 'always' && !site.library)
    }
  }
}

function asksForInlining({ callee: { callable } }: Profile['calls'][number]): boolean {
  return isProcedure(callable) && callable.inline === 'always' && !callable.site.library
}
