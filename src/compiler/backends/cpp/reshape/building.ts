/** Small pieces of IR, for the code that reshaping adds. */
import type { ValueType } from '../../../ir/layout.js'
import type { Constant, Procedure, Register } from '../../../ir/module.js'

export const integer = (value: number): Constant => ({ kind: 'constant', type: 'i32', value })

export function newRegister(procedure: Procedure, type: ValueType, name?: string): Register {
  return { kind: 'register', id: procedure.registerCount++, type, name }
}
