// The library group: Regex and DateTime on a log, and typed JSON on a list of orders, beside their peers.
import fs from 'node:fs'
import { seededRandom } from '../spec/support/random.js'
import { findEngine, isOwn, sourceOf } from './engines.js'
import { sample, scratchPath } from './measure.js'
import { measureParts, sum } from './parts.js'
import { attempt, fixed, printTable, verdict } from './report.js'

const LINES = 200_000

const PATTERNS = {
  address: String.raw`\b\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3}\b`,
  level: 'ERROR|WARN|FATAL',
  email: String.raw`[\w.+-]+@[\w-]+\.[\w.]+`,
  request: String.raw`"(GET|POST|PUT) ([^ "]+) HTTP/1\.[01]" (5\d\d)`,
  time: String.raw`(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)`,
}

/** The ratios count only the first `judged` parts, where that is given. */
const TASKS = {
  regex: { parts: Object.keys(PATTERNS), words: Object.values(PATTERNS), most: { node: 1.5, python: 1, cpp: 1 } },
  dates: { parts: ['parse, add and print'], words: [], most: {} },
  'typed-json': { parts: ['decode', 'encode'], words: [], most: { node: 1.5 }, write: writeOrders, judged: 1 },
}

function writeLog(lines) {
  const { between, chance, pick, several } = seededRandom(1)
  const word = () => pick(['orders', 'users', 'search', 'images', 'cart', 'session', 'reports', 'health'])
  const lineOf = (index) =>
    [
      new Date(Date.UTC(2024, 0) + index * 173_000).toISOString().replace('.000', ''),
      chance(0.9) ? pick(['INFO', 'DEBUG']) : pick(['WARN', 'ERROR']),
      several(4, 4, () => between(1, 254)).join('.'),
      `"${pick(['GET', 'GET', 'POST', 'PUT'])} /api/${word()}/${between(1, 99_999)} HTTP/1.1"`,
      chance(0.95) ? pick([200, 200, 304, 404]) : between(500, 504),
      `${between(1, 900)}ms`,
      chance(0.1) ? `user=${word()}.${between(1, 99)}@example.org` : `the ${word()} cache served the ${word()} page`,
    ].join(' ')
  const path = scratchPath('server.log')
  fs.writeFileSync(path, several(lines, lines, (index) => `${lineOf(index)}\n`).join(''))
  return path
}

function writeOrders(count) {
  const { between, chance, pick, several } = seededRandom(2)
  const lineOf = () => ({ product: `part-${between(1, 9999)}`, count: between(1, 20), price: between(1, 99_999) / 100 })
  const orders = several(count, count, (index) => ({
    id: 5_000_000_000 + index,
    customer: `customer ${between(1, 50_000)}`,
    status: pick(['Open', 'Shipped', 'Returned']),
    isGift: chance(0.1),
    note: chance(0.2) ? 'leave at the "back" door' : null,
    lines: several(1, 4, lineOf),
  }))
  const path = scratchPath('orders.json')
  fs.writeFileSync(path, JSON.stringify(orders))
  return path
}

export async function measureLibrary(options) {
  const tasks = {}
  for (const [name, { words, write = writeLog }] of Object.entries(TASKS))
    tasks[name] = await measureParts(`library/${name}`, [write(options.size ?? LINES), ...words], options)
  const secondsOf = async (command) => (await attempt(() => sample(command, options.sampling)))?.seconds
  const run = findEngine('run')
  const firstRun = await secondsOf(run.prepare(sourceOf(run, 'library/first-run')))
  return { tasks, firstRun: firstRun / (await secondsOf([process.execPath, '-e', '0'])) }
}

export function printLibrary({ tasks, firstRun }) {
  const ratios = [['first run of a script with a Regex ÷ node -e 0', fixed(firstRun, 2), ...verdict(firstRun, 3)]]
  for (const [name, times] of Object.entries(tasks)) {
    const ids = Object.keys(times)
    const titleOf = (id) => findEngine(id).title
    const rows = TASKS[name].parts.map((part, at) => [part, ...ids.map((id) => fixed(times[id][at] * 1000, 1))])
    printTable(`Milliseconds for ${name}`, ['part', ...ids.map(titleOf)], rows)
    for (const own of ids.filter((id) => id === 'run' || id === 'native')) {
      for (const peer of ids.filter((id) => !isOwn(id))) {
        const totalOf = (id) => sum(times[id].slice(0, TASKS[name].judged))
        const ratio = totalOf(own) / totalOf(peer)
        ratios.push([
          `${name}: ${titleOf(own)} ÷ ${titleOf(peer)}`,
          fixed(ratio, 2),
          ...verdict(ratio, TASKS[name].most[peer]),
        ])
      }
    }
  }
  printTable('The library', ['measure', 'ratio', 'at most', ''], ratios)
}
