/** Checks that a module keeps the IR's rules. A problem found here is a fault of the compiler, never of the program. */
import type { Instruction, Terminator } from './instructions.js'
import type { Layout } from './layout.js'
import type { Address, Constant, Global, Module, Operand, Procedure, Register } from './module.js'
import { printInstruction } from './print.js'
import { forEachAddress, forEachCallee, forEachOperand, rootsOf, successorsOf, targetOf } from './traverse.js'
import { typeProblem } from './verify-types.js'

const MOST_PROBLEMS = 50

interface Known {
  procedures: Set<Procedure>
  globals: Set<Global>
  foreigns: Set<unknown>
}

/** One line for each problem; none if the module is sound. */
export function verifyModule(module: Module): string[] {
  const problems: string[] = []
  const known: Known = {
    procedures: new Set(module.procedures),
    globals: new Set(module.globals),
    foreigns: new Set(module.foreigns),
  }
  if (known.procedures.size !== module.procedures.length) problems.push('a procedure is listed twice')
  for (const root of rootsOf(module)) {
    if (!known.procedures.has(root)) problems.push(`${root.name} is not among the module's procedures`)
  }
  if (module.entry.parameters.length > 0 || module.entry.result !== 'i32') {
    problems.push('the entry must take nothing and return an i32')
  }
  const seen = new Set<Instruction | Terminator>()
  for (const procedure of module.procedures) verifyProcedure(procedure, known, seen, problems)
  return problems
}

function verifyProcedure(procedure: Procedure, known: Known, seen: Set<unknown>, problems: string[]): void {
  let current: Instruction | Terminator | undefined
  const report = (problem: string | undefined) => {
    if (problem === undefined || problems.length >= MOST_PROBLEMS) return
    const where = current ? `, line ${current.site?.line}, \`${printInstruction(current, procedure)}\`` : ''
    problems.push(`${procedure.name}${where}: ${problem}`)
  }

  const registers = new Map<number, Register>()
  const checkOperand = (operand: Operand) => {
    if (operand.kind === 'constant') return report(constantProblem(operand))
    if (operand.kind === 'static') return
    if (!(operand.id >= 0 && operand.id < procedure.registerCount)) report(`%${operand.id} is past the register count`)
    if ((registers.get(operand.id) ?? operand) !== operand) report(`two registers have the number ${operand.id}`)
    registers.set(operand.id, operand)
  }

  const slots = new Set(procedure.slots)
  const checkAddress = (address: Address) => {
    const { root } = address
    if (root.kind === 'slot' && !slots.has(root)) report('the slot is not in this procedure')
    if (root.kind === 'global' && !known.globals.has(root)) report('the global is not in the module')
    if (root.kind === 'pointee' && root.pointer.type !== 'ptr') report('the address does not start from a pointer')
    if (!isPath(root.layout, address.path)) report('the path leaves its layout')
  }
  const checkCallee = (callee: Procedure) => {
    if (!known.procedures.has(callee)) report(`${callee.name} is not among the module's procedures`)
  }

  const blocks = new Set(procedure.blocks)
  if (blocks.size === 0) report('there is no entry block')
  if (blocks.size !== procedure.blocks.length) report('a block is listed twice')
  if (slots.size !== procedure.slots.length) report('a slot is listed twice')
  if (new Set(procedure.parameters).size !== procedure.parameters.length) report('a parameter is listed twice')
  procedure.parameters.forEach(checkOperand)
  const targets = new Set(procedure.blocks.flatMap(({ instructions }) => instructions.map(targetOf)))
  for (const parameter of procedure.parameters) {
    if (parameter.borrowed && targets.has(parameter)) report(`the borrowed parameter %${parameter.id} is assigned`)
  }

  const checkNode = (node: Instruction | Terminator, before: number) => {
    // Passes change instructions in place.
    if (seen.has(node)) report('the instruction stands in two places')
    seen.add(node)
    if (!node.site) report('there is no site')
    forEachOperand(node, checkOperand)
    // The check of types follows paths, so they must be sound.
    if (problems.length === before && before < MOST_PROBLEMS) report(typeProblem(node, procedure))
  }
  for (const block of procedure.blocks) {
    for (const instruction of block.instructions) {
      current = instruction
      const before = problems.length
      const target = targetOf(instruction)
      if (target) checkOperand(target)
      forEachAddress(instruction, checkAddress)
      forEachCallee(instruction, checkCallee)
      if (instruction.op === 'callForeign' && !known.foreigns.has(instruction.foreign)) {
        report('the foreign procedure is not in the module')
      }
      checkNode(instruction, before)
    }
    current = block.terminator
    checkNode(block.terminator, problems.length)
    for (const successor of successorsOf(block.terminator)) {
      if (!blocks.has(successor)) report('the block is not in this procedure')
      if (successor === procedure.blocks[0]) report('nothing may jump to the entry')
    }
  }
}

function isPath(root: Layout, path: readonly number[]): boolean {
  let layout = root
  for (const step of path) {
    if (layout.kind === 'scalar' || !Number.isInteger(step) || step < 0) return false
    if (step >= (layout.kind === 'struct' ? layout.fields.length : layout.count)) return false
    layout = layout.kind === 'struct' ? layout.fields[step].layout : layout.element
  }
  return true
}

function constantProblem({ type, value }: Constant): string | undefined {
  let sound: boolean
  if (typeof value === 'bigint') sound = type === 'i64' && BigInt.asIntN(64, value) === value
  else if (type === 'i32') sound = Object.is(value | 0, value)
  else if (type === 'f32') sound = Object.is(Math.fround(value), value)
  else sound = type === 'f64' || (type === 'ptr' && value === 0)
  return sound ? undefined : `the ${typeof value} ${value} is no ${type} constant`
}
