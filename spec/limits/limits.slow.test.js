import t from 'tap'
import { encodeProgram } from '../../build/bytecode/file.js'
import { check } from '../../build/compiler/pipeline.js'
import { assertPrograms } from '../support/programs.js'
import { needing } from '../support/tools.js'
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

t.test('so there is for tokens, and for instances where expansion has no limit', async (t) => {
  const messagesOf = (contents) =>
    check({ path: 'large.xx', contents }, { maxExpansion: Infinity }).diagnostics.map(({ message }) => message)
  t.match(messagesOf(';'.repeat(4_000_001)), { length: 1, 0: 'the limit is 4,000,000 tokens' })
  const names = Array.from({ length: 100_001 }, (_, index) => `using T${index} := Tag<${index}>\n`)
  t.match(messagesOf(`class Tag<int N> {}\n${names.join('')}`), { length: 1, 0: 'the limit of 100000 instances' })
})

const deep = programOf(
  '100,000 nested calls with frames of 1 KiB',
  `int down(int depth) {
       int[256] cells
       cells[depth % 256] := 1
       return depth = 1 ? 1 : down(depth - 1) + cells[depth * 257 % 256]
   }
   print(down(100_000))`,
  100_000,
)
t.test('deep calls on the VM', (t) => assertPrograms(t, [deep], ['interpreter', 'jit']))
t.test('deep calls natively', needing('g++'), (t) => assertPrograms(t, [deep], ['native']))
