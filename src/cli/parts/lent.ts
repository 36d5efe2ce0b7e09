/**
 * What the compiler's bundle lends to the optimiser's. Layouts are compared by identity, so the two must not each have
 * a copy of the IR's modules. The build refuses an import by the optimiser that is not listed here.
 */
export * from '../../compiler/ir/flow.js'
export * from '../../compiler/ir/layout.js'
export * from '../../compiler/ir/primitives.js'
export * from '../../compiler/ir/traverse.js'
export * from '../../portable/components.js'
