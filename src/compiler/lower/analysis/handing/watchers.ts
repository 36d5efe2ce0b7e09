/** Whether any code could tell that a place has let go of its value early. */
import { fieldOf, rootOf } from '../../../check/model/build.js'
import { derivesFrom } from '../../../check/model/classes.js'
import type { Expression, ExpressionOf, Procedure, Program } from '../../../check/model/program.js'
import type { Type } from '../../../check/model/types.js'
import { forEachNode } from '../../../check/model/walk.js'
import { describe, describeAll, type Listener } from '../actions.js'
import { ALL_CELLS, NO_CELLS, OBJECTS_END, type Cells } from '../cells.js'
import { accessesOf, type Stretch, type Viewpoint } from '../effects.js'
import type { Analysis } from '../summaries.js'
import { usageOf } from '../survey.js'
import { endsObjects, familyTypeOf, fieldsOf, hasRelease } from '../traits.js'
import { isDirect, mayOverlap } from './paths.js'

export interface Watching extends Viewpoint {
  program: Program
  /** Whether any `try` or host could go on after a throw. */
  catches: boolean
}

/** Whether nothing but the memory in use can show when a value of this type ends. */
export function endsUnseen({ releases, observed, ownBoxUsers, collectsCycles }: Analysis, start: Type): boolean {
  if (!endsObjects(start)) return true
  if (collectsCycles) return false
  if (releases.length + observed.size + ownBoxUsers.size === 0) return true
  const types = new Set([start])
  for (const type of types) {
    if (type.kind === 'proc' || hasRelease(type)) return false
    if (type.kind === 'array' || type.kind === 'fixed') types.add(type.element)
    if (type.kind === 'owner') {
      const family = familyTypeOf(type.target)
      if (observed.has(family.key) || (family.kind === 'class' && ownBoxUsers.has(family))) return false
      types.add(type.target)
    }
    if (type.kind !== 'class') continue
    if (type.captures.length > 0 || type.isInterface) return false
    for (const inner of [...fieldsOf(type).map((field) => field.type), ...type.subclasses]) types.add(inner)
  }
  return true
}

/**
 * The cells of a place, without the elements of its arrays. Code that reaches an element reads one of these on its way,
 * unless it had a reference or a borrowed value before, and those pin or hold the array.
 */
function outerCellsOf(analysis: Analysis, place: Expression): Cells {
  const { type } = place
  if (type.kind === 'fixed' || (type.kind === 'class' && type.subclasses.length > 0))
    return analysis.cells.footprintOf(place).watches
  const fields = type.kind === 'class' ? fieldsOf(type) : []
  return fields.reduce(
    (sum, field) => sum | outerCellsOf(analysis, fieldOf(place, field)),
    analysis.cells.cellOf(place).watches,
  )
}

function isNamedIn(viewpoint: Viewpoint, place: Expression, stretches: Stretch[]): boolean {
  let isNamed = false
  const note = (other: Expression | undefined): void =>
    void (isNamed ||= !!other && mayOverlap(viewpoint, place, other))
  const listener: Listener = {
    read: note,
    write: note,
    call() {},
    end() {},
    raise() {},
    unknown: () => (isNamed = true),
  }
  for (const stretch of stretches) {
    if (stretch && 'only' in stretch) describe(stretch.only, listener)
    else if (!isNamed) describeAll(stretch, listener)
  }
  return isNamed
}

/**
 * Whether the object around a place may be looked at as it ends, which no summary shows: by its `release`, or as an
 * error that nothing catches. Here the throw would end `log` while its text is gone:
 *
 *     class Log { string text; release { print(text) } }
 *     log.text := added(log.text, mayThrow())
 */
function isReadAtEnd({ analysis, program }: Watching, place: Expression): boolean {
  const root = rootOf(place)
  if (root.kind === 'variable' && !root.variable.isReference) return hasRelease(root.type)
  if (analysis.releases.length > 0) return true
  // A `string&` may stand for an error's message.
  return !!program.errorClass && (root.type.kind === 'string' || derivesFrom(root.type, program.errorClass))
}

/** Whether the object around a place can end while it is in use. */
function isOnlyObserved({ source }: Viewpoint, place: Expression): boolean {
  const root = rootOf(place)
  return root.kind === 'dereference'
    ? root.pointer.type.kind === 'observer'
    : root.kind === 'variable' && root.variable.isReference && root.variable.owner !== source
}

/**
 * Whether the stretches could read or change the place, or throw to code that could. One that is `byName` is in a
 * variable that no other code can reach.
 */
export function isWatched(
  watching: Watching,
  place: Expression,
  stretches: Stretch[],
  { byName, isInTry }: { byName: boolean; isInTry: boolean },
): boolean {
  if (byName && isNamedIn(watching, place, stretches)) return true
  const isRead = isReadAtEnd(watching, place)
  if (byName && !isInTry && !isRead) return false
  const { analysis, catches } = watching
  const { cells, throws } = accessesOf(watching, stretches)
  if (throws && (catches || isRead)) return true
  // Only a `yield`, at which the generator may be dropped, does all that.
  if (byName) return isRead && cells === ALL_CELLS
  if (isRead && (cells & OBJECTS_END) !== NO_CELLS && isOnlyObserved(watching, place)) return true
  // A temporary or a local may end at any point on the way, and run a `release`.
  const { reads, writes } = analysis.ending
  return ((cells | reads | writes) & outerCellsOf(analysis, place)) !== NO_CELLS
}

/** What a call can reach through its receiver: the whole of it, or only the fields that the method names. */
export function partsUsedBy(analysis: Analysis, call: ExpressionOf<'call'>): Expression[] {
  const { callee, receiver, arguments: bound } = call
  if (!receiver) return []
  const isPlain =
    isDirect(receiver.kind === 'dereference' ? receiver.pointer : receiver) &&
    callee.body &&
    callee.overriders.length === 0 &&
    bound.defaulted.length === 0
  const isWhole = !isPlain || callee.span.file.library || usageOf(analysis, callee.receiver!).usedWhole
  return isWhole ? [receiver] : fieldsNamedBy(callee).map(({ field }) => fieldOf(receiver, field))
}

function fieldsNamedBy({ body, receiver }: Procedure): ExpressionOf<'field'>[] {
  const found: ExpressionOf<'field'>[] = []
  forEachNode(body, (node) => {
    if (node.kind === 'field' && node.object.kind === 'variable' && node.object.variable === receiver) found.push(node)
  })
  return found
}
