/**
 * Puts the setting of each static field at its class's place. A use that might come sooner gets a test, which sets the
 * field if it must; most classes are declared before anything can use them, and then no use pays for one.
 */
import { allFields } from '../declarations/members.js'
import { withOverridden } from '../declarations/overrides.js'
import { addressAfter, useAfter, type StaticField } from '../declarations/statics.js'
import { not } from '../expressions/operators.js'
import { GENERATED, when } from '../generated/procedure.js'
import {
  assign,
  block,
  booleanConstant,
  declare,
  directCall,
  evaluate,
  newProcedure,
  newVariable,
  read,
} from '../model/build.js'
import { lineageOf } from '../model/classes.js'
import type { Procedure, Program, Statement, Variable } from '../model/program.js'
import { BOOL } from '../model/types.js'
import { childrenOf, variablesDeclaredBy, type Node } from '../model/walk.js'
import type { Checker } from '../state.js'

/** The tests for a field that may be used early. They differ only while it is being set, or after that has thrown. */
interface Guards {
  atUse: Statement
  atPlace: Statement
}

interface Placing {
  checker: Checker
  program: Program
  /** The fields whose places are still to come. */
  unset: Map<Variable, StaticField>
  guards: Map<Variable, Guards>
  reached: Set<Procedure>
}

const declarationOf = ({ variable, initializer }: StaticField): Statement =>
  declare(variable, directCall(initializer, [], variable.span))

function makeGuards({ checker, program }: Placing, field: StaticField): Guards {
  const { name, span } = field.initializer
  const [started, done] = ['started', 'done'].map((state) => {
    const flag = newVariable(checker.entry, `${name} ${state}`, span, BOOL, { role: 'global' })
    program.setUp.push(declare(flag, booleanConstant(false, span)))
    return flag
  })
  const raise = (flag: Variable): Statement => assign(read(flag), booleanConstant(true, span))
  const body = block([raise(started), declarationOf(field), raise(done)], span)
  const setter = newProcedure(`the setting of ${name}`, span, checker.library, { body, inline: 'never' })
  program.procedures.push(setter)
  const unless = (flag: Variable): Statement => when(not(read(flag)), evaluate(directCall(setter, [], GENERATED)))
  return { atUse: unless(started), atPlace: unless(done) }
}

/** What may run because this node has. Making a `proc` or an object counts as running it, or its `release`. */
function proceduresOf({ checker }: Placing, node: Node): (Procedure | undefined)[] {
  if (node.kind === 'call') return [node.callee]
  if (node.kind === 'part') return [node.callee, node.steadier]
  if (node.kind === 'closure') return [node.procedure]
  if (node.kind === 'keyed') return [node.find, node.store]
  if (node.kind !== 'construct' || node.type.kind !== 'class') return []
  const fields = allFields(checker, node.type).map(({ initial }) => initial?.procedure)
  return [node.init, ...fields, ...lineageOf(node.type).map(({ release }) => release)]
}

function companionsOf({ program }: Placing, procedure: Procedure): (Procedure | undefined)[] {
  // A host that supplies a procedure may call back into the program from it.
  if (procedure.role === 'extern') return program.exports?.procedures.map(({ invoke }) => invoke) ?? []
  const companions: (Procedure | undefined)[] = [...procedure.overriders]
  for (const method of withOverridden(procedure))
    for (const parameter of method.parameters) companions.push(parameter.default?.procedure)
  return companions
}

/** Guards each use of an unset field in all that `start` can lead to. A procedure is seen once, when most are unset. */
function guardUses(placing: Placing, start: Node | undefined): void {
  const { unset, guards, reached } = placing
  const nodes = [start]
  const reach = (procedures: (Procedure | undefined)[]): void => {
    for (const procedure of procedures) {
      if (!procedure || reached.has(procedure)) continue
      reached.add(procedure)
      nodes.push(procedure.body)
      for (const companion of companionsOf(placing, procedure)) procedures.push(companion)
    }
  }
  while (nodes.length > 0 && unset.size > 0) {
    const node = nodes.pop()
    if (!node) continue
    const field = (node.kind === 'variable' || node.kind === 'addressOf') && unset.get(node.variable)
    if (!field) {
      reach(proceduresOf(placing, node))
      for (const child of childrenOf(node)) nodes.push(child)
      continue
    }
    const { variable, initializer } = field
    if (!guards.has(variable)) guards.set(variable, makeGuards(placing, field))
    const test = [guards.get(variable)!.atUse]
    Object.assign(node, node.kind === 'variable' ? useAfter(test, node) : addressAfter(test, variable, node))
    reach([initializer])
  }
}

/** Rewrites the program's top level, and lists its globals. */
export function placeStatics(checker: Checker, program: Program): void {
  const fields = checker.statics.filter(({ initializer }) => initializer.body)
  const unset = new Map(fields.map((field) => [field.variable, field]))
  const placing: Placing = { checker, program, unset, guards: new Map(), reached: new Set() }
  const byPlace = new Map<Statement | undefined, StaticField[]>()
  for (const field of fields) (byPlace.get(field.place) ?? byPlace.set(field.place, []).get(field.place)!).push(field)

  const globals = program.setUp.flatMap(variablesDeclaredBy)
  for (const { variable, place, initializer } of fields)
    if (!place || initializer.span.file.library) globals.push(variable)
  program.topLevel = program.topLevel.flatMap((statement) => {
    for (const variable of variablesDeclaredBy(statement)) if (variable.role === 'global') globals.push(variable)
    guardUses(placing, statement)
    const settings = byPlace.get(statement)?.map((field) => {
      guardUses(placing, declarationOf(field))
      unset.delete(field.variable)
      globals.push(field.variable)
      return placing.guards.get(field.variable)?.atPlace ?? declarationOf(field)
    })
    return settings ?? (statement.kind === 'block' && statement.statements.length === 0 ? [] : statement)
  })
  for (const statement of [...program.prologue, ...program.epilogue]) guardUses(placing, statement)
  for (const { invoke } of program.exports?.procedures ?? []) guardUses(placing, invoke.body)
  // A field that has no place and that nothing can reach is never set.
  program.globals = globals.filter((variable) => !unset.has(variable) || placing.guards.has(variable))
}
