/**
 * Generators, as state machines. One is a closure whose box also holds its state and what its body keeps across a
 * `yield`. The body is lowered like any procedure's, with each `yield` as a return, and then given an entry that goes on
 * from where it left off. A second procedure ends the locals of one that is dropped half way.
 */
import type { Procedure as Source, StatementOf } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import { SCALARS } from '../../ir/layout.js'
import type { Address, Block, Operand, Procedure, Register, Slot } from '../../ir/module.js'
import { forEachAddress, forEachOperand, replaceAddresses, successorsOf, targetOf } from '../../ir/traverse.js'
import { isBoxed } from '../analysis/survey.js'
import { endsObjects, isAggregate } from '../analysis/traits.js'
import { Builder, inside, int, isAddress, pointee, zeroOf, type Datum } from '../builder.js'
import { linksOfLocals } from '../cycles/links.js'
import { isTracing, traceValue } from '../cycles/tracing.js'
import { closureShapeOf, closureTypeOf } from '../memory/layouts.js'
import { fail } from '../memory/statics.js'
import { storeBlank } from '../memory/values.js'
import { declareProcedure, once, type Lowering } from '../state.js'
import { untangleLoops } from '../untangle.js'
import { dismiss, endLater, unwindTo, within } from './cleanups.js'
import { evaluate } from './expressions.js'
import { siteOf, type Frame } from './frame.js'
import { procedureOf } from './procedures.js'
import { lowerStatement } from './statements.js'
import { bindInPlace, bindOwned } from './variables.js'

/** A state that is neither of these is the number of the pause that it is at. It starts at pause 0. */
export const RUNNING = -1
export const FINISHED = -2

interface Pause {
  /** It ends in the return. */
  leaving: Block
  resuming: Block
  dropping: Block
  /** What the body owns there, for a report of leaks. */
  owned: { name: string; type: Type; datum: Datum }[]
}

export interface Machine {
  box: Address
  pauses: Pause[]
  /** The slots of the variables that are in scope at some pause. */
  slots: Set<Slot>
}

const stateOf = ({ lowering, source }: Frame, box: Address): Address =>
  inside(box, closureShapeOf(lowering, source).positions.get('state')!)

/** Ends what a generator holds besides its captures. Its blocks are written with those of the body. */
export function dropperOf(lowering: Lowering, source: Source): Procedure {
  return once(lowering, 'dropper', source, () => {
    procedureOf(lowering, source)
    return declareProcedure(lowering, siteOf(source.span, source.name), ['ptr'])
  })
}

/** Only the dropper knows what a paused body owns, so the collector of cycles asks it. */
function traceInsteadOfDropping(frame: Frame): void {
  frame.when(frame.load(isTracing(frame.lowering)), () => {
    for (const { run, owned } of frame.cleanups) if (run && owned) traceValue(frame, owned.type, owned.datum)
    frame.leave()
  })
  // The collector may drop the locals of a generator that still has handles.
  frame.store(stateOf(frame, frame.machine!.box), int(FINISHED))
}

function pause(frame: Frame, value?: Operand): void {
  const { pauses, slots, box } = frame.machine!
  frame.store(stateOf(frame, box), int(pauses.length))
  const dropping = frame.aside(() => {
    if (frame.analysis.collectsCycles) traceInsteadOfDropping(frame)
    unwindTo(frame, 0)
    frame.leave()
  })
  const names = new Map<Datum, string>()
  for (const [variable, storage] of frame.variables) {
    const name = variable.role === 'hidden' ? '' : variable.name
    if (storage.kind === 'boxed') names.set(storage.box, name)
    if (storage.kind !== 'direct') continue
    if (!names.get(storage.location)) names.set(storage.location, name)
    if (isAddress(storage.location) && storage.location.root.kind === 'slot') slots.add(storage.location.root)
  }
  const owned = frame.cleanups.flatMap(({ run, owned }) =>
    run && owned && endsObjects(owned.type) ? { ...owned, name: names.get(owned.datum) ?? '' } : [],
  )
  const [leaving, resuming] = [frame.block, frame.newBlock()]
  pauses.push({ leaving, resuming, dropping, owned })
  frame.leave(value)
  frame.enter(resuming)
}

export function lowerYield(frame: Frame, { value }: StatementOf<'yield'>): void {
  const given = within(frame, 'statement', () => evaluate(frame, value, frame.result))
  pause(frame, isAggregate(value.type) ? undefined : (given as Operand))
}

/** The parameters are in the box from the start, and must end even if the body never runs. */
function bindKept(frame: Frame): void {
  const { lowering, source, machine } = frame
  const { positions } = closureShapeOf(lowering, source)
  const kept = source.generator!.kept.map((variable) => ({
    variable,
    at: inside(machine!.box, positions.get(variable)!),
  }))
  const cleanups = kept.map(({ variable, at }) => endLater(frame, 'scope', variable.type, at))
  for (const { variable, at } of kept) frame.variables.set(variable, { kind: 'direct', location: at })
  pause(frame)
  dismiss(frame, cleanups)
  for (const { variable, at } of kept)
    (isBoxed(frame.analysis, variable) ? bindOwned : bindInPlace)(frame, variable, at, 'scope')
}

function reachedFrom(starts: Block[]): Set<Block> {
  const reached = new Set(starts)
  for (const block of reached) for (const next of successorsOf(block.terminator)) reached.add(next)
  return reached
}

/** For each block, the registers whose values it may need, with each pause leading on to both of its sequels. */
function findLive(blocks: Block[], pauses: Pause[]): Map<Block, Set<Register>> {
  const sequels = new Map(pauses.map(({ leaving, resuming, dropping }) => [leaving, [resuming, dropping]]))
  const live = new Map(blocks.map((block) => [block, new Set<Register>()]))
  for (let changed = true; changed;) {
    changed = false
    for (const block of blocks.toReversed()) {
      const needed = new Set<Register>()
      const use = (operand: Operand): void => void (operand.kind === 'register' && needed.add(operand))
      for (const next of sequels.get(block) ?? successorsOf(block.terminator)) live.get(next)!.forEach(use)
      forEachOperand(block.terminator, use)
      for (const instruction of block.instructions.toReversed()) {
        needed.delete(targetOf(instruction)!)
        forEachOperand(instruction, use)
      }
      changed ||= needed.size > live.get(block)!.size
      live.set(block, needed)
    }
  }
  return live
}

/**
 * The registers that only ever hold a field of the box which the body never changes, as a parameter's does, with those
 * fields. They need no second field, and the optimiser can then see which generator another one walks.
 */
function copiesOfFields(box: Address, blocks: Block[]): Map<Register, Address> {
  const sources = new Map<Register, Address | undefined>()
  const changed = new Set<number | undefined>()
  const fieldOf = ({ path }: Address): number | undefined => path[box.path.length]
  for (const { instructions } of blocks) {
    for (const each of instructions) {
      const target = targetOf(each)
      const isCopy = each.op === 'load' && each.address.root === box.root
      if (target) sources.set(target, isCopy && !sources.has(target) ? each.address : undefined)
      if (each.op !== 'load') forEachAddress(each, (at) => at.root === box.root && changed.add(fieldOf(at)))
    }
  }
  const isFixed = (at: Address) => !changed.has(undefined) && !changed.has(fieldOf(at))
  return new Map([...sources].flatMap(([register, at]) => (at && isFixed(at) ? [[register, at] as const] : [])))
}

/** Gives the box a field for each register and slot that outlasts a pause, and moves them there. */
function keepInBox(frame: Frame, pauses: Pause[], blocks: Block[]): Map<Register | Slot, Address> {
  const { box, slots } = frame.machine!
  const { layout } = closureShapeOf(frame.lowering, frame.source)
  const fields = new Map<Register | Slot, Address>()
  const fieldFor = (kept: Register | Slot): Address => {
    const field = { name: kept.name ?? 'kept', layout: kept.kind === 'slot' ? kept.layout : SCALARS[kept.type] }
    if (!fields.has(kept)) fields.set(kept, inside(box, layout.fields.push(field) - 1))
    return fields.get(kept)!
  }
  for (const { instructions } of reachedFrom(pauses.map(({ dropping }) => dropping)))
    for (const each of instructions) forEachAddress(each, ({ root }) => root.kind === 'slot' && slots.add(root))
  for (const { instructions } of blocks)
    for (const each of instructions)
      replaceAddresses(each, (at) =>
        at.root.kind === 'slot' && slots.has(at.root) ? inside(fieldFor(at.root), ...at.path) : at,
      )
  frame.procedure.slots = frame.procedure.slots.filter((slot) => !slots.has(slot))

  const copies = copiesOfFields(box, blocks)
  copies.forEach((field, register) => fields.set(register, field))
  const live = findLive(blocks, pauses)
  const keptAt = (block: Block): Register[] =>
    [...live.get(block)!].filter((register) => !frame.procedure.parameters.includes(register))
  for (const { leaving, resuming, dropping } of pauses) {
    const { site } = leaving.terminator
    for (const value of new Set([...keptAt(resuming), ...keptAt(dropping)]))
      if (!copies.has(value)) leaving.instructions.push({ op: 'store', address: fieldFor(value), value, site })
    for (const block of [resuming, dropping])
      block.instructions.unshift(
        ...keptAt(block).map((target) => ({ op: 'load' as const, target, address: fieldFor(target), site })),
      )
  }
  return fields
}

/** Lets a report of leaks follow the owners among the locals. A value too large for a frame is not in the box. */
function linkLocals(frame: Frame, numbered: [number, Pause][], fields: Map<Register | Slot, Address>): void {
  const { lowering, source, machine } = frame
  const pathTo = (datum: Datum): readonly number[] | undefined => {
    if (!isAddress(datum)) return datum.kind === 'register' ? fields.get(datum)?.path : undefined
    const start = datum.root === machine!.box.root ? machine!.box : fields.get(datum.root as Slot)
    return start && [...start.path, ...datum.path]
  }
  const held = numbered.flatMap(([pause, { owned }]) =>
    owned.flatMap(({ name, type, datum }) => {
      const path = pathTo(datum)
      return path ? { pause, name, type, path: [...path] } : []
    }),
  )
  closureTypeOf(lowering, source).links!.push(...linksOfLocals(lowering, source, held))
}

function goOnFrom(builder: Builder, state: Operand, targets: Map<number, Block>, otherwise: Block): void {
  const cases = [...targets].map(([value, to]) => ({ value, to }))
  builder.terminate({ op: 'switch', value: state, cases, otherwise })
}

function writeDropper(frame: Frame, numbered: [number, Pause][]): void {
  const { lowering, procedure, source } = frame
  const { box } = frame.machine!
  const dropper = dropperOf(lowering, source)
  // Its blocks were written in the body's frame, so they use the body's registers and slots.
  const { parameters, registerCount, slots } = procedure
  Object.assign(dropper, { parameters: parameters.slice(-1), registerCount, slots: [...slots] })
  const builder = new Builder(lowering, dropper)
  const done = builder.aside(() => builder.leave())
  const targets = new Map(numbered.map(([number, { dropping }]) => [number, dropping]))
  goOnFrom(builder, builder.load(stateOf(frame, box)), targets, done)
  dropper.blocks = [...reachedFrom([dropper.blocks[0]])]
}

/** Its parameters have been bound. */
export function lowerGenerator(frame: Frame): void {
  const { lowering, procedure, source } = frame
  const box = pointee(procedure.parameters.at(-1)!, closureShapeOf(lowering, source).layout)
  const machine: Machine = (frame.machine = { box, pauses: [], slots: new Set() })
  const entry = frame.block
  frame.enter(frame.newBlock())
  within(frame, 'scope', () => {
    bindKept(frame)
    lowerStatement(frame, source.body!)
  })

  // A `yield` that nothing reaches is no pause.
  const reached = new Set([machine.pauses[0].leaving])
  const byLeaving = new Map(machine.pauses.map((each) => [each.leaving, each]))
  for (const block of reached) {
    const found = byLeaving.get(block)
    for (const next of found ? [found.resuming, found.dropping] : successorsOf(block.terminator)) reached.add(next)
  }
  const numbered = [...machine.pauses.entries()].filter(([, { leaving }]) => reached.has(leaving))
  const pauses = numbered.map(([, each]) => each)
  const fields = keepInBox(
    frame,
    pauses,
    procedure.blocks.filter((block) => reached.has(block)),
  )
  linkLocals(frame, numbered, fields)

  const state = stateOf(frame, box)
  for (const block of reachedFrom(pauses.map(({ resuming }) => resuming))) {
    const { op, site } = block.terminator
    if (op === 'return' && !byLeaving.has(block))
      block.instructions.push({ op: 'store', address: state, value: int(FINISHED), site })
  }
  // The error belongs to the line that asked for the value.
  frame.site = { ...procedure.site, library: true }
  frame.block = entry
  const current = frame.load(state)
  frame.store(state, int(RUNNING))
  const idle = frame.aside(() => {
    frame.when(frame.compare('equal', current, int(RUNNING)), () =>
      fail(frame, 'changed while in use', 'a generator cannot be resumed while it is running'),
    )
    frame.store(state, int(FINISHED))
    if (frame.result) storeBlank(frame, source.result, frame.result)
    frame.leave(procedure.result && zeroOf(procedure.result))
  })
  goOnFrom(frame, current, new Map(numbered.map(([number, { resuming }]) => [number, resuming])), idle)
  frame.finish()
  untangleLoops(frame)
  frame.finish()
  writeDropper(frame, numbered)
}
