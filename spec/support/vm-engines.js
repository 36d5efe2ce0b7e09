// The ways to run a checked program on the VM. spec/README.md says what each is for.
import { decodeProgram, encodeProgram } from '../../build/bytecode/file.js'
import { lower } from '../../build/compiler/lower/index.js'
import { optimize } from '../../build/compiler/optimize/index.js'
import { checkedBytecode } from './checked-heap/instrument.js'
import { bytecodeOf, verified } from './in-memory.js'

const ENGINES = {
  cautious: { form: 'cautious', jit: 'off', checksHeap: true },
  unoptimised: { form: 'lowered', jit: 'off', checksHeap: true },
  checked: { form: 'thorough', jit: 'off', checksHeap: true },
  interpreter: { form: 'thorough', jit: 'off' },
  jit: { form: 'thorough', jit: 'always' },
  bytecode: { form: 'usual', jit: 'auto', throughFile: true },
}

/** Gives `build(engine)`, which gives { bytecode, jit }, and `moduleIn(form)`. Engines share the work that they can. */
export function enginesOf(program) {
  const made = new Map()
  const once = (key, make) => made.get(key) ?? made.set(key, make()).get(key)

  const optimised = (everything) => {
    // The passes change a module in place.
    const module = made.get('lowered') ?? lower(program)
    made.delete('lowered')
    optimize(module, { target: 'vm', everything })
    return module
  }
  const forms = {
    cautious: () => lower(program, { cautious: true }),
    lowered: () => lower(program),
    // Left to itself, the optimiser passes over code that runs once, which is most of a small program.
    thorough: () => optimised(true),
    usual: () => optimised(false),
  }
  const moduleIn = (form) => once(form, () => verified(forms[form]()))

  function build(engine, { plainHeap = false } = {}) {
    const { form, jit, checksHeap, throughFile } = ENGINES[engine]
    if (checksHeap && !plainHeap) return { bytecode: checkedBytecode(moduleIn(form)), jit }
    const bytecode = once(`${form} bytecode`, () => bytecodeOf(moduleIn(form)))
    return { bytecode: throughFile ? decodeProgram(encodeProgram(bytecode)) : bytecode, jit }
  }
  return { build, moduleIn }
}
