import { readFileSync } from 'node:fs'

const [log, ...patterns] = process.argv.slice(2)
const text = readFileSync(log, 'utf8')
const lines = text.split('\n')
for (const pattern of patterns) {
  const start = performance.now()
  const regex = new RegExp(pattern)
  let total = 0
  for (const match of text.matchAll(new RegExp(regex, 'g'))) total += match[0].length
  for (const line of lines) if (regex.test(line)) total++
  console.log(total, (performance.now() - start) / 1000)
}
