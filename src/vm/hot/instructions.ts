/** Translates one instruction. Most are a row of `templates.ts`. */
import { FRAME_ADDRESS, modeOf, NONE, payloadOf, targetsOf, type Instruction } from '../../bytecode/instructions.js'
import { isValueKind } from '../../bytecode/opcodes.js'
import { HEADER, HEADER_SIZE, MAX_SIZE } from '../../bytecode/program.js'
import { blockSize, MAX_SMALL_BLOCK } from '../layout.js'
import { FEW_BYTES } from '../limits.js'
import { writeCall, writeHostCall } from './calls.js'
import { serve } from './convention.js'
import type { Structure } from './structure.js'
import { conditionOf, operationOf } from './templates.js'
import { at, setRegister, valueOf, type Translation } from './translation.js'
import { text, type Hint, type Value, type Writer } from './wasm/writer.js'

/** Up to this many bytes are copied or cleared by single loads and stores. */
const MAX_UNROLLED_BYTES = 96

/** For the opcodes whose one step can take long. */
const BYTES_WORKED_ON: Record<string, string> = {
  copy: '(mul e f)',
  clear: '(mul c d)',
  compareBytes: 'e',
  findByte: '(sub c b)',
  findBytes: `(load ${HEADER.length} a)`,
  findNonAscii: `(load ${HEADER.length} a)`,
  copyOtherCase: 'c',
  equalBytes: `(load ${HEADER.length} a)`,
  hashBytes: `(load ${HEADER.length} a)`,
}

function operandsOf(translation: Translation, { opcode, operands, position }: Instruction): Value[] {
  const values: Value[] = []
  for (let index = 0; index < operands.length; index++) {
    const kind = opcode.operands[index]
    const word = operands[index]
    if (!isValueKind(kind)) values.push(word)
    else if (modeOf(word) !== FRAME_ADDRESS || opcode.operands[index + 1] !== 'offset') {
      values.push(valueOf(translation, kind, word))
    } else {
      // V8 does not move an addition into the offset, since it might wrap.
      values.push(text('$frame'), payloadOf(word) + operands[++index])
    }
  }
  return at(position, values)
}

/** Writes all but a return. `hint` is what the surrounding code suggests about a jump. */
export function writeInstruction(
  translation: Translation,
  instruction: Instruction,
  structure: Structure,
  hint: Hint,
): void {
  const { out } = translation
  const { family, targetIndex } = instruction.opcode
  if (family === 'call' || family === 'callTable') return writeCall(translation, instruction)
  if (family === 'callForeign' || family.startsWith('host')) return writeHostCall(translation, instruction)
  if (targetIndex < 0) return writeOperation(translation, instruction)
  const operands = operandsOf(translation, instruction)
  if (family === 'switch') structure.jumpByTable(targetsOf(instruction), () => out.write('(sub a b)', operands))
  else writeJump(out, instruction, operands, structure, hint)
}

/** Leaves on the stack whether a jump that compares two values is taken. */
export function writeTest(translation: Translation, jump: Instruction): void {
  translation.out.write(conditionOf(jump.opcode).tests[0], operandsOf(translation, jump))
}

/** An instruction that neither jumps nor calls. */
export function writeOperation(translation: Translation, instruction: Instruction): void {
  const { out, program } = translation
  const { opcode, result } = instruction
  const { family } = opcode
  const operands = operandsOf(translation, instruction)
  if (family === 'copy' && writeShortCopy(out, operands)) return
  if (family === 'clear' && writeShortClear(out, operands)) return
  if (family === 'newBox' || family === 'newBuffer') {
    const { size } = program.heapTypes[instruction.operands[0]]
    if (family === 'newBox') operands[1] = Math.min(blockSize(size), MAX_SIZE)
    else operands.splice(2, 2, size, Math.floor((MAX_SMALL_BLOCK - HEADER_SIZE) / Math.max(size, 1)))
  }
  if (translation.isTimed && family in BYTES_WORKED_ON) {
    out.write(`(rarely (gt_u ${BYTES_WORKED_ON[family]} ${FEW_BYTES}) (drop ${serve('checkTime')}))`, operands)
  }
  out.write(operationOf(opcode), operands)
  if (result !== NONE) setRegister(translation, result)
}

function writeJump(out: Writer, jump: Instruction, operands: Value[], structure: Structure, hint: Hint): void {
  const { tests, effect, usuallyTaken = hint } = conditionOf(jump.opcode)
  const target = jump.operands[jump.opcode.targetIndex]
  if (tests.length === 1 && !effect) {
    out.write(tests[0], operands)
    return structure.jumpIf(target, usuallyTaken)
  }
  for (const test of tests) {
    out.write(test, operands)
    out.openIf(usuallyTaken)
  }
  if (effect) out.write(effect, operands)
  structure.jump(target)
  tests.forEach(() => out.close())
}

interface Piece {
  offset: number
  load: string
  store: string
  zero: string
}

const WIDTHS = [
  { width: 8, load: 'i64.load', store: 'i64.store', zero: '0L' },
  { width: 4, load: 'load', store: 'store', zero: '0' },
  { width: 2, load: 'load16_u', store: 'store16', zero: '0' },
  { width: 1, load: 'load8_u', store: 'store8', zero: '0' },
]

/** Gives nothing unless the bytes are few, and their number is known. */
function piecesOf(count: Value, size: Value): Piece[] | undefined {
  if (typeof count !== 'number' || count < 0) return undefined
  const total = count * (size as number)
  if (total > MAX_UNROLLED_BYTES) return undefined
  const pieces: Piece[] = []
  let offset = 0
  for (const kind of WIDTHS) for (; offset + kind.width <= total; offset += kind.width) pieces.push({ ...kind, offset })
  return pieces
}

function writeShortCopy(out: Writer, [to, toOffset, from, fromOffset, count, size]: Value[]): boolean {
  const pieces = piecesOf(count, size)
  if (!pieces) return false
  // Each piece waits on the stack while the later ones are copied, so that all is read before anything is written.
  const copy = pieces.reduceRight((later, { offset, load, store }) => {
    const offsets = [(toOffset as number) + offset, (fromOffset as number) + offset]
    return text(`(${store} a c (${load} b d) e)`, ...offsets, to, from, later)
  }, text(''))
  out.value(copy)
  return true
}

function writeShortClear(out: Writer, [address, start, count, size]: Value[]): boolean {
  const pieces = piecesOf(count, size)
  for (const { offset, store, zero } of pieces ?? []) {
    out.write(`(${store} a b ${zero})`, [(start as number) + offset, address])
  }
  return pieces !== undefined
}
