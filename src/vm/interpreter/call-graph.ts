/** Finds which procedures can call each other, and so be running twice at once. */
import { mayCallBack } from '../../bytecode/host-types.js'
import { checkedNext, type Instruction } from '../../bytecode/instructions.js'
import { opcodeNumbered } from '../../bytecode/opcodes.js'
import type { BytecodeProgram } from '../../bytecode/program.js'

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
export function canReachForeign(
  program: BytecodeProgram,
  graph: CallGraph,
  { opcode, operands }: Instruction,
): boolean {
  if (opcode.result !== 'call') return false
  if (opcode.family === 'callForeign') return true
  return graph.reachesForeign[operands[1] + (opcode.family === 'call' ? 0 : program.procedures.length)] === 1
}

const graphs = new WeakMap<BytecodeProgram, CallGraph>()

/** All instances of a program share its graph. */
export function callGraphOf(program: BytecodeProgram): CallGraph {
  let graph = graphs.get(program)
  if (!graph) {
    const foreignCallers = new Set<number>()
    const { components, recursive } = findComponents(program, foreignCallers)
    graphs.set(program, (graph = { components, recursive, reachesForeign: findCallersOf(program, foreignCallers) }))
  }
  return graph
}

/** Gives 1 for each of `nodes`, and for each node that can reach one. */
function findCallersOf(program: BytecodeProgram, nodes: Set<number>): Uint8Array {
  const found = new Uint8Array(hostNodeOf(program) + 1)
  if (nodes.size === 0) return found
  const callers = Array.from(found, (): number[] => [])
  for (const node of callers.keys()) for (const callee of calleesOf(program, node, nodes)) callers[callee].push(node)
  // The loop also meets the nodes that it adds.
  for (const node of nodes) {
    found[node] = 1
    for (const caller of callers[node]) nodes.add(caller)
  }
  return found
}

/** Tarjan's algorithm, with a stack of its own. */
function findComponents(program: BytecodeProgram, foreignCallers: Set<number>) {
  const count = hostNodeOf(program) + 1
  const components = new Int32Array(count)
  const recursive = new Uint8Array(count)
  const lowest = new Int32Array(count)
  const waiting: number[] = []
  const path: { node: number; number: number; callees: number[] }[] = []
  let visited = 0
  const visit = (node: number) => {
    path.push({ node, number: (lowest[node] = ++visited), callees: calleesOf(program, node, foreignCallers) })
    waiting.push(node)
  }
  for (let root = 0; root < count - 1; root++) {
    if (lowest[root] === 0) visit(root)
    while (path.length > 0) {
      const { node, number, callees } = path[path.length - 1]
      const callee = callees.at(-1)
      if (callee === undefined) {
        path.pop()
        if (lowest[node] === number) while (components[node] === 0) components[waiting.pop()!] = number
      } else if (lowest[callee] === 0) {
        visit(callee)
      } else {
        callees.pop()
        if (components[callee] !== 0) continue
        lowest[node] = Math.min(lowest[node], lowest[callee])
        recursive[node] = 1
      }
    }
  }
  return { components, recursive }
}
