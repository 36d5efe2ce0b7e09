/**
 * A C++ compiler's time grows with the square of a function's length, so a huge procedure is split into parts.
 *
 * Its slots, and the registers that cross between parts, become the fields of one frame. A part takes the frame and
 * the number of the step to start at, and returns the next step. The procedure calls parts until there is none.
 */
import type { Instruction, Terminator } from '../../../ir/instructions.js'
import { SCALARS, type Layout, type StructLayout } from '../../../ir/layout.js'
import type { Address, Block, Procedure, Register, Site, Slot } from '../../../ir/module.js'
import { replaceAddresses, replaceOperands, replaceSuccessors } from '../../../ir/traverse.js'
import { integer, newRegister } from './building.js'
import { LARGEST_WHOLE, partition, sizeOf, type Part } from './partition.js'

const FINISHED = -1

interface Split {
  procedure: Procedure
  /** Of the added instructions. A stack overflow in them belongs to the procedure's caller. */
  site: Site
  frame: StructLayout
  fields: Map<Register | Slot, number>
  resultField: number
  /** Each entry's step. */
  steps: Map<Block, number>
}

const madeParts = new WeakSet<Procedure>()

/** Gives the new procedures. */
export function splitIfHuge(procedure: Procedure): Procedure[] {
  const size = procedure.blocks.reduce((sum, block) => sum + sizeOf(block), 0)
  if (size <= LARGEST_WHOLE || madeParts.has(procedure)) return []
  const parts = partition(procedure)
  const frame: StructLayout = { kind: 'struct', name: `${procedure.name} frame`, fields: [] }
  const addField = (name: string, layout: Layout) => frame.fields.push({ name, layout }) - 1
  const split: Split = {
    procedure,
    site: { ...procedure.site, library: true, inlinedAt: undefined },
    frame,
    fields: new Map(),
    resultField: addField('result', SCALARS[procedure.result ?? 'i32']),
    steps: new Map(parts.flatMap(({ entries }) => entries).map((entry, step) => [entry, step])),
  }
  for (const slot of procedure.slots) split.fields.set(slot, addField(slot.name ?? 'temporary', slot.layout))
  for (const register of new Set(parts.flatMap(({ inputs }) => [...inputs]))) {
    split.fields.set(register, addField(register.name ?? `t${register.id}`, SCALARS[register.type]))
  }
  const procedures = parts.map((part, index) => procedureOf(split, part, index))
  callParts(
    split,
    parts.flatMap(({ entries }, index) => entries.map(() => procedures[index])),
  )
  return procedures
}

function procedureOf({ procedure, site, frame, fields, resultField, steps }: Split, part: Part, index: number) {
  const made: Procedure = {
    name: `${procedure.name} part ${index + 1}`,
    site: procedure.site,
    parameters: [],
    result: 'i32',
    slots: [],
    blocks: [],
    registerCount: 0,
    inline: 'never',
  }
  madeParts.add(made)
  const [pointer, step] = (made.parameters = [newRegister(made, 'ptr', 'frame'), newRegister(made, 'i32', 'step')])
  const inFrame = (...path: number[]): Address => ({ root: { kind: 'pointee', pointer, layout: frame }, path })
  const renamed = new Map<Register, Register>()
  const own = (register: Register) => {
    if (!renamed.has(register)) renamed.set(register, newRegister(made, register.type, register.name))
    return renamed.get(register)!
  }

  const rewrite = (instruction: Instruction): Instruction[] => {
    replaceOperands(instruction, (operand) => (operand.kind === 'register' ? own(operand) : operand))
    replaceAddresses(instruction, (address) =>
      address.root.kind === 'slot' ? inFrame(fields.get(address.root)!, ...address.path) : address,
    )
    if (!('target' in instruction) || !instruction.target) return [instruction]
    const field = fields.get(instruction.target)
    const value = (instruction.target = own(instruction.target))
    return field === undefined ? [instruction] : [instruction, { op: 'store', address: inFrame(field), value, site }]
  }
  const leave = (next: number): Terminator => ({ op: 'return', value: integer(next), site })
  const inside = new Set(part.blocks)
  const exits = new Map<Block, Block>()
  const within = (block: Block) => {
    if (inside.has(block)) return block
    if (!exits.has(block)) exits.set(block, { instructions: [], terminator: leave(steps.get(block)!) })
    return exits.get(block)!
  }
  for (const block of part.blocks) {
    const { terminator } = block
    block.instructions = block.instructions.flatMap(rewrite)
    replaceOperands(terminator, (operand) => (operand.kind === 'register' ? own(operand) : operand))
    replaceSuccessors(terminator, within)
    if (terminator.op !== 'return') continue
    const { value } = terminator
    if (value) block.instructions.push({ op: 'store', address: inFrame(resultField), value, site })
    block.terminator = leave(FINISHED)
  }

  const [first, ...others] = part.entries
  const cases = others.map((to) => ({ value: steps.get(to)!, to }))
  const start: Block = {
    instructions: Array.from(part.inputs, (input) => ({
      op: 'load',
      target: own(input),
      address: inFrame(fields.get(input)!),
      site,
    })),
    terminator:
      cases.length > 0 ? { op: 'switch', value: step, cases, otherwise: first, site } : { op: 'jump', to: first, site },
  }
  made.blocks = [start, ...part.blocks, ...exits.values()]
  return made
}

/** Replaces the procedure's body. `entries` has the part of each step. */
function callParts({ procedure, site, frame, fields, resultField }: Split, entries: Procedure[]): void {
  const slot: Slot = { kind: 'slot', layout: frame, name: 'frame' }
  const inFrame = (...path: number[]): Address => ({ root: slot, path })
  const saves = procedure.parameters
    .filter((parameter) => fields.has(parameter))
    .map((value): Instruction => ({ op: 'store', address: inFrame(fields.get(value)!), value, site }))
  procedure.parameters.forEach((parameter, id) => (parameter.id = id))
  procedure.registerCount = procedure.parameters.length
  const [pointer, step, goesOn] = [
    newRegister(procedure, 'ptr'),
    newRegister(procedure, 'i32', 'step'),
    newRegister(procedure, 'i32'),
  ]
  const result = procedure.result && newRegister(procedure, procedure.result)

  const finish: Block = {
    instructions: result ? [{ op: 'load', target: result, address: inFrame(resultField), site }] : [],
    terminator: { op: 'return', value: result, site },
  }
  const table = { name: procedure.name, entries }
  const loop: Block = {
    instructions: [
      { op: 'addressOf', target: pointer, address: inFrame(), site },
      { op: 'callTable', target: step, table, selector: step, arguments: [pointer, step], site },
      { op: 'compare', target: goesOn, operator: 'notEqual', left: step, right: integer(FINISHED), site },
    ],
    terminator: { op: 'unreachable', site },
  }
  loop.terminator = { op: 'branch', condition: goesOn, ifTrue: loop, ifFalse: finish, site }
  const start: Block = {
    instructions: [...saves, { op: 'move', target: step, value: integer(0), site }],
    terminator: { op: 'jump', to: loop, site },
  }
  procedure.slots = [slot]
  procedure.blocks = [start, loop, finish]
}
