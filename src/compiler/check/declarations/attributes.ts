import type { Attribute } from '../../syntax/tree.js'
import { lineageOf, type ClassType } from '../model/classes.js'
import { didYouMean, error } from '../report.js'
import type { Context } from '../state.js'

const LABELLING = ['alias', 'formerly']
const PROGRAM_ATTRIBUTES = {
  procedure: ['allow', 'export', 'inline', 'noinline', 'reentrant', 'test'],
  parameter: LABELLING,
  field: ['allow', ...LABELLING],
  declaration: ['allow'],
}
const LIBRARY_ATTRIBUTES = ['intrinsic', 'method', 'text']

export const hasAttribute = ({ attributes }: { attributes: Attribute[] }, name: string): boolean =>
  attributes.some((attribute) => attribute.name === name)

export function attributeWords({ attributes }: { attributes: Attribute[] }, name: string): string[] {
  return attributes.flatMap((attribute) => (attribute.name === name ? attribute.arguments.map(({ text }) => text) : []))
}

export function checkAttributes(
  context: Context,
  attributes: Attribute[],
  place: keyof typeof PROGRAM_ATTRIBUTES,
): void {
  const known: string[] = PROGRAM_ATTRIBUTES[place]
  for (const attribute of attributes) {
    const { name } = attribute
    if (attribute.file.library && LIBRARY_ATTRIBUTES.includes(name)) continue
    if (!known.includes(name)) {
      const details = didYouMean(context, `#${name}`, attribute, () => known.map((each) => `#${each}`))
      error(context, attribute, `'#${name}' is not an attribute of this ${place}`, {
        help: details.help?.map(({ message }) => ({ message })),
      })
    } else if (LABELLING.includes(name) && attribute.arguments.length === 0) {
      error(context, attribute, `'#${name}' needs a label, as in '#${name}(other)'`)
    } else if (!LABELLING.includes(name) && attribute.arguments.length > 0) {
      error(context, attribute, `'#${name}' takes no arguments`)
    }
  }
}

/** The other labels of a class's fields must differ from each other, and from its fields' names. */
export function checkFieldLabels(context: Context, type: ClassType): void {
  const taken = new Set(lineageOf(type).flatMap(({ fieldEntries }) => [...fieldEntries.keys()]))
  for (const owner of lineageOf(type))
    for (const { syntax } of owner.fieldEntries.values())
      for (const { name, arguments: labels } of syntax?.declaration.attributes ?? [])
        for (const label of LABELLING.includes(name) ? labels : [])
          if (taken.size === taken.add(label.text).size)
            error(context, label, `the label '${label.text}' is declared twice in '${type.name}'`)
}
