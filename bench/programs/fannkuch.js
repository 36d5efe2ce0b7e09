const length = 10

function swap(items, i, j) {
  const held = items[i]
  items[i] = items[j]
  items[j] = held
}

function countFlips(stack) {
  let flips = 0
  while (stack[0] !== 0) {
    for (let low = 0, high = stack[0]; low < high; low++, high--) swap(stack, low, high)
    flips++
  }
  return flips
}

function main(size) {
  const order = Array.from({ length }, (_, i) => i)
  const stack = [...order]
  const swaps = order.map(() => 0)
  let most = 0
  let total = 0
  for (let round = 0; round < size; round++) {
    for (let i = 0; i < length; i++) stack[i] = order[i]
    const flips = countFlips(stack)
    total += flips
    if (flips > most) most = flips

    let level = 1
    while (level < length && swaps[level] === level) swaps[level++] = 0
    if (level === length) break
    swap(order, level, level % 2 === 0 ? 0 : swaps[level])
    swaps[level]++
  }
  console.log(`${most} ${total}`)
}

main(Number(process.argv[2]))
