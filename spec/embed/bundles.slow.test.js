// Hosts that are bundled, for Node and for a browser.
import fs from 'node:fs'
import path from 'node:path'
import vm from 'node:vm'
import { buildSync } from 'esbuild'
import t from 'tap'
import { BytecodeError, compile } from 'xxvm'
import { load } from 'xxvm/runtime'
import * as paths from '../../build/portable/paths.js'
import { execute, ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'

const folder = scratchFolder()
fs.mkdirSync(path.join(folder, 'node_modules'))
fs.symlinkSync(ROOT, path.join(folder, 'node_modules/xxvm'))

const bundle = (contents, options) =>
  buildSync({ stdin: { contents, resolveDir: folder }, bundle: true, write: false, ...options }).outputFiles[0].text

/** Gives what the code logs where there is nothing but the language and what every browser has. */
function logOf(code, globals) {
  const lines = []
  vm.runInNewContext(code, {
    TextEncoder,
    TextDecoder,
    performance,
    console: { log: (line) => lines.push(line) },
    ...globals,
  })
  return lines
}

t.test('an ES module for Node', async (t) => {
  const input = bundle("import { compile } from 'xxvm'; compile('print(1)').run({ jit: 'always' })", {
    platform: 'node',
    format: 'esm',
  })
  t.same(execute(process.execPath, ['--input-type=module'], { input }), { status: 0, stdout: '1\n', stderr: '' })
})

t.test('a browser needs nothing of Node', async (t) => {
  const code = bundle(`import { compile } from 'xxvm'
    const imports = { './lib/name.xx': 'const name := "谢谢"' }
    compile('import "../lib/name.xx"\\nprint(name)\\nConsole.write(6 * 7)', { path: 'app/main.xx', imports }).run({ jit: 'always' })`)
  t.same(logOf(code), ['谢谢', '42'])
})

t.test('a host that only loads bytecode leaves the compiler out', async (t) => {
  const bytes = [...compile('print("loaded")').save()]
  for (const entry of ['xxvm', 'xxvm/runtime']) {
    const code = bundle(`import { load } from '${entry}'; load(new Uint8Array(bytes)).run()`)
    t.same(logOf(code, { bytes }), ['loaded'])
    t.notOk(code.includes('is not an attribute of'), entry)
  }
  t.throws(() => load(new Uint8Array(3)), BytecodeError, 'both entries throw the same classes')
})

t.test("the browser's paths are Node's", async (t) => {
  const samples = ['a', '/a', 'a/b.xx', '/a/b/c', './a', '../a', 'a/../../b', '/../a', '.', '/']
  const answersOf = (module) =>
    samples.flatMap((one) => [
      module.dirname(one),
      module.basename(one),
      ...samples.flatMap((other) => [
        module.join(one, other).replace(/(.)\/$/, '$1'),
        module.resolve('/', one, other),
        module.relative(`/${one}`, `/${other}`),
      ]),
    ])
  t.same(answersOf(paths), answersOf(path.posix))
})
