const [MONTHS, RATE, VOLATILITY] = [12, 0.03, 0.25]
const strikes = [80, 100, 120]
let seed = 12_345

function uniform() {
  seed = (seed * 16_807) % 2_147_483_647
  return seed / 2_147_483_647
}

function normals() {
  const radius = Math.sqrt(-2 * Math.log(uniform()))
  const angle = 2 * Math.PI * uniform()
  return { first: radius * Math.cos(angle), second: radius * Math.sin(angle) }
}

function afterMonth(price, shock) {
  const step = 1 / MONTHS
  return price * Math.exp((RATE - (VOLATILITY * VOLATILITY) / 2) * step + VOLATILITY * Math.sqrt(step) * shock)
}

function main(size) {
  const [plain, averaged] = [new Float64Array(strikes.length), new Float64Array(strikes.length)]
  let utility = 0
  for (let year = 0; year < size; year++) {
    let price = 100
    let product = 1
    for (let pair = 0; pair < MONTHS / 2; pair++) {
      const { first, second } = normals()
      product *= price = afterMonth(price, first)
      product *= price = afterMonth(price, second)
    }
    const mean = product ** (1 / MONTHS)
    utility += price ** 0.3
    for (let i = 0; i < strikes.length; i++) {
      plain[i] += Math.max(price - strikes[i], 0)
      averaged[i] += Math.max(mean - strikes[i], 0)
    }
  }
  const discount = Math.exp(-RATE) / size
  for (const i of strikes.keys()) console.log((plain[i] * discount).toFixed(4), (averaged[i] * discount).toFixed(4))
  console.log((utility / size).toFixed(4))
}

main(Number(process.argv[2]))
