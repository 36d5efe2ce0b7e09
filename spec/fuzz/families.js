// The kinds of generated program. Each makes a tree for a seed, and source from a tree that may have been shrunk.
import { EDITS } from './edits/index.js'
import { sourceWith } from './generator/code.js'
import { HELPERS } from './generator/helpers.js'
import { generateProgram } from './generator/program.js'
import { generateMeddling } from './meddling/program.js'
import { HELPERS as MEDDLING_HELPERS } from './meddling/world.js'

export const FAMILIES = {
  broad: {
    generate: generateProgram,
    sourceOf: (tree) => sourceWith(HELPERS, tree),
    // These programs cut and measure text, in which a class's name may stand.
    allowsEdit: (name) => !EDITS[name].changesTypeNames,
  },
  meddling: {
    generate: generateMeddling,
    sourceOf: (tree) => sourceWith(MEDDLING_HELPERS, tree),
    allowsEdit: () => true,
  },
}

/** Unless a family is named, every fourth seed gives a broad program, which takes the longest to compile. */
export const familyOf = (seed, name = seed % 4 === 0 ? 'broad' : 'meddling') => FAMILIES[name]

export function sourceFor(seed, name) {
  const { generate, sourceOf } = familyOf(seed, name)
  return sourceOf(generate(seed))
}
