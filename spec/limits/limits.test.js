import t from 'tap'
import { encodeProgram } from '../../build/bytecode/file.js'
import { LIMITED, SHAPES } from './shapes.js'
import { assertRuns, compile, programOf } from './support.js'

t.test('programs at the limits run on the VM', async (t) => {
  for (const [name, { within, source }] of Object.entries(LIMITED)) {
    assertRuns(t, programOf(`${within} ${name}`, source(within), within), 'off')
  }
})

t.test('the bytecode of large programs grows in proportion', async (t) => {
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
