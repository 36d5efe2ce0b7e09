const regions = ['north', 'south', 'east', 'west', 'coast', 'hills']
let seed = 5

function random(below) {
  seed = (seed * 1021 + 24_631) % 1_048_573
  return seed % below
}

const makeRow = () => `${regions[random(6)]},item-${random(400)},${random(9) + 1},${random(200)}.${random(90) + 10}`

function summarize([key, amounts]) {
  const revenue = amounts.reduce((sum, amount) => sum + amount, 0)
  return { key, sales: amounts.length, revenue, median: Float64Array.from(amounts).sort()[amounts.length >> 1] }
}

const rows = Array.from({ length: Number(process.argv[2]) * 100 }, makeRow)
const groups = new Map()
for (const row of rows) {
  const cells = row.split(',')
  const key = `${cells[0]}/${cells[1]}`
  let amounts = groups.get(key)
  if (!amounts) groups.set(key, (amounts = []))
  amounts.push(Number(cells[2]) * Number(cells[3]))
}

const summaries = Array.from(groups, summarize).sort((a, b) => b.revenue - a.revenue || (a.key < b.key ? -1 : 1))
for (const { key, sales, revenue, median } of summaries.slice(0, 20))
  console.log(key.padEnd(16), String(sales).padStart(6), revenue.toFixed(2).padStart(12), median.toFixed(2))
console.log(String(summaries.length))
