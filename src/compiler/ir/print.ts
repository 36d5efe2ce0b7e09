/** The IR as text, for people who work on the compiler. */
import type { Instruction, Terminator } from './instructions.js'
import type { Layout } from './layout.js'
import type { Address, Block, Module, Operand, Procedure, Register, Site, Slot } from './module.js'
import { targetOf } from './traverse.js'

interface Names {
  blocks: Map<Block, number>
  slots: Map<Slot, number>
}

const LONGEST_LITERAL = 40

export function printModule(module: Module): string {
  const globals = module.globals.map(({ name, layout }) => `global @${name}: ${printLayout(layout)}\n`).join('')
  return [globals, ...module.procedures.map(printProcedure)].filter((part) => part !== '').join('\n')
}

export function printProcedure(procedure: Procedure): string {
  const names = namesOf(procedure)
  const parameters = procedure.parameters.map(printParameter).join(', ')
  const result = procedure.result ? `: ${procedure.result}` : ''
  const inline = procedure.inline ? ` inline ${procedure.inline}` : ''
  const lines = [`procedure ${procedure.name}(${parameters})${result}${inline}`]
  for (const slot of procedure.slots) lines.push(`  slot ${printSlot(slot, names)}: ${printLayout(slot.layout)}`)
  for (const block of procedure.blocks) {
    lines.push(`${printBlock(block, names)}:`)
    for (const node of [...block.instructions, block.terminator]) {
      lines.push(`  ${printNode(node, names).padEnd(70)} ; ${printSite(node.site)}`)
    }
  }
  return lines.join('\n') + '\n'
}

/** One instruction or terminator of `procedure`, with no site. */
export function printInstruction(node: Instruction | Terminator, procedure: Procedure): string {
  return printNode(node, namesOf(procedure))
}

function printLayout(layout: Layout): string {
  if (layout.kind === 'array') return `${printLayout(layout.element)}[${layout.count}]`
  return layout.kind === 'scalar' ? layout.storage : layout.name
}

function namesOf({ blocks, slots }: Procedure): Names {
  return {
    blocks: new Map(blocks.map((block, index) => [block, index])),
    slots: new Map(slots.map((slot, index) => [slot, index])),
  }
}

const declare = (register: Register) => `${printOperand(register)}: ${register.type}`
const printBlock = (block: Block, names: Names) => `b${names.blocks.get(block) ?? '?'}`
const printSlot = (slot: Slot, names: Names) => `$${slot.name ? `${slot.name}.` : ''}${names.slots.get(slot) ?? '?'}`

function printParameter(register: Register): string {
  const target = register.pointsTo ? ` to ${printLayout(register.pointsTo)}` : ''
  return declare(register) + target + (register.borrowed ? ' borrowed' : '')
}

function printSite(site: Site): string {
  const parts: string[] = []
  for (let frame: Site | undefined = site; frame; frame = frame.inlinedAt) {
    parts.push(frame.library || frame.inlinedAt ? `${frame.procedure}:${frame.line}` : `${frame.line}`)
  }
  return parts.join(' < ')
}

function printOperand(operand: Operand): string {
  if (operand.kind === 'register') return `%${operand.name ? `${operand.name}.` : ''}${operand.id}`
  if (operand.kind === 'constant') {
    if (operand.type === 'ptr') return 'null'
    const digits = Object.is(operand.value, -0) ? '-0' : String(operand.value)
    return operand.type === 'i32' ? digits : `${digits}:${operand.type}`
  }
  const more = operand.values.length > LONGEST_LITERAL ? '…' : ''
  const values = operand.values.slice(0, LONGEST_LITERAL)
  if (values instanceof Uint8Array) return JSON.stringify(new TextDecoder().decode(values) + more)
  return `{${values.map(printOperand).join(', ')}${more}}`
}

function printAddress({ root, path }: Address, names: Names): string {
  let text: string
  if (root.kind === 'pointee') text = `(${printLayout(root.layout)} at ${printOperand(root.pointer)})`
  else text = root.kind === 'slot' ? printSlot(root, names) : `@${root.name}`
  let layout: Layout | undefined = root.layout
  for (const step of path) {
    const field: { name: string; layout: Layout } | undefined =
      layout?.kind === 'struct' ? layout.fields[step] : undefined
    text += field ? `.${field.name}` : `[${step}]`
    layout = layout?.kind === 'array' ? layout.element : field?.layout
  }
  return text
}

function printNode(node: Instruction | Terminator, names: Names): string {
  const target = targetOf(node as Instruction)
  const family = 'family' in node && node.family ? ` of ${printLayout(node.family)}` : ''
  return (target ? `${declare(target)} = ` : '') + printOperation(node, names) + family
}

function printOperation(node: Instruction | Terminator, names: Names): string {
  const list = (...operands: (Operand | undefined)[]) =>
    operands.flatMap((operand) => (operand ? [printOperand(operand)] : [])).join(', ')
  const times = (count?: Operand) => (count ? ` times ${list(count)}` : '')
  const address = (place: Address) => printAddress(place, names)
  const block = (to: Block) => printBlock(to, names)
  switch (node.op) {
    case 'move':
      return list(node.value)
    case 'unary':
      return `${node.operator} ${list(node.value)}`
    case 'binary':
    case 'compare':
      return `${node.operator} ${list(node.left, node.right)}`
    case 'convert':
      return `convert ${node.conversion} ${list(node.value)}`
    case 'load':
    case 'addressOf':
      return `${node.op} ${address(node.address)}`
    case 'store':
      return `store ${address(node.address)}, ${list(node.value)}`
    case 'copyMemory':
      return `copyMemory ${address(node.to)}, ${address(node.from)}${times(node.count)}`
    case 'clearMemory':
      return `clearMemory ${address(node.address)}${times(node.count)}`
    case 'element': {
      const limit = node.limit === undefined ? '' : ` below ${node.limit}`
      const row = node.inBuffer ? 'buffer' : 'fixed'
      return `element ${printLayout(node.layout)} ${row} ${list(node.base)}[${list(node.index)}]${limit}`
    }
    case 'checkDivisor':
      return `checkDivisor ${list(node.value)}`
    case 'checkPointer':
      return `checkPointer ${list(node.pointer)}${node.alive ? ' alive' : ''}`
    case 'allocate':
      return `allocate ${node.heapType.kind} ${node.heapType.name}${times(node.capacity)}`
    case 'free':
    case 'pin':
    case 'unpin':
      return `${node.op} ${list(node.block)}`
    case 'readHeader':
      return `readHeader ${node.field} ${list(node.block)}`
    case 'writeHeader':
      return `writeHeader ${node.field} ${list(node.block, node.value)}`
    case 'retain':
    case 'release': {
      const skip = node.skip ? ` unless ${node.skip}` : ''
      return `${node.op} ${node.counter} ${list(node.block)}${skip}${node.op === 'release' ? ` by ${node.end.name}` : ''}`
    }
    case 'share':
      return `share ${list(node.block)}`
    case 'unique':
      return `unique ${list(node.block, node.capacity)}${node.writeBack ? ` into ${address(node.writeBack)}` : ''}`
    case 'call':
      return `call ${node.callee.name}(${list(...node.arguments)})`
    case 'callTable':
      return `callTable ${node.table.name}[${list(node.selector)}](${list(...node.arguments)})`
    case 'callForeign':
      return `callForeign ${node.foreign.name}(${list(...node.arguments)})`
    case 'primitive':
      return `primitive ${node.name}(${list(...node.arguments)})`
    case 'jump':
      return `jump ${block(node.to)}`
    case 'branch':
      return `branch ${list(node.condition)} ? ${block(node.ifTrue)} : ${block(node.ifFalse)}`
    case 'switch': {
      const cases = node.cases.map(({ value, to }) => `${value}: ${block(to)}, `).join('')
      return `switch ${list(node.value)} { ${cases}otherwise: ${block(node.otherwise)} }`
    }
    case 'return':
      return node.value ? `return ${list(node.value)}` : 'return'
    case 'fail':
      return `fail ${node.kind}: ${list(node.details, node.trail)}`
    case 'unreachable':
      return 'unreachable'
  }
}
