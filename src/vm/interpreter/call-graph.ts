/** Finds which procedures can call each other, and so be running twice at once. */
import { checkedNext } from '../../bytecode/instructions.js'
import { opcodeNumbered } from '../../bytecode/opcodes.js'
import type { BytecodeProgram } from '../../bytecode/program.js'

/** The graph's nodes are the procedures and then the tables. */
export interface CallGraph {
  /** Two nodes have the same number here if each can reach the other. */
  components: Int32Array
  /** 1 for a node that can reach itself. */
  recursive: Uint8Array
}

/** Where a call names its procedure or table, after the opcode, the result and the map. */
const CALLEE_WORD = 3

function calleesOf({ code, procedures, tables }: BytecodeProgram, node: number): number[] {
  if (node >= procedures.length) return tables[node - procedures.length].entries.filter((entry) => entry >= 0)
  const callees: number[] = []
  const { start, end } = procedures[node]
  for (let position = start; position < end;) {
    const opcode = opcodeNumbered(code[position])!
    if (opcode.family === 'call') callees.push(code[position + CALLEE_WORD])
    else if (opcode.family === 'callTable') callees.push(procedures.length + code[position + CALLEE_WORD])
    position = checkedNext(code, position, opcode, end)
  }
  return callees
}

/** Tarjan's algorithm, with a stack of its own. */
export function callGraphOf(program: BytecodeProgram): CallGraph {
  const count = program.procedures.length + program.tables.length
  const components = new Int32Array(count)
  const recursive = new Uint8Array(count)
  const lowest = new Int32Array(count)
  const waiting: number[] = []
  const path: { node: number; number: number; callees: number[] }[] = []
  let visited = 0
  const visit = (node: number) => {
    path.push({ node, number: (lowest[node] = ++visited), callees: calleesOf(program, node) })
    waiting.push(node)
  }
  for (let root = 0; root < count; root++) {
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
