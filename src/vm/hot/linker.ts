/**
 * Compiles functions a module at a time. A module calls its own functions directly and imports those of earlier ones.
 * A procedure that has no code yet is called through a slot of the one table, which is filled in when it gets some.
 */
import { NONE } from '../../bytecode/instructions.js'
import type { Signature } from '../../bytecode/program.js'
import type { Machine } from '../machine.js'
import { isShared } from '../memory.js'
import { createCompiler, type Compiler } from './compile.js'
import { procedureName } from './convention.js'
import { writeStub } from './crossings.js'
import { isQuickHelper, JAVASCRIPT, writeHelper } from './helpers.js'
import { describeSignature, encodeModule, IMPORT_SOURCE } from './wasm/module.js'
import type { Writer } from './wasm/writer.js'

export type Code = (...values: number[]) => number

const JAVASCRIPT_SIGNATURE: Signature = { parameters: ['i32', 'i32', 'i32', 'i32', 'i32', 'i32'], result: 'i32' }

export class Linker {
  /** The procedure of each slot, or NONE for a hole. */
  readonly slots: number[] = []
  private readonly firstSlots = new Map<number[] | number, number>()
  /** The slots that hold nothing yet, or a stub. */
  private unsettled: number[] = []
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 })
  private readonly compile: Compiler
  private readonly compiled = new Map<string, { code: Code; signature: Signature }>()

  constructor(
    private readonly machine: Machine,
    private readonly steps: WebAssembly.Global,
    javascript: Code,
  ) {
    this.compile = createCompiler(machine)
    this.compiled.set(JAVASCRIPT, { code: javascript, signature: JAVASCRIPT_SIGNATURE })
  }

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

  /** Gives the code of each function by its name. A name that is defined again stands for the new function. */
  link(defined: Map<string, Writer>, optimize: boolean): Record<string, Code> {
    const { machine, table, compiled, slots } = this
    const { procedures } = machine.program
    const exists = (name: string) => defined.has(name) || compiled.has(name)
    const stubName = (slot: number) => `stub ${describeSignature(procedures[slots[slot]])}`
    for (const slot of this.unsettled) {
      if (exists(procedureName(slots[slot])) || exists(stubName(slot))) continue
      defined.set(stubName(slot), writeStub(procedures[slots[slot]]))
    }

    const imported = new Map<string, Signature>()
    const imports: WebAssembly.ModuleImports = { memory: machine.wasm!, table, global: this.steps }
    // The loop also meets the helpers that it adds.
    for (const { references } of defined.values()) {
      for (const { to } of references) {
        if (typeof to !== 'string' || defined.has(to)) continue
        const earlier = compiled.get(to)
        if (earlier && !isQuickHelper(to)) {
          imported.set(to, earlier.signature)
          imports[to] = earlier.code
        } else defined.set(to, writeHelper(to))
      }
    }

    const bytes = encodeModule(imported, defined, isShared(machine))
    const module = this.compile(bytes, optimize)
    const firstNew = table.grow(slots.length - table.length)
    const exports = new WebAssembly.Instance(module, { [IMPORT_SOURCE]: imports }).exports as Record<string, Code>
    defined.forEach(({ signature }, name) => compiled.set(name, { code: exports[name], signature }))

    this.unsettled = this.unsettled.filter((slot) => {
      const translated = compiled.get(procedureName(slots[slot]))
      if (translated || slot >= firstNew) table.set(slot, (translated ?? compiled.get(stubName(slot))!).code)
      return !translated
    })
    return exports
  }
}
