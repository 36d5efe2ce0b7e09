let seed = 1

function random() {
  seed = (seed * 1021 + 24_631) % 1_048_573
  return seed
}

function main(size) {
  const stock = new Map()
  let removed = 0
  let found = 0
  for (let order = 1; order <= size; order++) {
    const item = ((random() + order) % 50_000) * 7919
    const amount = (stock.get(item) ?? 0) + (order % 5)
    if (amount > 6) {
      stock.delete(item)
      removed++
    } else {
      stock.set(item, amount)
    }
    if (stock.has(item + 7919)) found++
  }
  let total = 0
  for (const amount of stock.values()) total += amount
  console.log(`${stock.size} ${removed} ${found} ${total}`)
}

main(Number(process.argv[2]))
