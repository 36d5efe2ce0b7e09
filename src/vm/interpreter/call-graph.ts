/** Finds which procedures can call each other, and so be running twice at once. */
import { mayCallBack } from '../../bytecode/host-types.js'
import { checkedNext, type Instruction } from '../../bytecode/instructions.js'
import { opcodeNumbered } from '../../bytecode/opcodes.js'
import type { BytecodeProgram } from '../../bytecode/program.js'
import { componentsOf } from '../../portable/components.js'

/**
 * The graph's nodes are the procedures, then the tables, and last the host. A `#reentrant` extern calls the host, and
 * the host can call every procedure.
 */
export interface CallGraph {
  /** Two nodes have the same number here if each can reach the other. */
  components: Int32Array
  /** 1 for a node that can reach itself. */
  recursive: Uint8Array
  /** 1 for a node that can reach any extern. */
  reachesForeign: Uint8Array
}

/** Where a call names its procedure or table, after the opcode, the result and the map. */
const CALLEE_WORD = 3

const hostNodeOf = ({ procedures, tables }: BytecodeProgram) => procedures.length + tables.length

/** Adds the node to `foreignCallers` if it calls an extern. */
function calleesOf(program: BytecodeProgram, node: number, foreignCallers: Set<number>): number[] {
  const { code, procedures, tables } = program
  if (node === hostNodeOf(program)) return [...procedures.keys()]
  if (node >= procedures.length) return tables[node - procedures.length].entries.filter((entry) => entry >= 0)
  const callees: number[] = []
  const { start, end } = procedures[node]
  for (let position = start; position < end;) {
    const opcode = opcodeNumbered(code[position])!
    if (opcode.family === 'call') callees.push(code[position + CALLEE_WORD])
    else if (opcode.family === 'callTable') callees.push(procedures.length + code[position + CALLEE_WORD])
    else if (opcode.family === 'callForeign') {
      foreignCallers.add(node)
      if (mayCallBack(program, code[position + CALLEE_WORD])) callees.push(hostNodeOf(program))
    }
    position = checkedNext(code, position, opcode, end)
  }
  return callees
}

/** Whether the instruction is a call during which an extern may be called. */
export function canReachForeign(program: BytecodeProgram, { opcode, operands }: Instruction): boolean {
  if (opcode.result !== 'call') return false
  if (opcode.family === 'callForeign') return true
  return (
    callGraphOf(program).reachesForeign[operands[1] + (opcode.family === 'call' ? 0 : program.procedures.length)] === 1
  )
}

const graphs = new WeakMap<BytecodeProgram, CallGraph>()

/** It is made when it is first needed, and all instances of a program share it. */
export function callGraphOf(program: BytecodeProgram): CallGraph {
  let graph = graphs.get(program)
  if (!graph) graphs.set(program, (graph = buildGraph(program)))
  return graph
}

function buildGraph(program: BytecodeProgram): CallGraph {
  const foreignCallers = new Set<number>()
  const components = new Int32Array(hostNodeOf(program) + 1)
  const callees = Array.from(components, (_, node) => calleesOf(program, node, foreignCallers))
  const recursive = new Uint8Array(components.length)
  componentsOf(callees.keys(), (node) => callees[node]).forEach((members, number) => {
    for (const node of members) {
      components[node] = number
      recursive[node] = members.length > 1 || callees[node].includes(node) ? 1 : 0
    }
  })
  return { components, recursive, reachesForeign: findCallersOf(callees, foreignCallers) }
}

/** Gives 1 for each of `nodes`, and for each node that can reach one. */
function findCallersOf(callees: number[][], nodes: Set<number>): Uint8Array {
  const found = new Uint8Array(callees.length)
  if (nodes.size === 0) return found
  const callers = Array.from(found, (): number[] => [])
  for (const node of callers.keys()) for (const callee of callees[node]) callers[callee].push(node)
  // The loop also meets the nodes that it adds.
  for (const node of nodes) {
    found[node] = 1
    for (const caller of callers[node]) nodes.add(caller)
  }
  return found
}
