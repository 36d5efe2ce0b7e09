import t from 'tap'
import { compileToBytecode } from '../../build/compiler/pipeline.js'
import { encodeProgram } from '../../build/bytecode/file.js'
import { runBytecode } from '../support/in-memory.js'
import { assertPrograms, testOf } from '../support/programs.js'
import { needing } from '../support/tools.js'
import { LIMITED, SHAPES } from './shapes.js'

const programOf = (title, source, output) => ({
  ...testOf('large.xx', Buffer.from(''), title),
  source: Buffer.from(source),
  stdout: `${output}\n`,
})
const compile = (contents) => compileToBytecode({ path: 'large.xx', contents })

const large = Object.entries(SHAPES).map(([name, { size, source, output }]) =>
  programOf(`${size} ${name}`, source(size), output(size)),
)
const atLimits = Object.entries(LIMITED).map(([name, { within, source }]) =>
  programOf(`${within} ${name}`, source(within), within),
)

const promised = large.filter(({ title }) => /(sum|else ifs|locals|parameters|in a literal)$/.test(title))

t.test('large programs run on the VM', async (t) => {
  for (const test of [...large, ...atLimits]) {
    const jit = promised.includes(test) ? 'always' : 'off'
    const { stdout, status, leaks } = runBytecode(compile(test.source).output, { jit, maxMemory: 1 << 24 })
    t.strictSame({ stdout, status, leaks }, { stdout: test.stdout, status: 0, leaks: [] }, test.title)
  }
})

t.test('the sizes that the manual names run natively', needing('g++'), (t) => assertPrograms(t, promised, ['native']))

t.test('their bytecode grows in proportion', async (t) => {
  for (const [name, { size, source }] of Object.entries(SHAPES)) {
    const [small, twice] = [size >> 4, size >> 3].map((count) => encodeProgram(compile(source(count)).output).length)
    t.ok(twice < small * 2.4, `${name}: ${small} bytes, then ${twice}`)
  }
})

t.test('past a limit there is one clear error', async (t) => {
  for (const [name, { past, source, refusal }] of Object.entries(LIMITED)) {
    for (const size of past) {
      const messages = compile(source(size)).diagnostics.map(({ message }) => message)
      t.ok(
        messages[0]?.includes(refusal) && (messages.length === 1 || size > 1000),
        `${size} ${name}: ${messages.slice(0, 2)}`,
      )
    }
  }
})
