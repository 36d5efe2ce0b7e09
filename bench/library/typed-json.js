import { readFileSync } from 'node:fs'

const text = readFileSync(process.argv[2], 'utf8')
let start = performance.now()
const orders = JSON.parse(text)
const decoding = (performance.now() - start) / 1000
console.log(
  orders.reduce((total, order) => total + order.lines.length, 0),
  decoding,
)
start = performance.now()
console.log(JSON.stringify(orders).length, (performance.now() - start) / 1000)
