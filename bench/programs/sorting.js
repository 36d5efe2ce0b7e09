let seed = 1

function random() {
  seed = (seed * 1021 + 24_631) % 1_048_573
  return seed
}

const size = Number(process.argv[2])
const numbers = []
const players = []
for (let id = 0; id < size; id++) {
  numbers.push(random())
  players.push({ id, score: random() % 5000 })
}
numbers.sort((a, b) => a - b)
players.sort((a, b) => b.score - a.score || a.id - b.id)
let checksum = 0
for (let i = 0; i < size; i++) checksum = (checksum * 31 + numbers[i] + players[i].id) % 1_000_003
console.log(`${checksum}`)
