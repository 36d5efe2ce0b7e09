/** What a host can call in a program, by name. */
import type { BytecodeProgram, Export } from '../bytecode/program.js'
import { type Overloads, type Target, targetOf } from './calls.js'

export interface Callables {
  procedures: Map<string, Overloads>
  /** The compiler adds these, to run the top-level statements, to end the globals, and to report a throw. */
  start: Target | undefined
  finish: Target | undefined
  thrown: Target | undefined
}

export const isCallable = ({ name }: Export): boolean => !name.startsWith('#')

export function callablesOf(program: BytecodeProgram): Callables {
  const targets = program.exports.map((exported, index) => targetOf(program, exported, index))
  const procedures = new Map<string, Overloads>()
  for (const target of targets.filter(isCallable)) {
    const { name } = target
    if (!procedures.has(name)) procedures.set(name, { name, targets: [], shapes: [] })
    procedures.get(name)!.targets.push(target)
  }
  const [start, finish, thrown] = ['#start', '#finish', '#thrown'].map((name) =>
    targets.find((each) => each.name === name),
  )
  return { procedures, start, finish, thrown }
}
