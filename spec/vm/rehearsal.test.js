// A path of the dispatch loop that the rehearsal misses would cost a program a recompilation when it first took it.
import { readFileSync } from 'node:fs'
import { Session } from 'node:inspector/promises'
import t from 'tap'

const session = new Session()
session.connect()
await session.post('Profiler.enable')
await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true })

const LOOP = new URL('../../build/vm/interpreter/dispatch.js', import.meta.url)
const { createDispatch, createViews } = await import(LOOP)
const { createImage } = await import('../../build/vm/interpreter/image.js')
const { rehearse } = await import('../../build/vm/interpreter/rehearsal.js')
const { createMachine } = await import('../../build/vm/machine.js')
const { assemble, immediate } = await import('./assemble.js')

const machine = createMachine(
  assemble([{ code: [['return.i32', immediate(0)]] }]),
  { streams: {} },
  {},
  { maxMemory: 1 << 16 },
)
const image = createImage(machine, false)
const views = createViews(image, new Int32Array(16), new Int32Array(5))
const outsideScratch = () => machine.bytes.slice().fill(0, image.scratch, image.routines[0].registers)
const before = outsideScratch()
rehearse(image, createDispatch(views), views.state)

const { result } = await session.post('Profiler.takePreciseCoverage')
const { ranges } = result
  .find(({ url }) => url === LOOP.href)
  .functions.find(({ functionName }) => functionName === 'dispatch')
const source = readFileSync(LOOP, 'utf8')
const missed = ranges
  .filter(({ count }) => count === 0)
  .map(({ startOffset, endOffset }) => source.slice(startOffset, endOffset).replace(/\/\*.*?\*\//g, ''))
  // Setting the exit and jumping need no feedback.
  .filter((text) => !/^(exit = \d+ *;|break( run)?;|continue;|[\s{}])*$/.test(text))

t.same(missed, [], 'every path that computes anything is run')
t.ok(Buffer.from(outsideScratch()).equals(before), 'the memory is left as it was')
t.same([...views.state], [0, 0, 0, 0, 0], 'and so are the variables')
