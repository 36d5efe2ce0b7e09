/**
 * Joins functions into modules, and modules into a program. A module calls its own functions directly and imports those
 * of earlier ones. A procedure that has no code yet is called through a slot of the one table, which holds a stub until
 * it gets some.
 */
import { NONE } from '../../bytecode/instructions.js'
import type { Signature } from '../../bytecode/program.js'
import type { Machine } from '../machine.js'
import { isShared } from '../memory.js'
import { withContext } from './convention.js'
import { writeGate, writeStub } from './crossings.js'
import { isQuickHelper, JAVASCRIPT, writeHelper } from './helpers.js'
import { describeSignature, encodeModule, IMPORT_SOURCE } from './wasm/module.js'
import type { FunctionName, Writer } from './wasm/writer.js'

export type Code = (...values: number[]) => number

const JAVASCRIPT_SIGNATURE: Signature = { parameters: ['i32', 'i32', 'i32', 'i32', 'i32', 'i32'], result: 'i32' }

export class Linker {
  /** The procedure of each slot, or NONE for a hole. */
  readonly slots: number[] = []
  private readonly firstSlots = new Map<number[] | number, number>()
  /** The slots that hold nothing yet, or a stub. */
  private unsettled: number[] = []
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 })
  /** All that a module can import: the memory, the table, the count of steps, and each function so far by its name. */
  private readonly provided: Record<FunctionName, unknown>

  constructor(
    private readonly machine: Machine,
    steps: WebAssembly.Global,
    javascript: Code,
  ) {
    this.provided = { memory: machine.wasm!, table: this.table, global: steps, [JAVASCRIPT]: javascript }
  }

  /** Gives the first of the slots that hold these procedures. A list is told by its identity. */
  slotsFor(procedures: number[] | number): number {
    if (!this.firstSlots.has(procedures)) {
      this.firstSlots.set(procedures, this.slots.length)
      for (const procedure of typeof procedures === 'number' ? [procedures] : procedures) {
        if (procedure !== NONE) this.unsettled.push(this.slots.length)
        this.slots.push(procedure)
      }
    }
    return this.firstSlots.get(procedures)!
  }

  codeOf(name: FunctionName): Code {
    return this.provided[name] as Code
  }

  /** Gives what JavaScript calls a translated procedure through: its gate, and the slot to pass to that. */
  entryOf(procedure: number): { gate: Code; slot: number } {
    const slot = this.slotsFor(procedure)
    if (slot >= this.table.length) this.fillTable()
    return { gate: this.codeOf(this.nameFor('gate', procedure)), slot }
  }

  /** Adds to `defined` the gates, stubs and helpers that its functions need, and gives the bytes of their module. */
  encode(defined: Map<FunctionName, Writer>): Uint8Array<ArrayBuffer> {
    const { procedures } = this.machine.program
    const exists = (name: FunctionName) => defined.has(name) || name in this.provided
    const define = (kind: 'gate' | 'stub', procedure: number) => {
      const name = this.nameFor(kind, procedure)
      if (!exists(name)) defined.set(name, (kind === 'gate' ? writeGate : writeStub)(procedures[procedure]))
    }
    defined.forEach((_, name) => typeof name === 'number' && define('gate', name))
    for (const slot of this.unsettled) if (!exists(this.slots[slot])) define('stub', this.slots[slot])

    const imported = new Map<FunctionName, Signature>()
    const resolve = ({ to }: Writer['references'][number]) => {
      if (typeof to === 'object' || defined.has(to) || imported.has(to)) return
      if (typeof to === 'number') imported.set(to, withContext(procedures[to]))
      else if (to === JAVASCRIPT) imported.set(to, JAVASCRIPT_SIGNATURE)
      else if (exists(to) && !isQuickHelper(to)) imported.set(to, writeHelper(to).signature)
      else defined.set(to, writeHelper(to))
    }
    // This also meets the helpers that it adds.
    defined.forEach(({ references }) => references.forEach(resolve))
    return encodeModule(imported, defined, isShared(this.machine))
  }

  /** A name that the module defines again stands for the new function. */
  add(module: WebAssembly.Module): void {
    const imports = { [IMPORT_SOURCE]: this.provided as WebAssembly.ModuleImports }
    Object.assign(this.provided, new WebAssembly.Instance(module, imports).exports)
    this.fillTable()
  }

  private fillTable(): void {
    const { table, slots } = this
    const firstNew = table.grow(slots.length - table.length)
    this.unsettled = this.unsettled.filter((slot) => {
      const isTranslated = slots[slot] in this.provided
      if (isTranslated) table.set(slot, this.codeOf(slots[slot]))
      else if (slot >= firstNew) table.set(slot, this.codeOf(this.nameFor('stub', slots[slot])) ?? null)
      return !isTranslated
    })
  }

  /** Procedures of one signature share these. */
  private nameFor(kind: 'gate' | 'stub', procedure: number): string {
    return `${kind} ${describeSignature(this.machine.program.procedures[procedure])}`
  }
}
