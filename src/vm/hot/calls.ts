/** Translates calls: of procedures, through tables, and of the host. */
import { calleeOf, NONE, placedArguments, type Instruction } from '../../bytecode/instructions.js'
import type { RegisterType, Signature, Table } from '../../bytecode/program.js'
import { UNWINDING } from '../layout.js'
import { CALLED_SLOT, serve, withContext } from './convention.js'
import {
  at,
  countStep,
  fromExchange,
  loadSteps,
  registerValue,
  saveSteps,
  setRegister,
  storeInExchange,
  valueOf,
  type Translation,
} from './translation.js'
import { text, type Value } from './wasm/writer.js'

/** Up to this many comparisons and a direct call are quicker than an indirect call. */
const MAX_DIRECT_ENTRIES = 4

/** `EXCHANGE` holds this many registers. */
const MAX_KEPT_AT_ONCE = 512

function argumentsOf(translation: Translation, call: Instruction, { parameters }: Signature): Value[] {
  return placedArguments(translation.program, call).map((word, index) => valueOf(translation, parameters[index], word))
}

export function writeCall(translation: Translation, call: Instruction): void {
  const { out, program } = translation
  const { position, operands } = call
  const signature = calleeOf(program, call)
  const values = argumentsOf(translation, call, signature)
  const callee = operands[1]
  countStep(translation, position)
  saveSteps(translation)
  out.write('(store 0 (wrap_i64 a) b)', [translation.next, position])
  if (call.opcode.family === 'callTable') {
    callTable(translation, program.tables[callee], valueOf(translation, 'i32', operands[2]), values)
  } else if (translation.isTranslated(callee)) callDirectly(translation, callee, values)
  else callSlot(translation, signature, translation.slotsFor(callee), values, true)
  if (signature.result) setRegister(translation, call.result)
  loadSteps(translation)
}

function pushArguments({ out, next }: Translation, values: Value[]): void {
  out.value(next)
  for (let index = 0; index < values.length; index++) out.value(values[index])
}

function callDirectly(translation: Translation, procedure: number, values: Value[]): void {
  pushArguments(translation, values)
  translation.out.call(procedure)
}

function callSlot(translation: Translation, signature: Signature, slot: Value, values: Value[], mayBeStub: boolean) {
  const { out } = translation
  if (mayBeStub) out.write(`(store ${CALLED_SLOT} 0 a)`, [slot])
  pushArguments(translation, values)
  out.value(slot)
  out.callIndirect(withContext(signature))
}

function callTable(translation: Translation, table: Table, selector: Value, values: Value[]): void {
  const { out } = translation
  const { entries } = table
  const translated = [...entries.keys()].filter((index) => translation.isTranslated(entries[index]))
  const direct = translated.length <= MAX_DIRECT_ENTRIES ? translated : []
  for (const index of direct) {
    out.write('(eq a b)', [selector, index])
    out.openIf(undefined, table.result)
    callDirectly(translation, entries[index], values)
    out.otherwise()
  }
  const mayBeStub = entries.some((entry) => entry !== NONE && !translation.isTranslated(entry))
  if (!mayBeStub && direct === translated) out.write('(unreachable)')
  else {
    out.write('(rarely (ge_u a b) (unreachable))', [selector, entries.length])
    callSlot(translation, table, text('(add a b)', selector, translation.slotsFor(entries)), values, mayBeStub)
  }
  direct.forEach(() => out.close())
}

/** Follows a call that may wait, as `../waiting.ts` describes. Nothing reads the result that `writeReturn` is given. */
export function writeUnwinding(
  translation: Translation,
  call: Instruction,
  writeReturn: (value?: Value) => void,
): void {
  const { out, procedure } = translation
  const live = translation.facts.liveAt(call.next)
  out.write(`(load ${UNWINDING} 0)`)
  out.openIf(false)
  while (live.length > 0) {
    const some = live.splice(0, MAX_KEPT_AT_ONCE)
    some.forEach((register, place) => {
      storeInExchange(out, place, procedure.registers[register], registerValue(translation, register))
    })
    out.write(`(drop ${serve('keep', 'a')})`, at(call.position, [some.length]))
  }
  out.write(`(drop ${serve('suspend', '$frame')})`, at(call.position))
  writeReturn(procedure.result && { kind: 'bits', type: procedure.result, low: 0, high: 0 })
  out.close()
}

/** A `callForeign`, or one of the `host…` opcodes. */
export function writeHostCall(translation: Translation, instruction: Instruction): void {
  const { out } = translation
  if (instruction.opcode.family !== 'hostWrite' || !translation.stagesOutput) return callHost(translation, instruction)
  const operands = instruction.operands.map((word) => valueOf(translation, 'i32', word))
  out.write('(call stageOutput a (add b c) d)', operands)
  out.openIf(true)
  out.value(0)
  setRegister(translation, instruction.result)
  out.otherwise()
  callHost(translation, instruction)
  out.close()
}

function callHost(translation: Translation, instruction: Instruction): void {
  const { out, program } = translation
  const { position, opcode, operands, result } = instruction
  const isForeign = opcode.result === 'call'
  const signature = isForeign
    ? calleeOf(program, instruction)
    : { parameters: opcode.operands as RegisterType[], result: opcode.result as RegisterType | undefined }
  const values = isForeign
    ? argumentsOf(translation, instruction, signature)
    : operands.map((word) => valueOf(translation, 'i32', word))

  values.forEach((value, place) => storeInExchange(out, place, signature.parameters[place], value))
  saveSteps(translation)
  out.write(`(drop ${serve('host', 'a', 'b')})`, at(position, [opcode.number, isForeign ? operands[1] : 0]))
  loadSteps(translation)
  if (result === NONE) return
  out.value(fromExchange(0, signature.result!))
  setRegister(translation, result)
}
