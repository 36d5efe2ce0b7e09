// Knows which block each byte of the heap belongs to, and stops a program from `instrument.js` at its first misuse of
// one. A freed block waits in a quarantine before its memory is used again, so that a stale pointer finds it freed.
import { GLOBALS_START, HEADER, HEADER_SIZE } from '../../../build/bytecode/program.js'
import { Stop } from '../../../build/vm/stop.js'

export const MEMORY_FAULT = 'memory fault'

const QUARANTINE_BYTES = 1 << 20

/** Fills new and freed blocks. As a pointer or a length it is negative, so it cannot pass for one. */
const POISON = 0xa5

/** Blocks start at multiples of 8, so one entry for each 8 bytes tells them apart. */
const cellOf = (address) => address >> 3

/** The VM reports it as it does any run-time error, with the line and the calls. */
function stop(details) {
  throw new Stop({ kind: 'fault', fault: MEMORY_FAULT, details })
}

function grown(cells, length) {
  const larger = new Int32Array(length)
  larger.set(cells)
  return larger
}

/** Gives the `foreigns` for an instance of the program, which `instanceOf()` must then give, and its `leaks()`. */
export function createCheckedHeap({ checkedTypes, globalsSize, data }, instanceOf) {
  const staticStart = GLOBALS_START + globalsSize
  const isStatic = (start, end) => start >= staticStart && end <= staticStart + data.length

  // For each cell of a block, header included: the block's pointer, negated once it is freed.
  let blocks = new Int32Array(0)
  // At the two cells of a block's header: the size of its payload, and its type.
  let facts = blocks
  const sizeOf = (block) => facts[cellOf(block) - 1]
  const typeOf = (block) => checkedTypes[facts[cellOf(block) - 2]]
  const mark = (block, value) => blocks.fill(value, cellOf(block - HEADER_SIZE), cellOf(block + sizeOf(block) + 7))
  const poison = (block) => instanceOf().bytes.fill(POISON, block, block + sizeOf(block))
  const headerWord = (block, offset) => instanceOf().view.getInt32(block + offset, true)

  const live = checkedTypes.map(() => 0)
  const quarantine = { blocks: [], next: 0, bytes: 0 }

  // For each buffer whose start has moved, its block.
  const slidBlocks = new Map()
  let sliding = 0

  function refuse(action, address, otherwise) {
    const block = blocks[cellOf(address)] ?? 0
    if (block === 0) stop(`${action} memory that is no block`)
    if (block > 0) stop(`${action} ${otherwise} ${typeOf(block).isFrame ? 'the frame of' : 'a'} ${typeOf(block).name}`)
    const { isFrame, name } = typeOf(-block) ?? { name: 'block' }
    stop(isFrame ? `${action} the frame of ${name}, which has returned` : `${action} a freed ${name}`)
  }

  function access(writes, start, size) {
    if (size === 0) return
    const end = start + size
    const block = blocks[cellOf(start)]
    if (size < 0) stop('uses a negative number of bytes')
    if (block > 0 && start >= block && end <= block + sizeOf(block)) return
    if (start >= GLOBALS_START && end <= staticStart) return
    if (!isStatic(start, end)) refuse(writes ? 'writes' : 'reads', start, 'outside')
    if (writes) stop('writes a constant')
  }

  /** Whether the block is on the heap. If not, it is a constant. */
  function header(block, action = 'uses the header of') {
    if (slidBlocks.has(block)) return true
    // An empty block has no payload, so it is found by its header.
    if (block > 0 && blocks[cellOf(block) - 1] === block && !typeOf(block).isFrame) return true
    if (!isStatic(block - HEADER_SIZE, block)) refuse(action, block - 8, 'a part of')
    return false
  }

  const foreigns = {
    read: (pointer, offset, count, size) => access(false, pointer + offset, count * size),
    write: (pointer, offset, count, size) => access(true, pointer + offset, count * size),
    readBytes: (buffer, from, count) => access(false, buffer + from, count),
    readBetween: (buffer, from, to) => access(false, buffer + from, Math.max(to - from, 0)),
    writeBytes: (buffer, from, count) => access(true, buffer + from, count),
    readFirst: (buffer, count) => access(false, buffer, count),
    writeFirst: (buffer, count) => access(true, buffer, count),
    writeByte: (buffer, at) => access(true, buffer + at, 1),
    header: (block) => header(block),
    headerUnlessNull: (block) => block === 0 || header(block),

    setLength(buffer, length) {
      if (!header(buffer)) return length === headerWord(buffer, HEADER.length) || stop('resizes a constant')
      const block = slidBlocks.get(buffer) ?? buffer
      if (length < 0 || buffer + length * typeOf(block).size > block + sizeOf(block))
        stop(`overfills a ${typeOf(block).name}`)
    },

    sliding(buffer) {
      sliding = slidBlocks.get(buffer) ?? buffer
      slidBlocks.delete(buffer)
    },

    slid(buffer) {
      if (buffer !== sliding) slidBlocks.set(buffer, sliding)
    },

    // An observer keeps the memory of a box that has ended, so one release too many need not touch freed memory.
    releaseOwner(block, mayBeNull) {
      if ((mayBeNull && block === 0) || !header(block, 'releases')) return
      const { kind, name } = typeOf(slidBlocks.get(block) ?? block)
      if (kind === 'box' && headerWord(block, HEADER.owners) <= 0) stop(`releases a ${name} that has ended`)
    },

    allocated(block, typeNumber) {
      const { kind, size: each } = checkedTypes[typeNumber]
      const size = kind === 'box' ? each : each * headerWord(block, HEADER.capacity)
      if (cellOf(block + size) >= blocks.length) {
        const length = cellOf(block + size) + (1 << 12) + (blocks.length >> 1)
        blocks = grown(blocks, length)
        facts = grown(facts, length)
      }
      facts[cellOf(block) - 1] = size
      facts[cellOf(block) - 2] = typeNumber
      mark(block, block)
      poison(block)
      live[typeNumber]++
    },

    freed(pointer) {
      const block = slidBlocks.get(pointer) ?? pointer
      slidBlocks.delete(pointer)
      if (!(block > 0 && blocks[cellOf(block) - 1] === block)) refuse('frees', block - 8, 'a part of')
      mark(block, -block)
      poison(block)
      live[facts[cellOf(block) - 2]]--
      quarantine.blocks.push(block)
      quarantine.bytes += HEADER_SIZE + sizeOf(block)
    },

    takeOldest() {
      if (quarantine.bytes <= QUARANTINE_BYTES) return 0
      const block = quarantine.blocks[quarantine.next++]
      quarantine.bytes -= HEADER_SIZE + sizeOf(block)
      if (quarantine.next > quarantine.blocks.length / 2) {
        quarantine.blocks.splice(0, quarantine.next)
        quarantine.next = 0
      }
      return block
    },
  }

  const leaks = () =>
    checkedTypes.flatMap(({ name }, index) => (live[index] > 0 ? [{ type: name, count: live[index] }] : []))
  return { foreigns, leaks }
}
