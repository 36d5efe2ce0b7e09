function entry(row, column) {
  const diagonal = row + column
  return 1 / ((diagonal * (diagonal + 1)) / 2 + row + 1)
}

function multiply(vector, transposed) {
  const size = vector.length
  const product = new Float64Array(size)
  for (let i = 0; i < size; i++) {
    let sum = 0
    if (transposed) for (let j = 0; j < size; j++) sum += entry(j, i) * vector[j]
    else for (let j = 0; j < size; j++) sum += entry(i, j) * vector[j]
    product[i] = sum
  }
  return product
}

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0)

let current = new Float64Array(Number(process.argv[2])).fill(1)
let previous
for (let round = 0; round < 20; round++) {
  previous = current
  current = multiply(multiply(previous, false), true)
}
console.log(Math.sqrt(dot(current, previous) / dot(previous, previous)).toFixed(9))
