// Makes bytecode in which each use of memory is first put to `heap.js`, by a call of the host. The VM runs it like any
// other program, so the checked heap costs `xxvm run` nothing.
import { generateBytecode } from '../../../build/compiler/backends/bytecode/index.js'
import { offsetOf, sizeOf } from '../../../build/compiler/backends/bytecode/sizes.js'
import { forEachAddress, layoutOf, replaceAddresses } from '../../../build/compiler/ir/traverse.js'

const SITE = { path: 'checked heap', line: 1, procedure: 'checked heap', library: true }

const int = (value) => ({ kind: 'constant', type: 'i32', value })
const ONE = int(1)
const registerOf = (procedure, type) => ({ kind: 'register', id: procedure.registerCount++, type })

const foreigns = new Map()

/** A call of the check of that name in `heap.js`. To the VM a pointer is an `int`. */
function ask(name, operands, site, target) {
  if (!foreigns.has(name)) {
    const parameters = operands.map((_, index) => ({ name: `p${index}`, type: 'int' }))
    foreigns.set(name, { name, parameters, result: target && 'int', site: SITE })
  }
  return { op: 'callForeign', foreign: foreigns.get(name), arguments: operands, site, target }
}

/** Stands in for `free`. It hands the block to the quarantine, and frees those that have waited there long enough. */
function quarantineProcedure() {
  const procedure = { name: 'quarantine', site: SITE, slots: [], registerCount: 0 }
  const [block, oldest, isDone] = ['ptr', 'ptr', 'i32'].map((type) => registerOf(procedure, type))
  const [entry, test, round, exit] = (procedure.blocks = [{}, {}, {}, {}])
  const write = (into, instructions, terminator) => {
    into.instructions = instructions.map((instruction) => ({ ...instruction, site: SITE }))
    into.terminator = { ...terminator, site: SITE }
  }
  const comparison = { op: 'compare', target: isDone, operator: 'equal', left: oldest, right: int(0) }
  write(entry, [ask('freed', [block])], { op: 'jump', to: test })
  write(test, [ask('takeOldest', [], SITE, oldest), comparison], {
    op: 'branch',
    condition: isDone,
    ifTrue: exit,
    ifFalse: round,
  })
  write(round, [{ op: 'free', block: oldest }], { op: 'jump', to: test })
  write(exit, [], { op: 'return' })
  return { ...procedure, parameters: [block] }
}

const QUARANTINE = quarantineProcedure()

/** The bytes that a primitive touches, beyond the lengths of its buffers: a check, then the arguments that it takes. */
const RANGES = {
  compareBytes: [
    ['readBytes', 0, 1, 4],
    ['readBytes', 2, 3, 4],
  ],
  findByte: [['readBetween', 0, 1, 2]],
  copyOtherCase: [
    ['writeFirst', 0, 2],
    ['readFirst', 1, 2],
  ],
  formatInteger: [['writeByte', 0, 1]],
  hostWrite: [['readBytes', 1, 2, 3]],
  hostRead: [['writeBytes', 1, 2, 3]],
}

/** The checks that go before an instruction or a terminator. */
function checksBefore(node) {
  const { site } = node
  const access = (name, address, count = ONE) => {
    const { root, path } = address
    if (root.kind !== 'pointee') return []
    return [ask(name, [root.pointer, int(offsetOf(root.layout, path)), count, int(sizeOf(layoutOf(address)))], site)]
  }
  const header = (block, mayBeNull) => [ask(mayBeNull ? 'headerUnlessNull' : 'header', [block], site)]
  const headersAmong = (operands) => operands.flatMap((operand) => (operand.type === 'ptr' ? header(operand) : []))
  switch (node.op) {
    case 'load':
      return access('read', node.address)
    case 'store':
    case 'clearMemory':
      return access('write', node.address, node.count)
    case 'copyMemory':
      return [...access('read', node.from, node.count), ...access('write', node.to, node.count)]
    case 'element':
      return node.limit === 'length' ? header(node.base) : []
    case 'checkPointer':
      return node.alive ? header(node.pointer, true) : []
    case 'writeHeader':
      return node.field === 'length' ? [ask('setLength', [node.block, node.value], site)] : header(node.block)
    case 'release':
      if (node.counter === 'owners') return [ask('releaseOwner', [node.block, int(Number(node.skip === 'null'))], site)]
      return header(node.block, node.skip === 'null')
    case 'unique':
      return [...header(node.block), ...(node.writeBack ? access('write', node.writeBack) : [])]
    case 'retain':
    case 'readHeader':
    case 'share':
    case 'pin':
    case 'unpin':
      return header(node.block, node.skip === 'null')
    case 'fail':
      return header(node.details)
    case 'primitive':
      if (node.name === 'slideBuffer') return header(node.arguments[0])
      return [
        ...headersAmong(node.arguments),
        ...(RANGES[node.name] ?? []).map(([name, ...places]) =>
          ask(
            name,
            places.map((place) => node.arguments[place]),
            site,
          ),
        ),
      ]
    default:
      return []
  }
}

/** The instructions that stand for one that makes or frees a block. `heapTypes` gains each type that is allocated. */
function tracked(instruction, heapTypes) {
  const { op, site, target, heapType } = instruction
  if (op === 'free') return [{ op: 'call', callee: QUARANTINE, arguments: [instruction.block], site }]
  if (instruction.name === 'slideBuffer')
    return [ask('sliding', [instruction.arguments[0]], site), instruction, ask('slid', [target], site)]
  if (op !== 'allocate') return [instruction]
  if (!heapTypes.has(heapType)) heapTypes.set(heapType, heapTypes.size)
  return [instruction, ask('allocated', [target, int(heapTypes.get(heapType))], site)]
}

/**
 * A stack is used again at once, which would hide a pointer to a frame that has returned. So the slots whose address is
 * taken move to a block of the heap. Gives the instructions that make it and free it, and `move`, which redirects one.
 */
function frameOf(procedure) {
  const places = new Map()
  for (const { instructions } of procedure.blocks) {
    for (const { op, address } of instructions) {
      if (op === 'addressOf' && address.root.kind === 'slot' && !places.has(address.root))
        places.set(address.root, places.size)
    }
  }
  if (places.size === 0) return { open: [], close: [], move: (instruction) => instruction }

  const { site, name } = procedure
  const layout = { kind: 'struct', name, fields: [...places.keys()] }
  const pointer = registerOf(procedure, 'ptr')
  const root = { kind: 'pointee', pointer, layout }
  const moved = (address) =>
    places.has(address.root) ? { root, path: [places.get(address.root), ...address.path] } : address
  return {
    open: [{ op: 'allocate', target: pointer, heapType: { kind: 'box', isFrame: true, name, layout }, site }],
    close: [{ op: 'free', block: pointer, site }],
    move(instruction) {
      let result = instruction
      forEachAddress(instruction, (address) => places.has(address.root) && (result = { ...instruction }))
      if (result !== instruction) replaceAddresses(result, moved)
      return result
    },
  }
}

function instrument(procedure, heapTypes) {
  const frame = frameOf(procedure)
  procedure.blocks.forEach((block, index) => {
    const written = []
    const add = (instruction) => written.push(...tracked(instruction, heapTypes))
    if (index === 0) frame.open.forEach(add)
    for (const instruction of block.instructions) {
      written.push(...checksBefore(instruction))
      add(frame.move(instruction))
    }
    written.push(...checksBefore(block.terminator))
    if (block.terminator.op === 'return') frame.close.forEach(add)
    block.instructions = written
  })
}

/** Bytecode that `runBytecode` runs on the checked heap. The module is left as it was. */
export function checkedBytecode(module) {
  const counts = module.procedures.map(({ registerCount }) => registerCount)
  const blocks = module.procedures.flatMap((procedure) => procedure.blocks)
  const originals = blocks.map(({ instructions }) => instructions)
  const heapTypes = new Map()
  try {
    for (const procedure of module.procedures) instrument(procedure, heapTypes)
    const program = generateBytecode(module)
    const checkedTypes = [...heapTypes.keys()].map((type) => ({ ...type, size: sizeOf(type.layout) }))
    return { ...program, checkedTypes }
  } finally {
    module.procedures.forEach((procedure, index) => (procedure.registerCount = counts[index]))
    blocks.forEach((block, index) => (block.instructions = originals[index]))
  }
}
