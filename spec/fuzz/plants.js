// Miscompilations of the kinds that an optimiser makes. Each gives the instructions that replace one, or nothing to keep
// it. They are applied only to the program's own code, since a fault in the library's would show in the first `print`.

const replacingOperator = (from, to) => (each) => each.operator === from && [{ ...each, operator: to }]

const moveOf = ({ target, site }, value) => [{ op: 'move', target, value, site }]

const isPowerOfTwo = ({ kind, value }) => kind === 'constant' && value > 1 && Number.isInteger(Math.log2(Number(value)))

export const PLANTS = {
  'an unsigned comparison is signed': replacingOperator('lessUnsigned', 'less'),
  'a right shift loses the sign': replacingOperator('shiftRight', 'shiftRightUnsigned'),
  'a byte does not wrap': (each) => each.operator === 'extend8' && moveOf(each, each.value),
  'a signed remainder by a power of two is a mask': (each) => {
    if (each.operator !== 'remainder' || each.target.type[0] !== 'i' || !isPowerOfTwo(each.right)) return undefined
    let { value } = each.right
    return [{ ...each, operator: 'and', right: { ...each.right, value: --value } }]
  },
  'a shared array is written in place': (each) => each.op === 'unique' && !each.capacity && moveOf(each, each.block),
  'an owner is never released': ({ op }) => op === 'release' && [],
  'an index is not checked': (each) => each.op === 'element' && [{ ...each, limit: undefined }],
}
