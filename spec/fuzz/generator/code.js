// Generated code is a tree of text, which the shrinker can cut down without knowing the language. A node has `parts`,
// which are strings and nodes. One that is `optional` can be left out; one with a `type` can give way to its
// `simplest` text or to a descendant of that type.

/** A template tag. An array stands for its items in a row. */
export function code(texts, ...values) {
  return { parts: texts.flatMap((text, index) => (index === 0 ? [text] : [values[index - 1], text].flat())) }
}

export const joined = (items, separator = ', ') => items.flatMap((item, index) => (index ? [separator, item] : [item]))

export const line = (node) => ({ parts: [node, '\n'], optional: true })

export const block = (lines) => code`{\n${lines}}`

export const textOf = (node) => (typeof node === 'object' ? node.parts.map(textOf).join('') : String(node))

function indented(text) {
  let depth = 0
  const indent = (row) => {
    if (row.startsWith('}')) depth--
    const margin = '    '.repeat(Math.max(depth, 0))
    if (row.endsWith('{')) depth++
    return row && margin + row
  }
  return text.split('\n').map(indent).join('\n')
}

/** The text of a tree, after those of the `helpers` that it names. A helper names only those that come after it. */
export function sourceWith(helpers, tree) {
  const text = Object.entries(helpers).reduce(
    (program, [name, helper]) => (new RegExp(`\\b${name}\\b`).test(program) ? `${helper}\n${program}` : program),
    textOf(tree),
  )
  return indented(text).replace(/\n{2,}/g, '\n')
}
