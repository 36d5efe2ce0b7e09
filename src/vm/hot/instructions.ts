/** Translates the instructions that have a row in `templates.ts`: all but calls and returns. */
import { FRAME_ADDRESS, modeOf, NONE, payloadOf, targetsOf, type Instruction } from '../../bytecode/instructions.js'
import { GLOBALS_START, HEADER, HEADER_SIZE, MAX_SIZE, type BytecodeProgram } from '../../bytecode/program.js'
import { blockSize, MAX_SMALL_BLOCK } from '../layout.js'
import { FEW_BYTES } from '../limits.js'
import { serve } from './convention.js'
import type { Structure } from './structure.js'
import { BYTES_WORKED_ON, templateOf, type Template } from './templates.js'
import { valueOf, type Translation } from './translation.js'
import { text, type Hint, type Value, type Writer } from './wasm/writer.js'

/** Up to this many bytes are copied or cleared by single loads and stores. */
const MAX_UNROLLED_BYTES = 96

/** Gives `a` to `f`, and `p`. */
function operandsOf(translation: Translation, { types }: Template, instruction: Instruction): Value[] {
  const { operands } = instruction
  const values: Value[] = [0, 0, 0, 0, 0, 0, instruction.position]
  for (let index = 0; index < operands.length; index++) {
    const type = types[index]
    const word = operands[index]
    if (type === undefined) values[index] = word
    else if (modeOf(word) !== FRAME_ADDRESS || instruction.opcode.operands[index + 1] !== 'offset') {
      values[index] = valueOf(translation, type, word)
    } else {
      // V8 would not move the addition into the offset, since it might wrap.
      values[index++] = translation.frame
      values[index] = payloadOf(word) + operands[index]
    }
  }
  return values
}

/** An instruction that neither jumps nor calls. */
export function writeOperation(
  translation: Translation,
  instruction: Instruction,
  template = templateOf(instruction.opcode),
): void {
  const { out } = translation
  const operands = operandsOf(translation, template, instruction)
  if (template.kind === 'sized' && applySize(translation, instruction, operands)) return
  out.follow(template.recipe!, operands)
  if (instruction.result !== NONE) out.set(translation.firstRegister + instruction.result)
}

/** Adds to the operands or writes what comes first. Gives whether it has written the whole instruction. */
function applySize(translation: Translation, instruction: Instruction, operands: Value[]): boolean {
  const { out, program, isTimed } = translation
  const { family } = instruction.opcode
  if (family === 'copy' && writeShortCopy(out, operands)) return true
  if (family === 'clear' && writeShortClear(out, operands)) return true
  if (family === 'equalBytes' && writeShortComparison(translation, operands)) {
    out.set(translation.firstRegister + instruction.result)
    return true
  }
  if (family === 'newBox') {
    operands[1] = Math.min(blockSize(program.heapTypes[instruction.operands[0]].size), MAX_SIZE)
  } else if (family === 'newBuffer') {
    const { size } = program.heapTypes[instruction.operands[0]]
    operands[2] = size
    operands[3] = Math.floor((MAX_SMALL_BLOCK - HEADER_SIZE) / Math.max(size, 1))
  } else if (isTimed) {
    out.write(`(rarely (gt_u ${BYTES_WORKED_ON[family]} ${FEW_BYTES}) (drop ${serve('checkTime')}))`, operands)
  }
  return false
}

/** Leaves on the stack whether a jump that compares two values is taken. */
export function writeTest(translation: Translation, jump: Instruction): void {
  const template = templateOf(jump.opcode)
  translation.out.follow(template.tests[0], operandsOf(translation, template, jump))
}

/** `hint` is what the surrounding code suggests about it. */
export function writeJump(translation: Translation, jump: Instruction, structure: Structure, hint: Hint): void {
  const { out } = translation
  const template = templateOf(jump.opcode)
  const { tests, recipe, usuallyTaken = hint } = template
  const operands = operandsOf(translation, template, jump)
  if (template.kind === 'switch') return structure.jumpByTable(targetsOf(jump), () => out.write('(sub a b)', operands))
  const target = jump.operands[jump.opcode.targetIndex]
  if (tests.length === 1 && !recipe) {
    out.follow(tests[0], operands)
    return structure.jumpIf(target, usuallyTaken)
  }
  for (let index = 0; index < tests.length; index++) {
    out.follow(tests[index], operands)
    out.openIf(usuallyTaken)
  }
  if (recipe) out.follow(recipe, operands)
  structure.jump(target)
  for (let index = 0; index < tests.length; index++) out.close()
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

/** The length of the string literal at this address, if there is one. Nothing may change a literal. */
function lengthOfLiteral({ data, globalsSize }: BytecodeProgram, address: Value): number | undefined {
  const at = typeof address === 'number' ? address - GLOBALS_START - globalsSize + HEADER.length : -1
  if (at < 0 || at + 4 > data.length) return undefined
  return (data[at] | (data[at + 1] << 8) | (data[at + 2] << 16) | (data[at + 3] << 24)) >>> 0
}

/**
 * Compares a string with a short literal, with no call and no branch. It may read past the end of a shorter string,
 * which the 16 bytes that follow the heap allow.
 */
function writeShortComparison({ out, program }: Translation, [first, second]: Value[]): boolean {
  const length = lengthOfLiteral(program, second) ?? lengthOfLiteral(program, first)
  if (length === undefined || length > 16) return false
  out.write(`(eq (load ${HEADER.length} a) (load ${HEADER.length} b))`, [first, second])
  // Two pieces of one width cover any length, if they may overlap.
  const piece = WIDTHS.find(({ width }) => width <= length)
  for (const offset of piece ? new Set([0, length - piece.width]) : []) {
    const equal = piece!.width === 8 ? 'i64.eq' : 'eq'
    out.write(`(${equal} (${piece!.load} c a) (${piece!.load} c b)) (and)`, [first, second, offset])
  }
  return true
}
