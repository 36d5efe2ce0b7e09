/** Translates calls: of procedures, through tables, and of the host. */
import { calleeOf, NONE, placedArguments, type Instruction } from '../../bytecode/instructions.js'
import type { RegisterType, Signature } from '../../bytecode/program.js'
import { UNWINDING } from '../layout.js'
import { CALLED_SLOT, procedureName, serve, withContext } from './convention.js'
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
  const { position, opcode, operands, result } = call
  const signature = calleeOf(program, call)
  const values = [text('$next'), ...argumentsOf(translation, call, signature)]

  function callDirectly(procedure: number): void {
    for (const value of values) out.value(value)
    out.call(procedureName(procedure))
  }

  function callSlot(slot: Value): void {
    out.write(`(store ${CALLED_SLOT} 0 a)`, [slot])
    for (const value of [...values, slot]) out.value(value)
    out.callIndirect(withContext(signature))
  }

  function callTable(entries: number[], selector: Value): void {
    const translated = [...entries.keys()].filter((index) => translation.isTranslated(entries[index]))
    const direct = translated.length <= MAX_DIRECT_ENTRIES ? translated : []
    for (const index of direct) {
      out.write('(eq a b)', [selector, index])
      out.openIf(undefined, signature.result)
      callDirectly(entries[index])
      out.otherwise()
    }
    out.write('(rarely (ge_u a b) (unreachable))', [selector, entries.length])
    callSlot(text('(add a b)', selector, translation.slotsFor(entries)))
    direct.forEach(() => out.close())
  }

  countStep(translation, position)
  saveSteps(translation)
  out.write('(store 0 (wrap_i64 $next) a)', [position])
  const callee = operands[1]
  if (opcode.family === 'callTable') callTable(program.tables[callee].entries, valueOf(translation, 'i32', operands[2]))
  else if (translation.isTranslated(callee)) callDirectly(callee)
  else callSlot(translation.slotsFor(callee))
  if (signature.result) setRegister(translation, result)
  loadSteps(translation)
}

/** Follows a call that may wait, as `../waiting.ts` describes. Nothing reads the result that `writeReturn` is given. */
export function writeUnwinding(
  translation: Translation,
  call: Instruction,
  writeReturn: (value?: Value) => void,
): void {
  const { out, procedure } = translation
  const live = translation.liveAfter(call)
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
