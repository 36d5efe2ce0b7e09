/** A global that is cleared and never used would still take memory, which matters on a board. */
import type { Address, Procedure } from '../../../ir/module.js'
import { forEachAddress } from '../../../ir/traverse.js'

export function dropUnusedGlobals(procedures: Procedure[]): void {
  const blocks = procedures.flatMap((procedure) => procedure.blocks)
  const used = new Set<Address['root']>()
  for (const { instructions } of blocks) {
    for (const instruction of instructions) {
      if (instruction.op !== 'clearMemory') forEachAddress(instruction, ({ root }) => used.add(root))
    }
  }
  const isUnused = ({ root }: Address) => root.kind === 'global' && !used.has(root)
  for (const block of blocks) {
    block.instructions = block.instructions.filter((each) => each.op !== 'clearMemory' || !isUnused(each.address))
  }
}
