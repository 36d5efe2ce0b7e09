import fc from 'fast-check'
import t from 'tap'
import { free, newBuffer } from '../../build/vm/heap.js'
import { leaksOf } from '../../build/vm/leaks.js'
import { createMachine } from '../../build/vm/machine.js'
import { assemble, immediate } from './assemble.js'

const LIMIT = 1 << 22
const program = assemble([{ code: [['return.i32', immediate(0)]] }])
const machineOf = () => createMachine(program, { streams: {} }, {}, { maxMemory: LIMIT })

function fill(machine, size) {
  const blocks = []
  try {
    for (;;) blocks.push(newBuffer(machine, 0, size))
  } catch (stop) {
    t.equal(stop.reason.fault, 'out of memory')
  }
  return blocks
}

t.test('blocks never overlap, and the leak report counts those that are left', async (t) => {
  const size = fc.oneof(fc.nat(64), fc.nat(1100), fc.nat(20_000))
  const actions = fc.sample(fc.tuple(fc.nat(4), size, fc.nat()), { seed: 2, numRuns: 20_000, unbiased: true })
  const machine = machineOf()
  const live = []
  let overwritten = 0
  actions.forEach(([action, size, choice], round) => {
    if (live.length < 500 && action > 1) {
      const block = newBuffer(machine, 0, size)
      machine.bytes.fill(round & 255, block, block + size)
      live.push({ block, size, mark: round & 255 })
    } else if (live.length > 0) {
      const [{ block, size, mark }] = live.splice(choice % live.length, 1)
      if (machine.bytes.subarray(block, block + size).some((byte) => byte !== mark)) overwritten++
      free(machine, block)
    }
    if (round % 1000 === 999) t.match(leaksOf(machine), [{ type: 'string', count: live.length }])
  })
  t.equal(overwritten, 0)
  for (const { block } of live) free(machine, block)
  t.same(leaksOf(machine), [])
})

t.test('memory that blocks of one size have given back serves any other', async (t) => {
  const machine = machineOf()
  for (const size of [8, 200, 5000, 24, LIMIT - 4096]) {
    const blocks = fill(machine, size)
    const used = (blocks.length * (size + 16)) / LIMIT
    t.ok(used > 0.9 && used <= 1, `blocks of ${size} bytes fill the limit`)
    for (const block of blocks) free(machine, block)
  }
})
