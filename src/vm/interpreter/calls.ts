/**
 * Links calls and returns. A call's map is applied here, once, so the running code only copies cells. A call is:
 *
 * - the op, the entry or table, the selector, and the place of the return record;
 * - for each argument, the cell to write and the cell to read. The first is complemented for a double, and is counted
 *   from the callee's registers in a call through a table;
 * - the return record: the word for the result, the place to go on from, and up to that place the words to save.
 */
import { mayCallBack } from '../../bytecode/host-types.js'
import { calleeOf, NONE, placedArguments, type Instruction } from '../../bytecode/instructions.js'
import type { RegisterType } from '../../bytecode/program.js'
import { EXCHANGE } from '../layout.js'
import type { Assembler } from './assembler.js'
import { CELL } from './cells.js'
import { Op, Stack } from './dispatch.js'
import { append, indexOf, RETURNS } from './image.js'
import type { Step } from './steps.js'
import { liveBefore } from '../liveness.js'

const isWide = (type: RegisterType) => type === 'i64' || type === 'f64'

const allRegisters = (out: Assembler) => [out.register(0) >> 2, (out.frameCell >> 2) + 2]

/** The words that the current call must keep, or nothing if they are too many to list. */
function wordsToSave(out: Assembler, { result, index }: Step): number[] | undefined {
  const live = out.liveness && liveBefore(out.liveness, index + 1, Stack.maxSaved)
  if (!live) return undefined
  const words = out.fixedFrame === undefined ? [out.frameCell >> 2] : []
  for (const register of live) {
    if (register === result) continue
    words.push(out.register(register) >> 2)
    if (isWide(out.procedure.registers[register])) words.push((out.register(register) >> 2) + 1)
  }
  return words.length <= Stack.maxSaved ? words : undefined
}

/** Where the callee may be this very procedure, an argument must not be overwritten before it is read. */
function protectArguments(out: Assembler, types: RegisterType[], cells: number[]): void {
  cells.forEach((cell, parameter) => {
    const source = (cell - out.register(0)) / CELL
    if (
      source < 0 ||
      source >= Math.min(cells.length, out.procedure.parameters.length) ||
      source === parameter ||
      cells[source] === cell
    )
      return
    if (source < parameter) out.emitMove(types[parameter], (cells[parameter] = out.scratch()), cell)
  })
}

export function linkCall(out: Assembler, call: Step): void {
  const { image } = out
  const { program } = image.machine
  const { graph } = out
  const direct = call.opcode.family === 'call'
  const callee = call.operands[1]
  const { parameters, result: resultType } = calleeOf(program, call)
  const node = direct ? callee : program.procedures.length + callee
  const recursive = graph.components[node] === graph.components[out.number]
  const saved = recursive ? wordsToSave(out, call) : []

  const cells = placedArguments(program, call).map((value) => out.cell(value))
  if (direct ? callee === out.number : recursive) protectArguments(out, parameters, cells)
  const base = direct ? image.routines[callee].registers : 0
  const copies: number[] = []
  parameters.forEach((type, parameter) => {
    const [to, from] = [base + CELL * parameter, cells[parameter]]
    if (direct && to === from) return
    if (type === 'f64') copies.push(~(to >> 3), from >> 3)
    else copies.push(to >> 2, from >> 2)
    if (type === 'i64') copies.push((to >> 2) + 1, (from >> 2) + 1)
  })

  const head = direct ? [Op.call, image.routines[callee].entry] : [Op.callTable, image.tables[callee]]
  const selector = direct ? 0 : out.word(call.operands[2])
  const block = allRegisters(out)
  const result = call.result === NONE || !saved ? out.scratch() : out.register(call.result)
  if (!saved) out.emit(Op.saveAll, ...block)
  const record = image.length + 4 + copies.length
  const at = out.emit(...head, selector, record)
  if (direct) image.routines[callee].references.push(at + 1)
  append(image, copies)
  out.emit(result >> 2, record + 2 + (saved?.length ?? 0), ...(saved ?? []))
  if (saved) return
  out.emit(Op.restoreAll, ...block)
  if (call.result !== NONE) out.emitMove(resultType!, out.register(call.result), result)
}

export function linkForeignCall(out: Assembler, call: Instruction): void {
  const { program } = out.image.machine
  const { parameters, result } = calleeOf(program, call)
  placedArguments(program, call).forEach((value, parameter) => {
    out.emitMove(parameters[parameter], EXCHANGE + CELL * parameter, out.cell(value))
  })
  const reentrant = mayCallBack(program, call.operands[1])
  if (reentrant) out.emit(Op.saveAll, ...allRegisters(out))
  out.emit(Op.foreign, call.operands[1])
  if (reentrant) out.emit(Op.restoreAll, ...allRegisters(out))
  if (call.result !== NONE) out.emitMove(result!, out.register(call.result), EXCHANGE)
}

export function linkReturn(out: Assembler, { operands }: Instruction): void {
  const { result } = out.procedure
  const value = result ? indexOf(result, out.cell(operands[0])) : out.frameCell >> 2
  if (out.image.observed) out.emit(Op.observeEnd, Op.observed)
  if (out.fixedFrame === undefined) out.emit(Op.popFrame, out.frameCell >> 2)
  out.emit(RETURNS[result ?? 'i32'], value)
}
