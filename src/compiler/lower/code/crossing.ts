/** How the values that pass between a program and its host are stored. */
import { hasAttribute } from '../../check/declarations/attributes.js'
import { handleKeyOf } from '../../check/declarations/crossing.js'
import { ancestorsOf, type ClassType } from '../../check/model/classes.js'
import type { Procedure as Source } from '../../check/model/program.js'
import { isOpaque, type Type } from '../../check/model/types.js'
import type { VariantField } from '../../check/model/variants.js'
import type { Foreign, ForeignParameter, ForeignType, HostType } from '../../ir/module.js'
import { fieldsOf, isAggregate } from '../analysis/traits.js'
import { isPolymorphic, numberOf } from '../memory/hierarchy.js'
import { bufferTypeOf, layoutOf, pathToField, shapeOf } from '../memory/layouts.js'
import { textBlock } from '../memory/statics.js'
import { once, type Lowering } from '../state.js'
import { callbackOf, passesContents, unfitnessForC } from './c-calls.js'
import { siteOf } from './frame.js'

export function hostTypeOf(lowering: Lowering, type: Type): HostType {
  switch (type.kind) {
    case 'enum':
      return {
        kind: 'enum',
        name: type.name,
        members: [...type.members].map(([name, { value }]) => ({ name, value: Number(value) })),
      }
    case 'array':
      return { kind: 'array', element: hostTypeOf(lowering, type.element), heapType: bufferTypeOf(lowering, type) }
    case 'fixed': {
      const { element, count } = type
      return {
        kind: 'fixed',
        element: hostTypeOf(lowering, element),
        count,
        elementLayout: layoutOf(lowering, element),
      }
    }
    case 'class':
      if (type.variants) return variantsTypeOf(lowering, type)
      return {
        kind: 'object',
        name: type.name,
        layout: shapeOf(lowering, type).layout,
        fields: fieldsOf(type).map((field) => ({
          name: field.name,
          type: hostTypeOf(lowering, field.type),
          path: pathToField(lowering, type, field),
        })),
        classNumber: isPolymorphic(type) ? numberOf(lowering, type) : undefined,
        isOpaque: isOpaque(type) || undefined,
      }
    case 'owner':
    case 'proc':
      return once(lowering, 'handle type', handleKeyOf(type), () => handleTypeOf(lowering, type))
    default:
      return { kind: type.name as ForeignType }
  }
}

function variantsTypeOf(lowering: Lowering, type: ClassType): HostType {
  const members: Extract<HostType, { kind: 'variants' }>['members'] = []
  const described = once(lowering, 'variants type', type, (): HostType => {
    const [isOptional, layout] = [type.form === 'optional', shapeOf(lowering, type).layout]
    return { kind: 'variants', name: type.name, isOptional, layout, members, empty: textBlock(lowering, '') }
  })
  // The fields are described once the enum is known, because they may lead back to it.
  if (described.kind !== 'variants' || described.members !== members) return described
  for (const { name, fields } of type.variants!.members) {
    const describe = (field: VariantField) => ({
      name: field.name,
      type: hostTypeOf(lowering, field.type),
      path: pathToField(lowering, type, field.storage),
    })
    members.push({ name, fields: fields.map(describe) })
  }
  return described
}

function handleTypeOf(lowering: Lowering, type: Type): HostType {
  const target = type.kind === 'owner' ? type.target : undefined
  const keys = !target
    ? [type.key]
    : (target.kind === 'class' ? ancestorsOf(target) : [target]).map(({ key }) => `${key}@`)
  const numbers = once(lowering, 'handle identities', '', () => new Map<string, number>())
  const identities = keys.map((key) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1)
  return { kind: 'handle', name: type.name, isProc: !target, identities }
}

/** How a value of the type travels in a register. */
function formOf(lowering: Lowering, type: Type, isIndirect: boolean): Omit<ForeignParameter, 'name'> {
  if (isIndirect) return { type: 'address', hostType: hostTypeOf(lowering, type), isIndirect }
  if (['integer', 'float', 'bool', 'string'].includes(type.kind)) return { type: type.name as ForeignType }
  return {
    type: type.kind === 'enum' || type.kind === 'char' ? 'int' : 'address',
    hostType: hostTypeOf(lowering, type),
  }
}

function parameterOf(lowering: Lowering, parameter: Source['parameters'][number]): ForeignParameter {
  const { label, type, isReference, isConst } = parameter
  const isIndirect = (isReference && !passesContents(parameter)) || isAggregate(type)
  const form = { name: label!, ...formOf(lowering, type, isIndirect) }
  if (form.type !== 'address') return form
  if (type.kind === 'proc') return { ...form, callback: isReference ? undefined : callbackOf(lowering, type) }
  return {
    ...form,
    passing: isReference && !isConst ? 'write' : !isReference && type.kind === 'class' ? 'copy' : 'read',
  }
}

export function foreignOf(lowering: Lowering, source: Source): Foreign {
  return once(lowering, 'foreign', source, () => {
    const { name, result, span } = source
    const parameters: ForeignParameter[] = source.parameters.map((parameter) => parameterOf(lowering, parameter))
    const given = result.kind === 'void' ? undefined : formOf(lowering, result, isAggregate(result))
    const foreign: Foreign = {
      name,
      parameters: given?.isIndirect ? [{ name: 'result', type: 'address' }, ...parameters] : parameters,
      result: given?.isIndirect ? undefined : given?.type,
      resultHostType: given?.hostType,
      reentrant: hasAttribute(source.callable!.declaration!, 'reentrant') || undefined,
      unfitForC: unfitnessForC(lowering, source),
      site: siteOf(span, name),
    }
    lowering.module.foreigns.push(foreign)
    return foreign
  })
}
