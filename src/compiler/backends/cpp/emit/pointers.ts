/** The IR's pointers have no type. Each register gets the one that saves the most obvious casts. */
import type { Instruction } from '../../../ir/instructions.js'
import type { Layout } from '../../../ir/layout.js'
import type { Address, Operand, Procedure } from '../../../ir/module.js'
import { forEachAddress, layoutOf, targetOf } from '../../../ir/traverse.js'

/** By register number: what it is first used to reach, or else what it is first set to point at. */
export function pointerViews(procedure: Procedure, untypedParameters: boolean): (Layout | undefined)[] {
  const views = new Array<Layout | undefined>(procedure.registerCount).fill(undefined)
  const use = (operand: Operand, layout: Layout) => {
    if (operand.kind === 'register') views[operand.id] ??= layout
  }
  const useAddress = ({ root }: Address) => {
    if (root.kind === 'pointee') use(root.pointer, root.layout)
  }
  const instructions = procedure.blocks.flatMap((block) => block.instructions)
  for (const instruction of instructions) {
    forEachAddress(instruction, useAddress)
    if (instruction.op === 'element' && instruction.inBuffer) use(instruction.base, instruction.layout)
  }
  for (const instruction of instructions) {
    const target = targetOf(instruction)
    if (target?.type === 'ptr') views[target.id] ??= viewOfResult(instruction, views)
  }
  if (untypedParameters) for (const { id } of procedure.parameters) views[id] = undefined
  return views
}

function viewOfResult(instruction: Instruction, views: (Layout | undefined)[]): Layout | undefined {
  switch (instruction.op) {
    case 'move':
      return instruction.value.kind === 'register' ? views[instruction.value.id] : undefined
    case 'addressOf':
      return layoutOf(instruction.address)
    case 'element':
      return instruction.layout
    case 'allocate':
      return instruction.heapType.layout
    case 'load': {
      const layout = layoutOf(instruction.address)
      return layout.kind === 'scalar' ? layout.pointee : undefined
    }
    default:
      return undefined
  }
}
