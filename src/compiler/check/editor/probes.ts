/**
 * The checker reads a pattern or a forwarder only where it is used. So that an editor knows the names in the others
 * too, each is checked once more with stand-ins for its arguments. What that reports means nothing, and is ignored.
 */
import type { PatternParameter } from '../../syntax/tree.js'
import { requireProcedure } from '../declarations/bodies.js'
import { checkClass, fillClass, newClass } from '../declarations/classes.js'
import { ownFields } from '../declarations/members.js'
import { patternScope } from '../declarations/patterns.js'
import { buildInstance, isTemplate } from '../declarations/signatures.js'
import { resolveType } from '../declarations/types.js'
import { constant } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import { ERROR } from '../model/types.js'
import { classOf } from '../model/variants.js'
import { invalid } from '../report.js'
import { contextOf, type Callable, type ClassTemplate, type Context, type PatternValue } from '../state.js'
import { recordName, unitsOf, type EditorIndex } from './index.js'

function standIns(context: Context, parameters: PatternParameter[] = []): PatternValue[] {
  return parameters.map(({ name, type: written }) => {
    if (written) {
      const type = resolveType(context, written)
      return type.kind === 'integer'
        ? { type, constant: constant(type, 1n, name) }
        : { type: ERROR, constant: invalid(name) }
    }
    const type = newClass(context, name.text, name, 'declared')
    recordName(context, name, { kind: 'type', type })
    return { type }
  })
}

function probeCallables(context: Context, callables: Callable[]): void {
  for (const callable of callables.filter(isTemplate)) {
    const values = standIns(context, callable.declaration!.patternParameters)
    requireProcedure(context.checker, buildInstance(context.checker, callable, 'probe', values), true)
  }
}

function probeClass(context: Context, template: ClassTemplate): ClassType {
  const { name, patternParameters: parameters = [], documentation } = template.declaration
  const values = standIns(context, parameters)
  const scope = patternScope({ name: name.text, parameters, scope: template.scope }, values)
  const outer = contextOf(context.checker, { scope })
  const enumDeclaration = template.declaration.ofEnum
  const type = newClass(outer, name.text, name, enumDeclaration ? 'enum' : 'declared')
  Object.assign(type, { documentation, enumDeclaration, pattern: { template, values } })
  fillClass(outer, type, template.declaration)
  ownFields(context.checker, type)
  checkClass(context.checker, type, true)
  return type
}

/** Adds to the index. Call it after the program's diagnostics have been taken. */
export function probePatterns(index: EditorIndex): void {
  for (const unit of unitsOf(index)) {
    const context = contextOf(index.scopes[0].context.checker, unit)
    for (const symbol of unit.scope.symbols.values()) {
      if (symbol.kind === 'procedures') probeCallables(context, symbol.callables)
      const companion = symbol.kind === 'type' ? classOf(symbol.resolve()) : undefined
      if (companion?.companionOf) probeCallables(context, [...companion.methods.values()].flat())
      if (symbol.kind !== 'class') continue
      const { template } = symbol
      const type = template.declaration.patternParameters ? probeClass(context, template) : template.instances.get('')
      if (type?.kind === 'class') probeCallables(context, [...type.methods.values()].flat())
    }
  }
}
