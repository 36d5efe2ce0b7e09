/**
 * Takes apart each method with a `T&` result. No procedure may return an address, since only the caller knows whether
 * the place is to be read, written or pinned. So the method returns its indices, and the caller follows the path:
 *
 *     double& operator[](int row, int column) { return cells[row * columns + column] }
 *
 * returns `(which: 0, step1: row * columns + column)`, and its path number 0 is `this.cells[step1]`.
 */
import { insideProcedure } from '../declarations/bodies.js'
import { newClass } from '../declarations/classes.js'
import { objectOf } from '../expressions/parts.js'
import {
  assign,
  blank,
  block,
  callOfPart,
  containerOf,
  declare,
  fieldOf,
  hiddenVariable,
  integerConstant,
  moved,
  read,
  sequence,
  steadied,
} from '../model/build.js'
import type { ClassType, Field } from '../model/classes.js'
import type { Expression, Procedure, Statement, StatementOf, Variable } from '../model/program.js'
import { ERROR, INT, type Type } from '../model/types.js'
import { forEachNode } from '../model/walk.js'
import { advice, error } from '../report.js'
import type { Checker, Context } from '../state.js'

interface Splitting {
  context: Context
  /** The method's new result, and the variable that collects it. */
  steps: ClassType
  found: Variable
  references: Map<Variable, StatementOf<'declare'>>
  /** For each reference that a returned place goes through: its path from `this`. */
  paths: Map<Variable, Expression>
  open: Set<Procedure>
}

function addField(owner: ClassType, name: string, type: Type): Field {
  const field: Field = { name, span: owner.span, type, owner, visibility: 'public', isConst: false }
  owner.fieldEntries.set(name, { field })
  owner.fields!.push(field)
  return field
}

/** What keeps a place from being returned, if anything does. */
function obstacleOf(splitting: Splitting, place: Expression): string | undefined {
  const { context, references, open } = splitting
  if (place.kind === 'variable' && place.variable === objectOf(context.procedure)) return undefined
  if (place.kind === 'variable' && references.has(place.variable))
    return obstacleOf(splitting, references.get(place.variable)!.value)
  if (place.kind === 'field' && place.field.isConst) return `the field '${place.field.name}' is const`
  if (place.kind === 'index' && place.object.type.kind === 'string') return 'a string cannot be changed in place'
  if (place.kind === 'part' && open.has(place.callee))
    return `it is given by '${place.callee.name}' again, and a place cannot be recursive`
  const container = containerOf(place)
  if (container) return obstacleOf(splitting, container)
  return place.kind === 'dereference' ? "it is behind a pointer, so it is no part of 'this'" : "it is no part of 'this'"
}

/** Gives the same place with each index read from `found`, and adds to `stores` what puts the indices there. */
function withStoredSteps(splitting: Splitting, place: Expression, stores: Statement[]): Expression {
  const { context, steps, found, open } = splitting
  const store = (value: Expression): Expression => {
    const field = fieldOf(read(found), addField(steps, `step${steps.fields!.length}`, value.type))
    stores.push(assign(field, value))
    return field
  }
  if (place.kind === 'downcast') return { ...place, operand: withStoredSteps(splitting, place.operand, stores) }
  if (!('object' in place)) return place
  const object = withStoredSteps(splitting, place.object, stores)
  if (place.kind === 'index') return { ...place, object, index: store(place.index), raw: false }
  if (place.kind === 'keyed') return { ...place, object, key: store(place.key) }
  if (place.kind !== 'part') return { ...place, object }
  const part = steadied({ ...place, object })
  split(context.checker, part.callee, open)
  return { ...part, found: store(callOfPart(part)), arguments: { steps: [], defaulted: [] } }
}

/** Makes the first index of a place run the stores. */
function afterStores(place: Expression, stores: Statement[]): Expression {
  if (stores.length === 0) return place
  if (place.kind === 'downcast') return { ...place, operand: afterStores(place.operand, stores) }
  if (!('object' in place)) return place
  const object = afterStores(place.object, stores)
  const first = (step: Expression): Expression => sequence(stores.splice(0), step, step.span)
  if (place.kind === 'index') return { ...place, object, index: first(place.index) }
  if (place.kind === 'keyed') return { ...place, object, key: first(place.key) }
  return place.kind === 'part' ? { ...place, object, found: first(place.found!) } : { ...place, object }
}

/** The path from `this`. A local reference on the way stores its indices where it is declared. */
function pathOf(splitting: Splitting, place: Expression): Expression {
  const { references, paths } = splitting
  if (place.kind === 'downcast') return { ...place, operand: pathOf(splitting, place.operand) }
  if ('object' in place) return { ...place, object: pathOf(splitting, place.object) }
  const declaration = place.kind === 'variable' && references.get(place.variable)
  if (!declaration) return place
  if (!paths.has(declaration.variable)) {
    const stores: Statement[] = []
    const stored = withStoredSteps(splitting, declaration.value, stores)
    paths.set(declaration.variable, pathOf(splitting, stored))
    declaration.value = afterStores(stored, stores)
  }
  return paths.get(declaration.variable)!
}

/** `open` has the methods whose returned places are being followed. */
function split(checker: Checker, method: Procedure, open: Set<Procedure>): void {
  const { givesPlace, body, span } = method
  if (!body || givesPlace!.isSplit) return
  givesPlace!.isSplit = true
  const context = insideProcedure(checker, method)
  const steps: ClassType = { ...newClass(context, `the steps of ${method.name}`, span, 'results'), fields: [] }
  const which = addField(steps, 'which', INT)
  const found = hiddenVariable(method, span, steps)
  const splitting: Splitting = { context, steps, found, references: new Map(), paths: new Map(), open }
  const returns: StatementOf<'return'>[] = []
  forEachNode(body, (node) => {
    if (node.kind === 'return') returns.push(node)
    if (node.kind === 'declare' && node.variable.isReference) splitting.references.set(node.variable, node)
  })
  open.add(method)
  for (const statement of returns) {
    const { value } = statement
    if (!value || value.type === ERROR) continue
    const obstacle = obstacleOf(splitting, value)
    if (obstacle) {
      const help = advice("return a field or an element, or take the '&' off the result to return a copy")
      error(context, value.span, `'${method.callable!.name}' cannot give this place: ${obstacle}`, help)
      continue
    }
    const stores: Statement[] = []
    const number = givesPlace!.paths.push(pathOf(splitting, withStoredSteps(splitting, value, stores))) - 1
    stores.push(assign(fieldOf(read(found), which), integerConstant(number, span)))
    Object.assign(statement, block([...stores, { ...statement, value: moved(found) }], statement.span))
  }
  open.delete(method)
  method.result = steps
  method.body = block([declare(found, blank(steps, span)), body], body.span)
}

export function splitPlaceMethods(checker: Checker): void {
  for (const procedure of checker.procedures) if (procedure.givesPlace) split(checker, procedure, new Set())
}
