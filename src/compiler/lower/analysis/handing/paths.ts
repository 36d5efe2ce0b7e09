/** Comparing places by how they are written. */
import { containerOf, isPlace, rootOf } from '../../../check/model/build.js'
import { libraryPatternOf } from '../../../check/model/classes.js'
import type { Expression, ExpressionOf, Variable } from '../../../check/model/program.js'
import { hasVariants } from '../../../check/model/variants.js'
import type { Viewpoint } from '../effects.js'
import { referentOf } from '../survey.js'

export const argumentIn = ({ arguments: { steps } }: ExpressionOf<'call'>, slot: number): Expression | undefined =>
  steps.flatMap((step) => (step.kind === 'argument' && step.slot === slot && !step.when ? [step.value] : []))[0]

const isLength = (node: Expression): node is ExpressionOf<'call'> =>
  node.kind === 'call' && node.callee.role === 'intrinsic' && node.callee.name === 'lengthOf'

/** The entry that a call of one of a map's own `methods` names, as if it were written `map[key]`. */
export function entryOf(call: Expression, methods: readonly string[]): ExpressionOf<'keyed'> | undefined {
  if (call.kind !== 'call' || !call.receiver) return undefined
  const { callee, receiver: object, span } = call
  if (!callee.owner || libraryPatternOf(callee.owner) !== 'Map' || callee.overriders.length > 0) return undefined
  const [key, values] = [argumentIn(call, 0), callee.owner.fields!.find(({ name }) => name === 'entryValues')!]
  if (!key || !methods.some((name) => callee.name.endsWith(`.${name}`)) || values.type.kind !== 'array')
    return undefined
  return { kind: 'keyed', type: values.type.element, object, key, values, find: callee.owner.slotIfAny ?? callee, span }
}

/**
 * Whether the place is a variable or a field of one. Finding such a place cannot fail, and always gives the same
 * memory.
 */
export const isDirect = (place: Expression): boolean =>
  place.kind === 'field' ? !hasVariants(place.object.type) && isDirect(place.object) : place.kind === 'variable'

/** The place, written without the local references that only rename a variable or a field. */
export function withoutAliases(viewpoint: Viewpoint, place: Expression): Expression {
  if (place.kind === 'field' || place.kind === 'index' || place.kind === 'keyed') {
    const object = withoutAliases(viewpoint, place.object)
    return object === place.object ? place : { ...place, object }
  }
  if (place.kind !== 'variable' || place.variable.isSnapshot) return place
  const referent = referentOf(viewpoint.analysis, viewpoint.source, place)
  return referent !== place && isDirect(referent) ? withoutAliases(viewpoint, referent) : place
}

/** The operands of an expression that only reads and calculates, or nothing if it may do more. */
function operandsOf(node: Expression): Expression[] | undefined {
  switch (node.kind) {
    case 'constant':
    case 'variable':
      return []
    case 'field':
      return [node.object]
    case 'index':
      return [node.object, node.index]
    case 'keyed':
      return [node.object, node.key]
    case 'dereference':
      return [node.pointer]
    case 'convert':
    case 'retype':
    case 'negate':
      return [node.operand]
    case 'arithmetic':
      return [node.left, node.right]
    default:
      return isLength(node) ? [argumentIn(node, 0)!] : undefined
  }
}

const detailOf = (node: Expression): unknown =>
  node.kind === 'constant'
    ? node.value
    : node.kind === 'variable'
      ? node.variable
      : node.kind === 'field'
        ? node.field
        : node.kind === 'arithmetic' && node.operator

/** Whether two expressions are written alike and have no effects, so that they give the same while nothing changes. */
export function isSame(a: Expression, b: Expression): boolean {
  if (a.kind !== b.kind || a.type.key !== b.type.key || !Object.is(detailOf(a), detailOf(b))) return false
  const [first, second] = [operandsOf(a), operandsOf(b)]
  return first !== undefined && second !== undefined && first.every((each, index) => isSame(each, second[index]))
}

/** Whether `place` is `whole` or one of its fields, however deep. */
export const isFieldWithin = (place: Expression, whole: Expression): boolean =>
  isSame(place, whole) || (place.kind === 'field' && isFieldWithin(place.object, whole))

export function stepsOf(place: Expression): Expression[] {
  const container = containerOf(place)
  return container ? [...stepsOf(container), place] : [place]
}

/**
 * What decides which memory a place is: the places that its indices, keys and pointers read. `sized` are the arrays
 * around it of which only the size is read, as in `rows[rows.size() - 1]`.
 */
export function selectorsOf(place: Expression): { read: Expression[]; sized: Expression[] } {
  const found = { read: [] as Expression[], sized: [] as Expression[] }
  const containers = stepsOf(place).slice(0, -1)
  const visit = (node: Expression, isRead: boolean): void => {
    const operands = operandsOf(node)!
    if (isLength(node) && containers.some((each) => isSame(each, operands[0]))) found.sized.push(operands[0])
    else {
      if (isRead && isPlace(node)) found.read.push(node)
      for (const operand of operands) visit(operand, operand !== containerOf(node))
    }
  }
  visit(place, false)
  return found
}

/** Whether a place is reached from the variable by way of a local reference. */
function isThroughReference({ analysis }: Viewpoint, place: Expression, variable: Variable): boolean {
  let root = rootOf(place)
  for (let referent; root.kind === 'variable' && (referent = analysis.referents.get(root.variable));) {
    root = rootOf(referent)
    if (root.kind === 'variable' && root.variable === variable) return true
  }
  return false
}

/** Whether `other` may overlap a place in a variable that can be reached only by its name. */
export function mayOverlap(viewpoint: Viewpoint, place: Expression, other: Expression): boolean {
  const [steps, others] = [stepsOf(place), stepsOf(withoutAliases(viewpoint, other))]
  const [{ variable }, root] = [steps[0] as ExpressionOf<'variable'>, others[0]]
  if (root.kind !== 'variable' || root.variable !== variable) return isThroughReference(viewpoint, root, variable)
  return !steps.some((step, depth) => {
    const twin = others.at(depth)
    // A map's entries are reached both by key and through its fields, and an enum's members share their fields.
    const isClear = step.kind === 'field' && twin?.kind === 'field' && isDirect(step)
    return isClear && step.field !== twin.field
  })
}
