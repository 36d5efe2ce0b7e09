// Miscompilations of the kinds that an optimiser makes, each as a change to a module. They touch only the program's own
// code, since a fault in the library's would show in the first `print`.

/** `change` gives the instructions that replace one, or nothing to keep it. */
const rewriting = (change) => (module) => {
  for (const block of module.procedures.flatMap(({ blocks }) => blocks)) {
    block.instructions = block.instructions.flatMap((each, index, all) => (!each.site.library && change(each, all[index - 1])) || [each])
  }
}

const replacingOperator = (from, to) => rewriting((each) => each.operator === from && [{ ...each, operator: to }])

const isPowerOfTwo = ({ kind, value }) => kind === 'constant' && value > 1 && Number.isInteger(Math.log2(Number(value)))

export const PLANTS = {
  'an unsigned comparison is signed': replacingOperator('lessUnsigned', 'less'),
  'a right shift loses the sign': replacingOperator('shiftRight', 'shiftRightUnsigned'),
  'a byte does not wrap': rewriting(
    ({ operator, target, value, site }) => operator === 'extend8' && [{ op: 'move', target, value, site }],
  ),
  'a signed remainder by a power of two is a mask': rewriting((each) => {
    if (each.operator !== 'remainder' || each.target.type !== 'i32' || !isPowerOfTwo(each.right)) return undefined
    return [{ ...each, operator: 'and', right: { ...each.right, value: each.right.value - 1 } }]
  }),
  'a shared array is written in place': rewriting(
    ({ op, target, block, capacity, site }) => op === 'unique' && !capacity && [{ op: 'move', target, value: block, site }],
  ),
  'an owner is never released': rewriting(({ op }) => op === 'release' && []),
  'an index is not checked': rewriting((each) => each.op === 'element' && [{ ...each, limit: undefined }]),
}
