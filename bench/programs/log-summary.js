const pages = ['/', '/index.html', '/Docs/Install', '/docs/tour', '/api/items', '/API/users', '/img/logo.png']
const agents = [
  'Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/128.0',
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/126.0',
  'Mozilla/5.0 (compatible; ExampleBot/2.1; +http://example.com/bot.html)',
  'curl/8.5.0',
]
const statuses = [200, 200, 200, 200, 304, 404, 500]
let seed = 7

function random(below) {
  seed = (seed * 1021 + 24_631) % 1_048_573
  return seed % below
}

function makeLine() {
  const address = `10.0.${random(4)}.${random(250)}`
  const page = pages[random(pages.length)] + (random(3) === 0 ? `?id=${random(1000)}` : '')
  return `${address}|GET ${page} HTTP/1.1|${statuses[random(7)]}|${random(9000)}|${agents[random(4)]}`
}

function browserOf(agent) {
  const lower = agent.toLowerCase()
  if (lower.includes('bot')) return 'robot'
  if (lower.includes('firefox')) return 'firefox'
  return lower.includes('chrome') ? 'chrome' : 'other'
}

let log = ''
for (let left = Number(process.argv[2]) * 100; left > 0; left--) log += `${makeLine()}\n`

const [byPage, byBrowser, visitors] = [new Map(), new Map(), new Set()]
let failures = 0
for (const line of log.trimEnd().split('\n')) {
  const fields = line.split('|')
  let page = fields[1].split(' ')[1].toLowerCase()
  const query = page.indexOf('?')
  if (query >= 0) page = page.slice(0, query)
  if (!byPage.has(page)) byPage.set(page, { hits: 0, bytes: 0 })
  const tally = byPage.get(page)
  tally.hits++
  tally.bytes += Number(fields[3])
  if (Number(fields[2]) >= 400) failures++
  const browser = browserOf(fields[4])
  byBrowser.set(browser, (byBrowser.get(browser) ?? 0) + 1)
  visitors.add(fields[0])
}
for (const page of [...byPage.keys()].sort()) console.log(`${page} ${byPage.get(page).hits} ${byPage.get(page).bytes}`)
for (const browser of [...byBrowser.keys()].sort()) console.log(`${browser} ${byBrowser.get(browser)}`)
console.log(`${visitors.size} ${failures}`)
