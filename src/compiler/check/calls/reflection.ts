/** `Reflect.parameters(f)`. */
import type { ExpressionOf as NodeOf, Name } from '../../syntax/tree.js'
import {
  defaultTextOf,
  isTemplate,
  kindOfParameter,
  oneLine,
  plainInstance,
  shapeOf,
} from '../declarations/signatures.js'
import { libraryClass } from '../declarations/types.js'
import { initsOf, resultsOf } from '../expressions/construction.js'
import { settleValue } from '../expressions/conversions.js'
import { asValue, evaluateTerm } from '../expressions/names.js'
import { textConstant } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { Expression } from '../model/program.js'
import { arrayOf, ERROR, spellParameter } from '../model/types.js'
import { hasVariants } from '../model/variants.js'
import { error, invalid } from '../report.js'
import type { Callable, Context } from '../state.js'

/** A parameter's label, type, kind and default. */
type Description = [string, string, string, string]

export function reflect(context: Context, member: Name | undefined, node: NodeOf<'call'>): Expression {
  if (member?.text !== 'parameters')
    return error(context, member ?? node, `Reflect has no member '${member?.text ?? ''}': it has only 'parameters'`)
  const descriptions = describeArgument(context, node)
  if (!descriptions) return invalid(node)
  const type = libraryClass(context, 'Parameter', [], node) as ClassType
  const elements = descriptions.map((texts) =>
    resultsOf(
      context,
      type,
      texts.map((text) => textConstant(text, node)),
      node,
    ),
  )
  return { kind: 'array', type: arrayOf(type), elements, span: node }
}

function describeArgument(context: Context, node: NodeOf<'call'>): Description[] | undefined {
  const [argument] = node.arguments
  const needsProcedure = "'Reflect.parameters' takes one procedure"
  if (node.arguments.length !== 1 || argument.kind !== 'value' || argument.label)
    return void error(context, node, needsProcedure)
  const term = evaluateTerm(context, argument.value)
  const callables =
    term.kind === 'overloads'
      ? term.callables
      : term.kind === 'typeName' && term.named.kind === 'class' && !hasVariants(term.named)
        ? initsOf(context.checker, term.named)
        : term.kind === 'enumMember'
          ? [term.callable]
          : undefined
  if (callables && callables.length > 1)
    return void error(
      context,
      argument,
      `'${callables[0].name}' is overloaded, so which parameters are meant is ambiguous`,
    )
  if (callables) return describeCallable(context, callables[0]).slice(term.kind === 'overloads' && term.self ? 1 : 0)
  const { type } = settleValue(context, asValue(context, term, argument))
  if (type.kind === 'proc')
    return type.parameters.map((each) => [
      each.label ?? '',
      spellParameter(each, each.type.name),
      each.label ? 'either' : 'positional',
      '',
    ])
  if (type !== ERROR) error(context, argument, `${needsProcedure}, not ${type.name}`)
  return undefined
}

function describeCallable({ checker }: Context, callable: Callable): Description[] {
  if (isTemplate(callable)) {
    const shape = shapeOf(checker, callable)
    return callable.declaration!.parameters.map(({ label, type, isConst, default: value }, slot) => [
      label.text,
      `${isConst && type.kind === 'reference' ? 'const ' : ''}${oneLine(type)}`,
      kindOfParameter(shape[slot]),
      value ? oneLine(value) : '',
    ])
  }
  const procedure = plainInstance(checker, callable)
  return procedure.parameters.map((each, slot) => [
    each.label!,
    spellParameter(each, each.argumentType.name),
    kindOfParameter(each),
    defaultTextOf(procedure, slot) ?? '',
  ])
}
