/**
 * A procedure that ends by calling itself becomes a loop. The C++ compiler is forbidden to do this, because endless
 * recursion must end in `stack overflow`. So the loop counts its rounds.
 */
import type { Instruction } from '../../../ir/instructions.js'
import { SCALARS } from '../../../ir/layout.js'
import type { Block, Operand, Procedure, Register, StaticBlock } from '../../../ir/module.js'
import { integer, newRegister } from './building.js'

type Call = Extract<Instruction, { op: 'call' }>

/** About as many calls as the stack holds of the smallest frames. */
const MOST_ROUNDS = 8_000_000

const DETAILS: StaticBlock = {
  kind: 'static',
  type: 'ptr',
  element: SCALARS.u8,
  values: new TextEncoder().encode('too many nested calls'),
}

function tailCallOf(procedure: Procedure, { instructions, terminator }: Block): Call | undefined {
  const call = instructions.at(-1)
  if (call?.op !== 'call' || call.callee !== procedure || call.site.library) return undefined
  const exit =
    terminator.op === 'jump' && terminator.to.instructions.length === 0 ? terminator.to.terminator : terminator
  return exit.op === 'return' && exit.value === call.target ? call : undefined
}

export function loopTailCalls(procedure: Procedure): void {
  // An argument may point into a slot, which the next round would reuse.
  if (procedure.slots.length > 0 || procedure.inline === 'never') return
  const [header] = procedure.blocks
  const callers = procedure.blocks.filter((block) => tailCallOf(procedure, block))
  if (callers.length === 0) return

  const rounds = newRegister(procedure, 'i32', 'tailCalls')
  const { site } = procedure
  procedure.blocks.unshift({
    instructions: [{ op: 'move', target: rounds, value: integer(0), site }],
    terminator: { op: 'jump', to: header, site },
  })
  for (const block of callers) procedure.blocks.push(jumpBack(procedure, block, header, rounds))
}

/** Gives the new block that reports an overflow. */
function jumpBack(procedure: Procedure, block: Block, header: Block, rounds: Register): Block {
  const { arguments: values, site } = block.instructions.pop() as Call
  const move = (target: Register, value: Operand) => {
    if (target !== value) block.instructions.push({ op: 'move', target, value, site })
    return target
  }
  // All arguments are read before any parameter changes.
  const held = values.map((value, index) =>
    value === procedure.parameters[index] ? value : move(newRegister(procedure, value.type), value),
  )
  procedure.parameters.forEach((parameter, index) => move(parameter, held[index]))

  const isTooDeep = newRegister(procedure, 'i32')
  block.instructions.push(
    { op: 'binary', target: rounds, operator: 'add', left: rounds, right: integer(1), site },
    { op: 'compare', target: isTooDeep, operator: 'equal', left: rounds, right: integer(MOST_ROUNDS), site },
  )
  const overflow: Block = {
    instructions: [],
    terminator: { op: 'fail', kind: 'stack overflow', details: DETAILS, site },
  }
  block.terminator = { op: 'branch', condition: isTooDeep, ifTrue: overflow, ifFalse: header, site }
  return overflow
}
