import { readFileSync } from 'node:fs'

const lines = readFileSync(process.argv[2], 'utf8').trimEnd().split('\n')
const stamps = lines.map((line) => line.slice(0, 20))
const start = performance.now()
let total = 0
for (const stamp of stamps) {
  const later = new Date(Date.parse(stamp) + 36 * 3_600_000)
  total += (later.getUTCDay() || 7) + later.toISOString().charCodeAt(9)
}
console.log(total, (performance.now() - start) / 1000)
