// Misuses memory in the ways that a miscompiled program might, and requires that the checked heap names each.
import t from 'tap'
import { compileToIr } from '../../build/compiler/pipeline.js'
import { checkedBytecode } from '../support/checked-heap/instrument.js'
import { runBytecode } from '../support/in-memory.js'

const run = (module) => runBytecode(checkedBytecode(module), { jit: 'off', maxMemory: 4 << 20 })

const int = (value) => ({ kind: 'constant', type: 'i32', value })
const BYTE = { kind: 'scalar', storage: 'u8' }
const site = { path: 'test.xx', line: 7, procedure: 'test', library: false }
const [block, other] = [0, 1].map((id) => ({ kind: 'register', id, type: 'ptr' }))
const number = { kind: 'register', id: 2, type: 'i32' }

const byteAt = (pointer, index) => ({
  root: { kind: 'pointee', pointer, layout: { kind: 'array', element: BYTE, count: 100 } },
  path: [index],
})

function procedureOf(name, instructions, value, slots = []) {
  const body = {
    instructions: instructions.map((each) => ({ ...each, site })),
    terminator: { op: 'return', value, site },
  }
  return { name, site, parameters: [], result: value?.type, slots, blocks: [body], registerCount: 3 }
}

const bytesType = { kind: 'buffer', name: 'string', layout: BYTE }
const newText = (target) => ({ op: 'allocate', target, heapType: bytesType, capacity: int(5) })
const newBox = { op: 'allocate', target: block, heapType: { kind: 'box', name: 'Node', layout: BYTE } }
const free = { op: 'free', block }
const slot = { kind: 'slot', layout: BYTE }
const escaping = procedureOf(
  'escaping',
  [{ op: 'addressOf', target: block, address: { root: slot, path: [] } }],
  block,
  [slot],
)
const end = { ...procedureOf('end', []), parameters: [block] }
const release = { op: 'release', block, counter: 'owners', end }
const read = (index) => ({ op: 'load', target: number, address: byteAt(block, index) })
const literal = { kind: 'static', type: 'ptr', element: BYTE, values: Buffer.from('text') }

const MISUSES = {
  'reads a freed string': [newText(block), free, newText(other), read(0)],
  'writes a freed string': [newText(block), free, { op: 'clearMemory', address: byteAt(block, 0) }],
  'uses the header of a freed string': [
    newText(block),
    free,
    { op: 'primitive', name: 'hashBytes', arguments: [block] },
  ],
  'uses the header of a freed Node': [newBox, free, { op: 'retain', block, counter: 'owners' }],
  'releases a freed Node': [newBox, free, release],
  'releases a Node that has ended': [newBox, release, release],
  'frees a freed Node': [newBox, free, free],
  'frees memory that is no block': [{ op: 'free', block: literal }],
  'reads outside a string': [newText(block), read(4), read(5)],
  'overfills a string': [newText(block), { op: 'writeHeader', block, field: 'length', value: int(6) }],
  'writes a constant': [{ op: 'store', address: byteAt(literal, 0), value: int(1) }],
  'reads the frame of escaping, which has returned': [
    { op: 'call', target: block, callee: escaping, arguments: [] },
    read(0),
  ],
}

function moduleOf(instructions) {
  const entry = procedureOf('test', instructions, int(0))
  return {
    entry,
    procedures: [entry, escaping, end],
    globals: [],
    bytesType,
    foreigns: [],
    exports: [],
    trailSites: [],
  }
}

for (const [details, instructions] of Object.entries(MISUSES)) {
  t.match(
    run(moduleOf(instructions)),
    { status: 70, stderr: `test.xx:7: runtime error: memory fault: ${details}\n` },
    details,
  )
}

t.same(run(moduleOf([newText(other), newBox, free])).leaks, [{ type: 'string', count: 1 }], 'it reports leaks')

t.test('the quarantine gives memory back', async (t) => {
  const contents = 'int total\nfor i : 1 .. 200 { total += int[](size: 25_000 + i).size() }\nprint(total)'
  const { output } = compileToIr({ path: 'test.xx', contents }, 'vm', { optimize: false })
  t.same(run(output), { stdout: '5020100\n', stderr: '', status: 0, leaks: [] })
})
