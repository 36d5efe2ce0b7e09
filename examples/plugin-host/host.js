// A shop whose pricing rules are plug-ins. They await the shop's data, and none of them can harm it.
// Run it with: node examples/plugin-host/host.js
import { readdir, readFile } from 'node:fs/promises'
import { setTimeout as delay } from 'node:timers/promises'
import { compile, RuntimeError } from 'xxvm'

const ORDERS = {
  'c-1': [
    { product: 'tea', count: 2, price: 4.5 },
    { product: 'kettle', count: 1, price: 110 },
  ],
  'c-2': [],
}
const STOCK = { tea: 240, kettle: 3 }

const BASKETS = [
  { customer: 'c-1', lines: [{ product: 'tea', count: 10, price: 4.5 }] },
  { customer: 'c-2', lines: [{ product: 'kettle', count: 1, price: 110 }] },
]

const read = (path) => readFile(new URL(path, import.meta.url))
const rules = []

// The delays stand for a database.
const externs = {
  addRule: (name, rule) => rules.push({ name, rule }),
  pastOrders: (customer) => delay(5, ORDERS[customer]),
  stockOf: (product) => delay(5, STOCK[product] ?? 0),
}

const imports = { 'shop.xx': await read('shop.xx') }
const instances = []
for (const name of (await readdir(new URL('plugins', import.meta.url))).sort()) {
  const program = compile(await read(`plugins/${name}`), { path: `plugins/${name}`, imports })
  instances.push(program.instantiate({ externs, maxMemory: 4 << 20, maxTime: 10_000, maxSteps: 1_000_000 }))
}

async function describe({ name, rule }, basket) {
  try {
    const discount = await rule.callAsync(basket, { signal: AbortSignal.timeout(10_000) })
    return `${name}: ${discount.toFixed(2)} off`
  } catch (error) {
    if (!(error instanceof RuntimeError)) throw error
    return `${name}: stopped by a ${error.kind} at ${error.path}:${error.line}`
  }
}

for (const basket of BASKETS) {
  // The plug-ins wait for their data at the same time.
  const lines = await Promise.all(rules.filter(({ rule }) => rule.alive).map((each) => describe(each, basket)))
  console.log([basket.customer, ...lines].join('\n  '))
}
for (const instance of instances) instance.close()
