/**
 * What a call changes, for warnings alone: where this cannot tell, no warning is given. The library is judged by its
 * declarations, since `xxvm run` does not check the bodies that it has prebuilt.
 */
import { allFields } from '../declarations/members.js'
import { rootOf } from '../model/build.js'
import { lineageOf, type ClassType } from '../model/classes.js'
import type { Expression, ExpressionOf, Procedure, Variable } from '../model/program.js'
import { nodesIn, type Node } from '../model/walk.js'
import type { Checker } from '../state.js'

/** The files whose procedures change only their object and their references, and but for `THROWING` throw nothing. */
const QUIET_FILES =
  /\b(collections\/(?!generator)|text\/(?!decoding)|math\/(?!random)|numbers\/(?!number-parsing)|time\/d|io\/path|regex\/regex)/
const THROWING = /^(DateTime\.(parse|format)|Duration\.parse|Regex(\.replace|\.init)?)$/
const DEEPEST_CALL = 24

type Call = ExpressionOf<'call' | 'construct' | 'part'>

/** For each procedure, the references that it changes, `this` included; or nothing, if it may do more than that. */
const known = new WeakMap<Procedure, Set<Variable> | undefined>()

const isChangeable = ({ isReference, isConst }: Variable): boolean => isReference && !isConst

function referencesChangedBy(checker: Checker, procedure: Procedure, depth: number): Set<Variable> | undefined {
  const { span, name, role, body, receiver, parameters } = procedure
  if (span.file.library && span.file.text !== '') {
    const isQuiet =
      role === 'intrinsic' ? name === 'lengthOf' : QUIET_FILES.test(span.file.path) && !THROWING.test(name)
    const lent = parameters.map(({ variable }) => variable).filter(isChangeable)
    return isQuiet && procedure.overriders.length === 0
      ? new Set(procedure.mutates ? [receiver!, ...lent] : lent)
      : undefined
  }
  if (known.has(procedure) || depth > DEEPEST_CALL) return known.get(procedure)
  // A recursion finds this, and gives up.
  known.set(procedure, undefined)
  if (!body || procedure.overriders.length > 0) return undefined
  const changed = new Set<Variable>()
  for (const node of nodesIn(body)) {
    const places = placesChangedBy(checker, node, depth + 1)
    if (!places) return undefined
    for (const root of places.map(rootOf)) {
      if (root.kind === 'dereference') return undefined
      if (root.kind !== 'variable') continue
      const { variable } = root
      if (variable.owner !== procedure || variable.role === 'global') return undefined
      if (variable.isReference) changed.add(variable)
    }
  }
  known.set(procedure, changed)
  return changed
}

function placesOfCall(checker: Checker, call: Call, depth: number): Expression[] | undefined {
  const callee = call.kind === 'construct' ? call.init : call.callee
  const isQuiet = (procedure: Procedure): boolean => referencesChangedBy(checker, procedure, depth) !== undefined
  if (call.kind === 'construct') {
    const type = call.type as ClassType
    if (lineageOf(type).some(({ release }) => release)) return undefined
    if (allFields(checker, type).some(({ initial }) => initial && !initial.constant && !isQuiet(initial.procedure)))
      return undefined
    if (callee.role === 'fields') return []
  }
  const changed = referencesChangedBy(checker, callee, depth)
  const defaults = call.arguments.defaulted.map((slot) => callee.parameters[slot].default)
  if (!changed || !defaults.every((each) => each && (each.constant || isQuiet(each.procedure)))) return undefined
  const object = call.kind === 'call' ? call.receiver : undefined
  const places = object && changed.has(callee.receiver!) ? [object] : []
  for (const step of call.arguments.steps) {
    if (step.kind !== 'argument') continue
    const { value, slot } = step
    if (changed.has(callee.parameters[slot].variable)) places.push(value)
    const mayAct = value.kind === 'closure' ? referencesChangedBy(checker, value.procedure, depth)?.size !== 0 : true
    if (value.type.kind === 'proc' && mayAct) return undefined
  }
  return places
}

/** The places that the node itself changes, or nothing if it may do more, such as print or throw. */
export function placesChangedBy(checker: Checker, node: Node, depth = 0): Expression[] | undefined {
  switch (node.kind) {
    case 'assign':
      return node.targets
    case 'update':
      return [node.target]
    case 'declare':
      return isChangeable(node.variable) ? [node.value] : []
    case 'call':
    case 'construct':
    case 'part':
      return placesOfCall(checker, node, depth)
    case 'callValue':
    case 'throw':
    case 'delete':
    case 'yield':
      return undefined
    default:
      return []
  }
}
