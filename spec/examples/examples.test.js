// Runs every program of examples/ through the command, on the VM and natively.
import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { buildBatch } from '../../build/compiler/backends/cpp/index.js'
import { compileToIr } from '../../build/compiler/pipeline.js'
import { execute, ROOT, xxvm } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'
import { CASES, FILES } from './cases.js'

const EXAMPLES = path.join(ROOT, 'examples')
const names = Object.keys(CASES)
const images = []

/** `run(name, args, options)` starts an example. */
function assertCases(t, run) {
  for (const name of names) {
    for (const { args = [], input = '', writes, ...expected } of CASES[name]) {
      const cwd = scratchFolder(FILES)
      const result = run(name, args, { cwd, input })
      const title = [name, ...args].join(' ')
      for (const [part, wanted] of Object.entries({ status: 0, stdout: '', stderr: '', ...expected })) {
        t[wanted instanceof RegExp ? 'match' : 'equal'](result[part], wanted, `${title}: ${part}`)
      }
      if (writes) images.push(fs.readFileSync(path.join(cwd, writes)))
    }
  }
}

t.test('every example has a case', async (t) => {
  const programs = fs.readdirSync(EXAMPLES).map((name) => (name.endsWith('.xx') ? name : `${name}/main.xx`))
  t.same(programs.filter((name) => fs.existsSync(path.join(EXAMPLES, name))).sort(), names.toSorted())
})

t.test('on the VM', async (t) => {
  assertCases(t, (name, args, options) => xxvm(['run', path.join(EXAMPLES, name), ...args], options))
})

t.test('the ray tracer draws a blue sky, a red sphere and a green one', async (t) => {
  const header = 'P6\n64 36\n255\n'
  t.equal(images[0].toString('latin1', 0, header.length), header)
  t.equal(images[0].length, header.length + 64 * 36 * 3)
  const strongest = (x, y) => {
    const pixel = [...images[0].subarray(header.length + (y * 64 + x) * 3).subarray(0, 3)]
    return ['red', 'green', 'blue'][pixel.indexOf(Math.max(...pixel))]
  }
  t.same([strongest(1, 1), strongest(13, 21), strongest(49, 24)], ['blue', 'red', 'green'])
})

t.test('natively', needing('g++'), async (t) => {
  const output = path.join(scratchFolder(), 'examples')
  const modules = names
    .map((name) => path.join(EXAMPLES, name))
    .map((file) => compileToIr({ path: file, contents: fs.readFileSync(file) }, 'native').output)
  await buildBatch(modules, { output, optimization: 0 })
  assertCases(t, (name, args, options) => execute(output, [String(names.indexOf(name)), ...args], options))
  t.ok(images[1].equals(images[0]), 'the picture has the same bytes as on the VM')
})
