// A host that vite has built, in a page and in a worker of real Chromium.
import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { build, preview } from 'vite'
import { launchChromium } from '../support/browser.js'
import { ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'

const SOURCE = `extern string greeting(int n)
  string work(int rounds) {
      long total
      for i : 1 .. rounds { total += i % 7 }
      return greeting(20) + total.toString()
  }
  void spin() { forever {} }`

const root = scratchFolder({
  'index.html': '<script type="module" src="./page.js"></script>',
  'host.js': `import { compile } from 'xxvm'
    export async function host() {
      let modules = 0
      const { Module } = WebAssembly
      WebAssembly.Module = function (bytes) { modules++; return new Module(bytes) }
      const externs = { greeting: (n) => new Promise((resolve) => setTimeout(resolve, 1, 'é'.repeat(n))) }
      const program = compile(${JSON.stringify(SOURCE)})
      const result = await program.instantiate({ externs }).callAsync('work', [7_000_000])
      const isHot = modules > 0
      const kind = await program.instantiate({ externs, maxTime: 20 }).callAsync('spin').catch(({ kind }) => kind)
      return { result, isHot, kind }
    }`,
  'worker.js': "import { host } from './host.js'\nhost().then(postMessage)",
  'page.js': `import { host } from './host.js'
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })
    window.results = Promise.all([host(), new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)))])`,
})
fs.mkdirSync(path.join(root, 'node_modules'))
fs.symlinkSync(ROOT, path.join(root, 'node_modules/xxvm'))

t.test('a page and a worker compile, wait, get hot and keep a limit', needing('chromium'), async (t) => {
  const settings = {
    root,
    configFile: false,
    logLevel: 'error',
    build: { minify: false, rollupOptions: { treeshake: false } },
  }
  await build(settings)
  const server = await preview({ ...settings, preview: { host: '127.0.0.1', port: 0 } })
  t.teardown(() => server.close())
  const browser = await launchChromium()
  t.teardown(() => browser.close())
  const page = await browser.newPage()
  page.on('pageerror', (error) => t.error(error))
  await page.goto(server.resolvedUrls.local[0])
  const expected = { result: `${'é'.repeat(20)}21000000`, isHot: true, kind: 'time limit' }
  t.same(await page.evaluate('window.results'), [expected, expected])
})
