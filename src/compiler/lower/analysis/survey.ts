/**
 * The first look at the finished program: which procedures, classes and closures it can reach, and how it uses each
 * variable. Lowering takes none of this from the checker, so no feature has a flag to forget.
 */
import { read, rootOf } from '../../check/model/build.js'
import type { ClassType } from '../../check/model/classes.js'
import type { Expression, Procedure, Program, Statement, Variable } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import { variablesDeclaredBy, type Node } from '../../check/model/walk.js'
import { DEAF, defaultOf, describeAll, withOverriders, type Callee, type Descend, type Listener } from './actions.js'
import { familyTypeOf, fieldsOf, hasRelease, isAggregate, rootClassOf } from './traits.js'

/** The one intrinsic that runs the program's code. */
export const COLLECTOR = 'cutCycles'

export interface Usage {
  /** Some code names it. */
  used: boolean
  /** It is used as a whole, and not only for its fields or elements. */
  usedWhole: boolean
  /** It changes after its declaration, in whole or in part. */
  written: boolean
  /** A reference stands for the variable itself, so it needs an address. */
  referenced: boolean
  /** A local reference stands for it or for a part of it. */
  aliased: boolean
  addressTaken: boolean
  captured: boolean
  /** Its value may have been moved out by the time it ends, and only the running program can tell. */
  movable: boolean
  /** Code outside its own procedure can get at it without being handed a reference. */
  shared: boolean
}

export interface Survey {
  /** For tests and the debugger: assume the worst of all code, so that nothing is borrowed, moved or left unpinned. */
  cautious: boolean
  procedures: Set<Procedure>
  usages: Map<Variable, Usage>
  /** The place that each local reference stands for. */
  referents: Map<Variable, Expression>
  /** The methods that change their object, themselves or in an override. */
  changers: Set<Procedure>
  /** The classes that some object has. */
  constructed: Set<ClassType>
  /** Those of which there may be a blank object. */
  blanks: Set<ClassType>
  /** The roots of the hierarchies in which `this` becomes a pointer or is given to a lambda. */
  ownBoxUsers: Set<ClassType>
  /** Those, and the ones in which `this` is compared: there, a method can tell an object from its copy. */
  identified: Set<ClassType>
  /** For each `proc` type's key, its procedures and their selectors. */
  closures: Map<string, Map<Procedure, number>>
  /** The keys of the families of boxes that a `T*` may point to. */
  observed: Set<string>
  /** The keys of the types of boxed variables whose `release` may not be due. */
  vacated: Set<string>
  globals: Set<Variable>
  releases: Procedure[]
  deletes: boolean
  /** A cast makes an owner from an observer. */
  makesOwners: boolean
  collectsCycles: boolean
}

export function usageOf({ usages, cautious }: Survey, variable: Variable): Usage {
  let usage = usages.get(variable)
  if (!usage) {
    usage = {
      used: false,
      usedWhole: false,
      written: cautious,
      referenced: cautious,
      aliased: false,
      addressTaken: false,
      captured: false,
      movable: false,
      shared: cautious,
    }
    usages.set(variable, usage)
  }
  return usage
}

/** It keeps the value it starts with. */
export const isImmutable = (survey: Survey, variable: Variable): boolean =>
  !variable.isReference && !usageOf(survey, variable).written

export function captureModeOf(survey: Survey, variable: Variable): 'value' | 'box' | 'reference' {
  if (variable.isReference) return 'reference'
  return isImmutable(survey, variable) && !isAggregate(variable.type) ? 'value' : 'box'
}

/** Something may outlive it that must find it, or learn that it has ended. */
export function isBoxed(survey: Survey, variable: Variable): boolean {
  const { addressTaken, captured } = usageOf(survey, variable)
  return addressTaken || (captured && captureModeOf(survey, variable) === 'box')
}

export const changesReceiver = ({ changers }: Survey, method: Procedure): boolean =>
  method.role === 'init' || changers.has(method)

/** Whether a method could notice that it was given a copy of its object. */
export const needsIdentity = (survey: Survey, method: Procedure): boolean =>
  survey.identified.has(rootClassOf(method.receiver!.type as ClassType)) &&
  withOverriders(method).some(({ receiver }) => usageOf(survey, receiver!).usedWhole)

/** The place itself, or what it stands for if it is one of the procedure's own local references. */
export function referentOf(survey: Survey, procedure: Procedure, place: Expression): Expression {
  const referent =
    place.kind === 'variable' && place.variable.owner === procedure && survey.referents.get(place.variable)
  return referent ? referentOf(survey, procedure, referent) : place
}

/** The root of a place, looking through the local references of the procedure that names it. */
export function trueRootOf(survey: Survey, procedure: Procedure, place: Expression): Expression {
  const root = rootOf(place)
  const referent = referentOf(survey, procedure, root)
  return referent === root ? root : trueRootOf(survey, procedure, referent)
}

export const statementsOf = (program: Program, procedure: Procedure): readonly (Statement | undefined)[] =>
  procedure === program.entry
    ? [program.setUp, program.prologue, program.topLevel, program.epilogue].flat()
    : [procedure.body]

interface Surveying {
  program: Program
  survey: Survey
  /** For each method, the places that it is called on. They are written if it turns out to change its object. */
  receivers: Map<Procedure, Expression[]>
  /** For each variable, the branch or the body of a loop that declares it. */
  homes: Map<Variable, Node | undefined>
}

export function surveyProgram(program: Program, cautious: boolean): Survey {
  // Any value may be the last holder of any object, so every `release` counts as reached.
  const releases = program.procedures.filter(({ role }) => role === 'release')
  const exported = program.exports?.procedures.map(({ invoke }) => invoke) ?? []
  const survey: Survey = {
    cautious,
    procedures: new Set([program.entry, ...exported, ...releases, ...(program.roots ?? [])]),
    usages: new Map(),
    referents: new Map(),
    changers: new Set(),
    constructed: new Set(),
    blanks: new Set(),
    ownBoxUsers: new Set(),
    identified: new Set(),
    closures: new Map(),
    observed: new Set(),
    vacated: new Set(),
    globals: new Set(),
    releases,
    deletes: false,
    makesOwners: false,
    collectsCycles: false,
  }
  const surveying: Surveying = { program, survey, receivers: new Map(), homes: new Map() }
  // Both sets grow while they are walked.
  for (const procedure of survey.procedures) scan(surveying, procedure)
  for (const method of survey.changers) {
    for (const each of method.overridden ?? []) survey.changers.add(each)
    for (const place of surveying.receivers.get(method) ?? []) noteWrite(survey, place)
  }
  for (const variable of survey.usages.keys()) {
    if (hasRelease(variable.type) && isBoxed(survey, variable)) survey.vacated.add(variable.type.key)
  }
  for (const [reference, referent] of survey.referents) {
    const root = trueRootOf(survey, reference.owner, referent)
    if (root.kind !== 'variable') continue
    const usage = usageOf(survey, root.variable)
    usage.aliased ||= reference.role !== 'hidden'
    // A lambda that captures `var& out := text` can get at `text`.
    usage.shared ||= usageOf(survey, reference).captured
  }
  return survey
}

function noteWrite(survey: Survey, place: Expression): void {
  const root = rootOf(place)
  if (root.kind !== 'variable') return
  usageOf(survey, root.variable).written = true
  if (root.variable.role === 'this') survey.changers.add(root.variable.owner)
}

function noteReference(survey: Survey, procedure: Procedure, place: Expression): void {
  const referent = referentOf(survey, procedure, place)
  if (referent.kind === 'variable') usageOf(survey, referent.variable).referenced = true
}

/**
 * A `const` reference to a variable that is in a register gets a copy of it, so an array needs an address if the same
 * call may change one of its elements. Otherwise `all` would not see the change:
 *
 *     void bump(const int[]& all, int& one) { one++; print(all[0]) }
 *     bump(numbers, numbers[0])
 */
function noteWatchedArrays(survey: Survey, procedure: Procedure, call: Extract<Node, { arguments: unknown }>): void {
  const callee = call.kind === 'construct' ? call.init : call.kind === 'callValue' ? call.callee.type : call.callee
  const { parameters } = callee as Callee
  const watched = call.arguments.steps.flatMap((step) => {
    if (step.kind !== 'argument' || step.value.kind !== 'variable' || step.value.type.kind !== 'array') return []
    return parameters[step.slot].isReference && parameters[step.slot].isConst ? [step.value.variable] : []
  })
  if (watched.length === 0) return
  const write = (place: Expression | undefined): void => {
    const root = place && trueRootOf(survey, procedure, place)
    if (root?.kind === 'variable' && watched.includes(root.variable)) noteReference(survey, procedure, root)
  }
  describeAll(call, { ...DEAF, write, call: ({ lent, receiver }) => [...lent, receiver].forEach(write) })
}

/** Its children may run any number of times, and not just once. */
function isBranching(node: Node): boolean {
  if ('arguments' in node) return node.arguments.steps.some((step) => step.kind === 'argument' && step.when)
  return node.kind === 'array' ? node.filler !== undefined : BRANCHING.has(node.kind)
}

const BRANCHING = new Set<Node['kind']>(['if', 'loop', 'range', 'unrolled', 'switch', 'try', 'conditional', 'logical'])

function scan(surveying: Surveying, procedure: Procedure): void {
  const { program, survey, receivers } = surveying
  for (const overrider of procedure.overriders) survey.procedures.add(overrider)
  if (procedure.role === 'init') survey.changers.add(procedure)
  if (procedure.role === 'intrinsic' && procedure.name === COLLECTOR) survey.collectsCycles = true
  const noteReceiver = (method: Procedure, place: Expression): void =>
    void (receivers.get(method) ?? receivers.set(method, []).get(method)!).push(place)
  // A default runs on the method's own object, so `void bump(int& n := count)` changes it.
  for (const slot of procedure.receiver ? procedure.parameters.keys() : []) {
    const initial = defaultOf(procedure, slot)
    if (initial) noteReceiver(initial.procedure, read(procedure.receiver!))
  }
  /** The globals that the statement at hand declares, and those that the top level has declared before it. */
  let declaring: Variable[] = []
  const declared = new Set<Variable>()
  const listener: Listener = {
    read(place) {
      if (place?.kind === 'variable') usageOf(survey, place.variable).usedWhole = true
    },
    write(place) {
      if (place.kind !== 'variable' || !declaring.includes(place.variable)) noteWrite(survey, place)
    },
    call({ callee, lent, receiver }) {
      for (const place of lent) {
        noteWrite(survey, place)
        noteReference(survey, procedure, place)
      }
      if ('key' in callee) return
      survey.procedures.add(callee)
      if (receiver) noteReceiver(callee, receiver)
    },
    end: (others) => void (survey.deletes ||= others),
    raise() {},
    unknown() {},
  }
  let home: Node | undefined
  const record = (node: Node): void => {
    const variable = 'variable' in node ? node.variable : undefined
    if (variable && 'type' in node) usageOf(survey, variable).used = true
    if (variable?.role === 'global' && 'type' in node && !declared.has(variable)) share(survey, variable)
    recordNode(surveying, procedure, node, home)
  }
  const descend: Descend = (parent, child, visit) => {
    const outer = home
    if (isBranching(parent)) home = child
    declaring = []
    record(child)
    for (const variable of 'type' in child ? [] : variablesDeclaredBy(child))
      if (variable.role === 'global') share(survey, variable)
    visit()
    home = outer
  }
  for (const statement of statementsOf(program, procedure)) {
    if (!statement) continue
    const variables = procedure === program.entry ? variablesDeclaredBy(statement) : []
    declaring = variables
    record(statement)
    describeAll(statement, listener, descend)
    for (const variable of variables) declared.add(variable)
  }
}

/** A global that is used before its declaration has run is a blank value until then. */
function share(survey: Survey, global: Variable): void {
  usageOf(survey, global).shared = true
  survey.globals.add(global)
  noteValue(survey, global.type)
}

function noteClass(survey: Survey, type: ClassType): void {
  survey.constructed.add(type)
  for (const method of [type.rehash, type.slotIfAny]) if (method) survey.procedures.add(method)
}

/** A blank value has objects in it that no `init` has made. */
function noteValue(survey: Survey, type: Type): void {
  if (type.kind === 'fixed') noteValue(survey, type.element)
  if (type.kind !== 'class' || survey.blanks.has(type)) return
  survey.blanks.add(type)
  noteClass(survey, type)
  for (const field of fieldsOf(type)) noteValue(survey, field.type)
}

function noteOwnBox(survey: Survey, type: Type, onlyCompared = false): void {
  const root = rootClassOf(type as ClassType)
  survey.identified.add(root)
  if (!onlyCompared) survey.ownBoxUsers.add(root)
}

function noteCaptures(survey: Survey, captures: Variable[]): void {
  for (const variable of captures) {
    Object.assign(usageOf(survey, variable), { used: true, usedWhole: true, captured: true, shared: true })
    if (variable.role === 'this') noteOwnBox(survey, variable.type)
  }
}

function recordNode({ survey, homes }: Surveying, procedure: Procedure, node: Node, home: Node | undefined): void {
  if ('type' in node && node.type.kind === 'observer') survey.observed.add(familyTypeOf(node.type.target).key)
  if ('arguments' in node) noteWatchedArrays(survey, procedure, node)
  switch (node.kind) {
    case 'declare':
    case 'unpack':
      for (const variable of variablesDeclaredBy(node)) {
        homes.set(variable, home)
        if (variable.role === 'global') survey.globals.add(variable)
      }
      if (node.kind === 'unpack' || !node.variable.isReference) return
      survey.referents.set(node.variable, node.value)
      return noteReference(survey, procedure, node.value)
    case 'update':
      return void survey.referents.set(node.current, node.target)
    case 'moved': {
      const { variable } = node
      if (variable.role !== 'hidden') noteValue(survey, variable.type)
      const isCertain = variable.role === 'hidden' && homes.has(variable) && homes.get(variable) === home
      return void (usageOf(survey, variable).movable ||= !isCertain)
    }
    case 'addressOf':
      return void Object.assign(usageOf(survey, node.variable), { addressTaken: true, shared: true })
    case 'downcast':
      return void (survey.makesOwners ||= node.type.kind !== node.operand.type.kind)
    case 'ownBox':
      return noteOwnBox(survey, node.object.type, node.onlyCompared)
    case 'blank':
      return noteValue(survey, node.type)
    case 'construct':
      noteCaptures(survey, (node.type as ClassType).captures)
      // An initial value may look at a field that is still blank.
      for (const field of fieldsOf(node.type as ClassType)) noteValue(survey, field.type)
      return noteClass(survey, node.type as ClassType)
    case 'closure': {
      noteCaptures(survey, node.procedure.captures)
      const selectors = survey.closures.get(node.type.key) ?? new Map<Procedure, number>()
      survey.closures.set(node.type.key, selectors)
      if (!selectors.has(node.procedure)) selectors.set(node.procedure, selectors.size)
      return void survey.procedures.add(node.procedure)
    }
    default:
  }
}
