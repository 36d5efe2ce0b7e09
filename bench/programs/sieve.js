function countPrimes(composite, limit) {
  composite.fill(0)
  let count = 0
  for (let n = 2; n <= limit; n++) {
    if (composite[n]) continue
    count++
    for (let multiple = n + n; multiple <= limit; multiple += n) composite[multiple] = 1
  }
  return count
}

const size = Number(process.argv[2])
const composite = new Uint8Array(200_001 + size)
let total = 0
for (let round = 1; round <= size; round++) total += countPrimes(composite, 200_000 + round)
console.log(`${total}`)
