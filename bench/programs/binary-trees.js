class Tree {
  constructor(left, right) {
    this.left = left
    this.right = right
  }

  count() {
    return this.left ? 1 + this.left.count() + this.right.count() : 1
  }
}

function grow(depth) {
  return depth === 0 ? new Tree(null, null) : new Tree(grow(depth - 1), grow(depth - 1))
}

const size = Number(process.argv[2])
const lasting = grow(18)
for (let depth = 4; depth <= 16; depth += 4) {
  const trees = size << (16 - depth)
  let nodes = 0
  for (let i = 0; i < trees; i++) nodes += grow(depth).count()
  console.log(`${trees} ${depth} ${nodes}`)
}
console.log(`${lasting.count()}`)
