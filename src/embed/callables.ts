/** What a host can call in a program, by name. */
import type { BytecodeProgram, Export } from '../bytecode/program.js'
import { type Overloads, type Target, targetOf } from './calls.js'

export interface Callables {
  procedures: Map<string, Overloads>
  /** By the index of a handle's type. A `proc` has `call`, and every type has `#drop`, which does nothing. */
  methods: Map<number, Map<string, Overloads>>
  /** The compiler adds these, to run the top-level statements, to end the globals, and to report a throw. */
  start: Target | undefined
  finish: Target | undefined
  thrown: Target | undefined
}

export const isCallable = ({ name, receiver }: Export): boolean => !receiver && !name.startsWith('#')

export function callablesOf(program: BytecodeProgram): Callables {
  const targets = program.exports.map((exported, index) => targetOf(program, exported, index))
  const procedures = new Map<string, Overloads>()
  const methods: Callables['methods'] = new Map()
  for (const target of targets) {
    const { name, receiver } = target
    if (!receiver && !isCallable(target)) continue
    if (receiver && !methods.has(receiver.type)) methods.set(receiver.type, new Map())
    const byName = receiver ? methods.get(receiver.type)! : procedures
    if (!byName.has(name)) byName.set(name, { name, targets: [], shapes: [] })
    byName.get(name)!.targets.push(target)
  }
  const [start, finish, thrown] = ['#start', '#finish', '#thrown'].map((name) =>
    targets.find((each) => each.name === name),
  )
  return { procedures, methods, start, finish, thrown }
}
