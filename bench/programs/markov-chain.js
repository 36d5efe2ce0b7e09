let seed = 3

function random(below) {
  seed = (seed * 1021 + 24_631) % 1_048_573
  return seed % below
}

function makeChain(size) {
  return Array.from({ length: size }, () => {
    const row = new Float64Array(size).map((_, j) => 1 + random(100) * (j % 7))
    const total = row.reduce((sum, each) => sum + each, 0)
    return row.map((each) => each / total)
  })
}

function product(a, b) {
  const size = a.length
  const c = Array.from({ length: size }, () => new Float64Array(size))
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < size; k++) {
      const f = a[i][k]
      for (let j = 0; j < size; j++) c[i][j] += f * b[k][j]
    }
  }
  return c
}

function distance(a, b) {
  let total = 0
  for (let i = 0; i < a.length; i++) for (let j = 0; j < a.length; j++) total += Math.abs(a[i][j] - b[i][j])
  return total
}

const size = Number(process.argv[2])
let chain = makeChain(size)
for (let round = 1; round <= 5; round++) {
  const squared = product(chain, chain)
  console.log(`${round} ${distance(chain, squared).toFixed(6)}`)
  chain = squared
}
console.log((Math.max(...chain[0]) * size).toFixed(6))
