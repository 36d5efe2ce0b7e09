/** Where in a block the owners are that could close a cycle, so that a report of leaks can name them. */
import type { Procedure, Variable } from '../../check/model/program.js'
import type { Type } from '../../check/model/types.js'
import type { Link } from '../../ir/layout.js'
import { endsObjects, fieldsOf, isAggregate } from '../analysis/traits.js'
import { canChain } from '../memory/chains.js'
import { closureShapeOf, layoutOf, pathToField, shapeOf, type Shape } from '../memory/layouts.js'
import { once, type Lowering } from '../state.js'

/** Classes that hold each other by value can have very many fields in all, and a report needs only some. */
const MOST_LINKS = 256

/** The innermost of the program's own fields names a link. */
const within = (path: number[], name: string, links: Link[]): Link[] =>
  links.map((link) => ({ ...link, name: link.name || name, path: [...path, ...link.path] }))

function capturedLinks(lowering: Lowering, captures: Variable[], { captured }: Shape): Link[] {
  return captured.flatMap(({ path, type }, index) => {
    const { name } = captures[index]
    return within(path, name ? `the captured '${name}'` : 'a bound method', linksOf(lowering, type))
  })
}

export const linksOfClosure = (lowering: Lowering, procedure: Procedure): Link[] =>
  capturedLinks(lowering, procedure.captures, closureShapeOf(lowering, procedure))

/** A value that a generator owns at one pause, at `path` in its box. */
export interface Held {
  pause: number
  /** Empty if it is no variable of the program's. */
  name: string
  type: Type
  path: number[]
}

export function linksOfLocals(lowering: Lowering, generator: Procedure, held: Held[]): Link[] {
  const state = [closureShapeOf(lowering, generator).positions.get('state')!]
  const conditions = new Map<string, Link['when']>()
  const links: Link[] = []
  for (const { pause, name, type, path } of held) {
    const key = `${path.join()} ${type.key}`
    if (!conditions.has(key)) {
      const when = { path: state, values: [] }
      const label = `${name ? `'${name}'` : 'a value'} in the generator ${generator.name}`
      conditions.set(key, when)
      for (const link of within(path, label, linksOf(lowering, type))) links.push({ ...link, when })
    }
    conditions.get(key)!.values.push(pause)
  }
  return links.slice(0, MOST_LINKS)
}

export function linksOf(lowering: Lowering, type: Type): Link[] {
  if (!endsObjects(type)) return []
  if (!isAggregate(type)) return canChain(lowering, type) ? [{ name: '', path: [], repeats: [] }] : []
  return once(lowering, 'links', type.key, () => {
    if (type.kind === 'fixed') {
      const repeat = { count: type.count, element: layoutOf(lowering, type.element) }
      return within([0], '', linksOf(lowering, type.element)).map((link) => ({
        ...link,
        repeats: [repeat, ...link.repeats],
      }))
    }
    if (type.kind !== 'class') return []
    const fields = fieldsOf(type).flatMap((field) => {
      const { owner } = field
      const name =
        owner.variants || owner.form === 'results' || owner.span.file.library ? '' : `${owner.name}.${field.name}`
      return within(pathToField(lowering, type, field), name, linksOf(lowering, field.type))
    })
    return [...fields, ...capturedLinks(lowering, type.captures, shapeOf(lowering, type))].slice(0, MOST_LINKS)
  })
}
