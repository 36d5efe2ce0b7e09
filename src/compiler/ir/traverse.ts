/** The parts of instructions and terminators, for code that treats them all alike. */
import type { Instruction, Terminator } from './instructions.js'
import { layoutAt, type Layout } from './layout.js'
import type { Address, Block, Callback, Module, Operand, Procedure, Register, Table } from './module.js'

/** The register that an instruction writes. */
export function targetOf(instruction: Instruction): Register | undefined {
  return (instruction as { target?: Register }).target
}

/** The layout that an address leads to. */
export function layoutOf(address: Address): Layout {
  return layoutAt(address.root.layout, address.path)
}

/** Visits every operand that is read, including the pointers that addresses start from. */
export function forEachOperand(node: Instruction | Terminator, visit: (operand: Operand) => void): void {
  switch (node.op) {
    case 'move':
    case 'unary':
    case 'convert':
    case 'checkDivisor':
    case 'switch':
      return visit(node.value)
    case 'binary':
    case 'compare':
      visit(node.left)
      return visit(node.right)
    case 'load':
    case 'addressOf':
      return visitPointer(node.address, visit)
    case 'store':
      visitPointer(node.address, visit)
      return visit(node.value)
    case 'copyMemory':
      visitPointer(node.to, visit)
      visitPointer(node.from, visit)
      return node.count && visit(node.count)
    case 'clearMemory':
      visitPointer(node.address, visit)
      return node.count && visit(node.count)
    case 'element':
      visit(node.base)
      return visit(node.index)
    case 'checkPointer':
      return visit(node.pointer)
    case 'allocate':
      return node.capacity && visit(node.capacity)
    case 'free':
    case 'readHeader':
    case 'retain':
    case 'release':
    case 'share':
    case 'pin':
    case 'unpin':
      return visit(node.block)
    case 'writeHeader':
      visit(node.block)
      return visit(node.value)
    case 'unique':
      visit(node.block)
      if (node.capacity) visit(node.capacity)
      return node.writeBack && visitPointer(node.writeBack, visit)
    case 'callTable':
    case 'call':
    case 'callForeign':
    case 'primitive':
      if (node.op === 'callTable') visit(node.selector)
      for (let index = 0; index < node.arguments.length; index++) visit(node.arguments[index])
      return
    case 'branch':
      return visit(node.condition)
    case 'return':
      return node.value && visit(node.value)
    case 'fail':
      visit(node.details)
      return node.trail && visit(node.trail)
    case 'jump':
    case 'unreachable':
      return
  }
}

function visitPointer({ root }: Address, visit: (operand: Operand) => void): void {
  if (root.kind === 'pointee') visit(root.pointer)
}

/** The operands that `forEachOperand` visits, in a list. */
export function operandsOf(node: Instruction | Terminator): Operand[] {
  const operands: Operand[] = []
  forEachOperand(node, (operand) => operands.push(operand))
  return operands
}

/** Replaces the operands in place. Addresses may be shared between instructions, so a changed one is a new object. */
export function replaceOperands(node: Instruction | Terminator, replace: (operand: Operand) => Operand): void {
  switch (node.op) {
    case 'move':
    case 'unary':
    case 'convert':
    case 'checkDivisor':
    case 'switch':
      node.value = replace(node.value)
      return
    case 'binary':
    case 'compare':
      node.left = replace(node.left)
      node.right = replace(node.right)
      return
    case 'load':
    case 'addressOf':
      node.address = replacePointer(node.address, replace)
      return
    case 'store':
      node.address = replacePointer(node.address, replace)
      node.value = replace(node.value)
      return
    case 'copyMemory':
      node.to = replacePointer(node.to, replace)
      node.from = replacePointer(node.from, replace)
      if (node.count) node.count = replace(node.count)
      return
    case 'clearMemory':
      node.address = replacePointer(node.address, replace)
      if (node.count) node.count = replace(node.count)
      return
    case 'element':
      node.base = replace(node.base)
      node.index = replace(node.index)
      return
    case 'checkPointer':
      node.pointer = replace(node.pointer)
      return
    case 'allocate':
      if (node.capacity) node.capacity = replace(node.capacity)
      return
    case 'free':
    case 'readHeader':
    case 'retain':
    case 'release':
    case 'share':
    case 'pin':
    case 'unpin':
      node.block = replace(node.block)
      return
    case 'writeHeader':
      node.block = replace(node.block)
      node.value = replace(node.value)
      return
    case 'unique':
      node.block = replace(node.block)
      if (node.capacity) node.capacity = replace(node.capacity)
      if (node.writeBack) node.writeBack = replacePointer(node.writeBack, replace)
      return
    case 'callTable':
    case 'call':
    case 'callForeign':
    case 'primitive':
      if (node.op === 'callTable') node.selector = replace(node.selector)
      node.arguments = node.arguments.map((argument) => replace(argument))
      return
    case 'branch':
      node.condition = replace(node.condition)
      return
    case 'return':
      if (node.value) node.value = replace(node.value)
      return
    case 'fail':
      node.details = replace(node.details)
      if (node.trail) node.trail = replace(node.trail)
      return
    case 'jump':
    case 'unreachable':
      return
  }
}

function replacePointer(address: Address, replace: (operand: Operand) => Operand): Address {
  const { root } = address
  if (root.kind !== 'pointee') return address
  const pointer = replace(root.pointer)
  if (pointer === root.pointer) return address
  return { root: { kind: 'pointee', pointer, layout: root.layout }, path: address.path }
}

export function forEachAddress(instruction: Instruction, visit: (address: Address) => void): void {
  switch (instruction.op) {
    case 'load':
    case 'store':
    case 'addressOf':
    case 'clearMemory':
      return visit(instruction.address)
    case 'copyMemory':
      visit(instruction.to)
      return visit(instruction.from)
    case 'unique':
      return instruction.writeBack && visit(instruction.writeBack)
    default:
      return
  }
}

export function replaceAddresses(instruction: Instruction, replace: (address: Address) => Address): void {
  switch (instruction.op) {
    case 'load':
    case 'store':
    case 'addressOf':
    case 'clearMemory':
      instruction.address = replace(instruction.address)
      return
    case 'copyMemory':
      instruction.to = replace(instruction.to)
      instruction.from = replace(instruction.from)
      return
    case 'unique':
      if (instruction.writeBack) instruction.writeBack = replace(instruction.writeBack)
      return
    default:
      return
  }
}

/** The blocks that control can go to, each once. */
export function successorsOf(terminator: Terminator): Block[] {
  switch (terminator.op) {
    case 'jump':
      return [terminator.to]
    case 'branch':
      return terminator.ifTrue === terminator.ifFalse ? [terminator.ifTrue] : [terminator.ifTrue, terminator.ifFalse]
    case 'switch':
      return [...new Set(terminator.cases.map(({ to }) => to)).add(terminator.otherwise)]
    case 'return':
    case 'fail':
    case 'unreachable':
      return []
  }
}

export function replaceSuccessors(terminator: Terminator, replace: (block: Block) => Block): void {
  if (terminator.op === 'jump') {
    terminator.to = replace(terminator.to)
  } else if (terminator.op === 'branch') {
    terminator.ifTrue = replace(terminator.ifTrue)
    terminator.ifFalse = replace(terminator.ifFalse)
  } else if (terminator.op === 'switch') {
    terminator.cases = terminator.cases.map(({ value, to }) => ({ value, to: replace(to) }))
    terminator.otherwise = replace(terminator.otherwise)
  }
}

/** What an instruction calls, if only now and then, as a `release` does. */
export function calleeOf(instruction: Instruction | Terminator): Procedure | Table | undefined {
  switch (instruction.op) {
    case 'call':
      return instruction.callee
    case 'callTable':
      return instruction.table
    case 'release':
      return instruction.end
    case 'share':
      return instruction.clone
    case 'unique':
      return instruction.separate
    default:
      return undefined
  }
}

/** Visits each procedure that an instruction may call, with all the entries of a table. */
export function forEachCallee(instruction: Instruction, visit: (procedure: Procedure) => void): void {
  const callee = calleeOf(instruction)
  if (!callee) return
  if ('blocks' in callee) visit(callee)
  else for (const entry of callee.entries) if (entry) visit(entry)
}

export const callbacksOf = ({ foreigns }: Pick<Module, 'foreigns'>): Callback[] =>
  foreigns.flatMap(({ parameters }) => parameters.flatMap(({ callback }) => callback ?? []))

/** The procedures that are called from outside: the entry, and those of the exports and callbacks. */
export function rootsOf(module: Module): Procedure[] {
  return [
    module.entry,
    ...(module.roots ?? []),
    ...module.exports.flatMap(({ create, invoke, dispose }) => [create, invoke, dispose]),
    ...callbacksOf(module).map(({ enter }) => enter),
  ]
}

/** The roots and all that they can call. */
export function reachableProcedures(module: Module): Set<Procedure> {
  const reached = new Set(rootsOf(module))
  const tables = new Set<unknown>()
  const reach = (procedure: Procedure) => void reached.add(procedure)
  for (const procedure of reached) {
    for (const block of procedure.blocks) {
      for (const instruction of block.instructions) {
        if (instruction.op === 'callTable') {
          if (tables.has(instruction.table)) continue
          tables.add(instruction.table)
        }
        forEachCallee(instruction, reach)
      }
    }
  }
  return reached
}
