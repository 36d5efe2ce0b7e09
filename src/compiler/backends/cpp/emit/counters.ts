/**
 * Finds the loop counters that cannot wrap. A C++ compiler puts a loop on vectors only if it knows that, and it does
 * know it of a signed sum that is used as a signed index.
 */
import type { Instruction } from '../../../ir/instructions.js'
import type { Block, Operand } from '../../../ir/module.js'
import { successorsOf, targetOf } from '../../../ir/traverse.js'

const isOneStep = (operand: Operand): boolean => operand.kind === 'constant' && Math.abs(Number(operand.value)) === 1

/**
 * In a loop of one block: each step of a counter that has just been the index of a load or a store, and the elements at
 * that index. No array is longer than the largest `int`, so one more or less than an index still fits.
 */
export function signedInstructionsOf(block: Block): Set<Instruction> {
  const signed = new Set<Instruction>()
  if (!successorsOf(block.terminator).includes(block)) return signed
  const elements = block.instructions.filter((instruction) => instruction.op === 'element')
  /** By the register that holds an element's address: its index, while both stay as they are. */
  const indices = new Map<Operand, Operand>()
  const used = new Set<Operand | undefined>()
  for (const instruction of block.instructions) {
    if ((instruction.op === 'load' || instruction.op === 'store') && instruction.address.root.kind === 'pointee')
      used.add(indices.get(instruction.address.root.pointer))
    if (instruction.op === 'binary' && instruction.operator === 'add') {
      const { left, right } = instruction
      if (used.has(left) && isOneStep(right))
        for (const each of [instruction, ...elements.filter(({ index }) => index === left)]) signed.add(each)
    }
    const target = targetOf(instruction)
    if (!target) continue
    used.delete(target)
    for (const [address, index] of indices) if (address === target || index === target) indices.delete(address)
    if (instruction.op === 'element' && instruction.index !== target) indices.set(target, instruction.index)
  }
  return signed
}
