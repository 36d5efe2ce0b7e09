/**
 * The statements and variables of the procedure being emitted.
 *
 * A temporary that is set once and read once is not made a variable: its expression waits, and is put where it is
 * read. It is written out after all as soon as something that it depends on is about to change.
 */
import type { Operand, Procedure, Register, Site, Slot } from '../../../ir/module.js'
import { calleeOf, forEachAddress, forEachOperand, targetOf } from '../../../ir/traverse.js'
import type { Context } from './context.js'
import { literalText } from './data.js'
import { claimInnerName, innerScope, type Scope } from './names.js'
import { programSite, siteNumber } from './sites.js'
import { typeName } from './types.js'
import { constantValue, pointerTo, postfix, type Code, type Value } from './values.js'

export interface Line {
  text: string
  depth: number
  site?: Site
}

/** What an expression depends on. */
interface Inputs {
  registers: Register[]
  memory: boolean
}

interface Waiting {
  value: Value
  inputs: Inputs
  site: Site
}

export interface Body {
  context: Context
  procedure: Procedure
  lines: Line[]
  depth: number
  /** Of the instruction being emitted. */
  site: Site
  inputs: Inputs
  scope: Scope
  variables: Map<Register | Slot, string>
  /** The variables that the statements name. */
  mentioned: Set<Register | Slot>
  /** The parameter that holds the caller's line, once it has been used. */
  siteParameter?: string
  /** By register number. */
  reads: Int32Array
  writes: Int32Array
  /** Whether a register may be read in a block that has not set it. */
  needsInitialValue: Uint8Array
  waiting: Map<Register, Waiting>
}

const MOST_WAITING = 12
const LONGEST_WAITING_TEXT = 80

export function newBody(context: Context, procedure: Procedure): Body {
  const reads = new Int32Array(procedure.registerCount)
  const writes = new Int32Array(procedure.registerCount)
  const needsInitialValue = new Uint8Array(procedure.registerCount)
  const lastSetIn = new Int32Array(procedure.registerCount).fill(-1)
  const outerNames = new Set<string>()
  for (const { id } of procedure.parameters) writes[id]++
  procedure.blocks.forEach((block, number) => {
    const read = (operand: Operand) => {
      if (operand.kind !== 'register') return
      reads[operand.id]++
      if (lastSetIn[operand.id] !== number) needsInitialValue[operand.id] = 1
    }
    for (const instruction of block.instructions) {
      forEachOperand(instruction, read)
      forEachAddress(
        instruction,
        ({ root }) => root.kind === 'global' && outerNames.add(context.identifiers.get(root)!),
      )
      const callee = calleeOf(instruction)
      if (callee && 'blocks' in callee) outerNames.add(context.identifiers.get(callee)!)
      const target = targetOf(instruction)
      if (!target) continue
      writes[target.id]++
      lastSetIn[target.id] = number
    }
    forEachOperand(block.terminator, read)
  })
  return {
    context,
    procedure,
    lines: [],
    depth: 1,
    site: procedure.site,
    inputs: { registers: [], memory: false },
    scope: innerScope(context.names, outerNames),
    variables: new Map(),
    mentioned: new Set(),
    reads,
    writes,
    needsInitialValue,
    waiting: new Map(),
  }
}

export function beginInstruction(body: Body, site: Site): void {
  body.site = site
  body.inputs = { registers: [], memory: false }
}

export function variableName(body: Body, variable: Register | Slot): string {
  body.mentioned.add(variable)
  let name = body.variables.get(variable)
  if (!name) {
    const wanted = variable.name ?? (variable.kind === 'slot' ? 'temporary' : `t${variable.id}`)
    body.variables.set(variable, (name = claimInnerName(body.context.names, body.scope, wanted)))
  }
  return name
}

/** The type that a pointer register is declared to point to. */
export function targetOfRegister(context: Context, procedure: Procedure, register: Register): string {
  const view = context.views.get(procedure)![register.id]
  return view ? typeName(context.types, view) : 'void'
}

/** The line to report if the current instruction faults. */
export function siteText(body: Body): string {
  const site = programSite(body.site)
  if (site) return siteNumber(body.context.sites, site)
  return (body.siteParameter ??= claimInnerName(body.context.names, body.scope, 'callerLine'))
}

/** An expression for an operand, to be used once. */
export function valueOf(body: Body, operand: Operand): Value {
  if (operand.kind === 'constant') return constantValue(operand)
  if (operand.kind === 'static') return postfix(literalText(body.context, operand))
  const waiting = body.waiting.get(operand)
  if (waiting) {
    body.waiting.delete(operand)
    body.inputs.registers.push(...waiting.inputs.registers)
    body.inputs.memory ||= waiting.inputs.memory
    return waiting.value
  }
  body.inputs.registers.push(operand)
  const value: Value = postfix(variableName(body, operand))
  if (operand.type === 'ptr') value.target = targetOfRegister(body.context, body.procedure, operand)
  return value
}

/** A variable or a constant for an operand, which may be used many times and after other statements. */
export function stableValueOf(body: Body, operand: Operand): Value {
  if (operand.kind === 'register' && body.waiting.has(operand)) writeOut(body, (_, register) => register === operand)
  return valueOf(body, operand)
}

export function assignment(body: Body, target: Register, value: Value): string {
  const isPointer = target.type === 'ptr'
  const code: Code = isPointer ? pointerTo(targetOfRegister(body.context, body.procedure, target), value) : value
  return `${variableName(body, target)} = ${code.text};`
}

export function writeOut(body: Body, chosen: (inputs: Inputs, register: Register) => boolean = () => true): void {
  for (const [register, { value, inputs, site }] of body.waiting) {
    if (!chosen(inputs, register)) continue
    body.waiting.delete(register)
    body.lines.push({ text: assignment(body, register, value), depth: body.depth, site })
  }
}

/** Adds a statement that changes nothing, such as a check, or a piece of control flow. */
export function addLine(body: Body, text: string): Line {
  const line = { text, depth: body.depth, site: body.site }
  body.lines.push(line)
  return line
}

/** Adds a statement that may change memory, and sets `target`. */
export function addEffect(body: Body, text: string, target?: Register): void {
  writeOut(body, ({ memory, registers }) => memory || (target !== undefined && registers.includes(target)))
  addLine(body, text)
}

/** Sets a register to an expression with no effects. */
export function define(body: Body, target: Register, value: Value): void {
  writeOut(body, ({ registers }) => registers.includes(target))
  const { id, name } = target
  const isTemporary = name === undefined && body.writes[id] === 1 && body.reads[id] === 1
  if (isTemporary && value.text.length <= LONGEST_WAITING_TEXT) {
    if (body.waiting.size >= MOST_WAITING) writeOut(body)
    body.waiting.set(target, { value, inputs: body.inputs, site: body.site })
  } else {
    addLine(body, value.text === variableName(body, target) ? `(void)${value.text};` : assignment(body, target, value))
  }
}
