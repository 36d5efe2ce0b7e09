const syllables = ['ka', 'Lo', 'mi', 'ren', 'Tu', 'sha', 'o', 'vin', 'de', 'Pa', 'qui', 'zo']
let seed = 1

function random(below) {
  seed = (seed * 1021 + 24_631) % 1_048_573
  return seed % below
}

const makeWord = () => Array.from({ length: random(4) + 1 }, () => syllables[random(12)]).join('')
const makeLine = () => Array.from({ length: 12 }, makeWord).join(' ')

const size = Number(process.argv[2])
const lines = Array.from({ length: 5000 }, makeLine)
const counts = new Map()
for (let round = 0; round < size; round++) {
  for (const line of lines) {
    for (const word of line.toLowerCase().split(' ')) counts.set(word, (counts.get(word) ?? 0) + 1)
  }
}
let commonest = ''
let most = 0
for (const [word, count] of counts) {
  if (count > most || (count === most && word < commonest)) [commonest, most] = [word, count]
}
console.log(`${counts.size} ${commonest} ${most}`)
