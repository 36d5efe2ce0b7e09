/** `Pair(1, "a")`: working out a pattern class's arguments from those of its constructor. */
import type { Span } from '../../../source/source.js'
import type { Argument, Expression as Node, Name, Parameter, PatternArgument, TypeNode } from '../../syntax/tree.js'
import { instantiateClass } from '../declarations/classes.js'
import { bindPatternArguments, completePatternValues, type PartialValues } from '../declarations/patterns.js'
import { shapeOfParameters } from '../declarations/signatures.js'
import { recordName } from '../editor/index.js'
import { constructFrom, initsOf } from '../expressions/construction.js'
import { naturalType } from '../expressions/ranking.js'
import { isInError } from '../expressions/value.js'
import type { Expression } from '../model/program.js'
import { ERROR, type Type } from '../model/types.js'
import { meaningOfName, moduleBefore, recordQualifier } from '../modules.js'
import { didYouMean, error, invalid } from '../report.js'
import { enclosing } from '../scope.js'
import type { ClassTemplate, Context } from '../state.js'
import { evaluateArguments, type WrittenArgument } from './arguments.js'
import { bindArguments } from './binder.js'
import type { CallRequest } from './call.js'
import { inferenceFor, matchArguments, matchLambdaResult, settleInference, type Inference } from './inference.js'
import { anyFits, matchArgument } from './overloads.js'

/** A pattern class that is named with some of its arguments left out. */
export interface OpenClass {
  template: ClassTemplate
  name: Name
  module?: Name
  written?: PatternArgument[]
}

function templateNamed(context: Context, node: Node | TypeNode): ClassTemplate | undefined {
  const found = meaningOfName(context, node)
  return found?.kind === 'class' ? found.template : undefined
}

export function openClassOf(context: Context, node: Node | TypeNode): OpenClass | undefined {
  if (node.kind !== 'name' && node.kind !== 'named' && node.kind !== 'member') return undefined
  const { name, arguments: written } = node
  const template = templateNamed(context, node)
  if (
    !template ||
    template.declaration.ofEnum ||
    (written?.length ?? 0) >= (template.declaration.patternParameters?.length ?? 0)
  )
    return undefined
  // Inside the class, its bare name is the instance at hand.
  const isInside = !written && enclosing(context.scope, (scope) => scope.class?.pattern?.template === template)
  return isInside ? undefined : { template, name, module: moduleBefore(node), written }
}

/** The class and then its bases, as far as they can be found without pattern arguments. */
function chainOf(context: Context, first: ClassTemplate): ClassTemplate[] {
  const chain = new Set([first])
  for (const { declaration, scope } of chain) {
    const { base } = declaration
    const next = base && templateNamed({ ...context, scope }, base)
    if (next && !next.declaration.isInterface) chain.add(next)
  }
  return [...chain]
}

/** A parameter of a constructor. Its type is written in the terms of the class at `level` of the chain. */
type Taker = Pick<Parameter, 'label' | 'type' | 'isConst' | 'isRest' | 'passing' | 'attributes'> & { level: number }

/** The parameters of each `init` that the class has or inherits, or else its public fields. */
function constructorsOf(chain: ClassTemplate[]): Taker[][] {
  for (const [level, { declaration }] of chain.entries()) {
    const inits = declaration.members.flatMap((each) => (each.kind === 'procedure' && each.role === 'init' ? each : []))
    if (inits.length > 0) return inits.map(({ parameters }) => parameters.map((each) => ({ ...each, level })))
  }
  const fieldsOf = ({ declaration }: ClassTemplate, level: number): Taker[] =>
    declaration.members.flatMap((member) => {
      if (member.kind !== 'variables' || member.isStatic || member.visibility !== 'public') return []
      return member.declarators.map(({ name: label }): Taker => {
        const type: TypeNode = member.type ?? { ...label, kind: 'invalid' }
        return { label, type, isConst: false, isRest: false, passing: 'either', attributes: [], level }
      })
    })
  return [chain.map(fieldsOf).reverse().flat()]
}

function inferFrom(
  context: Context,
  chain: ClassTemplate[],
  takers: Taker[],
  known: PartialValues,
  written: WrittenArgument[],
): PartialValues | undefined {
  // What is missing is for the instance's own constructor to report.
  const shape = shapeOfParameters(takers).map((each) => ({ ...each, hasDefault: true }))
  const binding = bindArguments(shape, written, true)
  if ('problem' in binding) return undefined
  const inferences = chain.map(({ declaration: { name, patternParameters: parameters = [] }, scope }, level) =>
    inferenceFor(context, { name: name.text, parameters, scope }, level === 0 ? known : []),
  )
  const forEachArgument = (visit: (inference: Inference, taker: Taker, argument: WrittenArgument) => void): void => {
    for (const [index, slot] of binding.slots.entries())
      if (slot >= 0) visit(inferences[takers[slot].level], takers[slot], written[index])
  }
  const settleAll = (force: boolean): void => {
    for (let level = chain.length - 1; level >= 0; level--) {
      const [above, { base }] = [inferences[level + 1], chain[level].declaration]
      if (above && base?.kind === 'named')
        matchArguments(inferences[level], base.arguments ?? [], above.pattern.parameters, above.values)
      settleInference(inferences[level], force)
    }
  }
  forEachArgument(matchArgument)
  settleAll(false)
  forEachArgument((inference, { type }, { value }) => matchLambdaResult(inference, type, value))
  settleAll(true)
  return inferences[0].values
}

/** Makes an object of the instance that the arguments ask for. */
export function constructInferred(
  context: Context,
  { template, name, module, written: patternArguments }: OpenClass,
  nodes: Argument[],
  span: Span,
  damaged = false,
): Expression {
  const parameters = template.declaration.patternParameters!
  const pattern = { name: name.text, parameters, scope: template.scope }
  recordQualifier(context, module)
  recordName(context, name, { kind: 'pattern', template })
  const known = bindPatternArguments(context, pattern, patternArguments ?? [], span, true)
  if (!known) return invalid(span)
  const isEnough = (values?: PartialValues): boolean => parameters.every((each, slot) => values?.[slot] ?? each.default)
  const instanceFor = (partial: PartialValues): Type => {
    const values = completePatternValues(context, pattern, partial, span)
    return values ? instantiateClass(context, template, values, span) : ERROR
  }
  const initsFor = (type?: Type) => (type?.kind === 'class' ? initsOf(context.checker, type) : [])

  const usual = isEnough(known) ? instanceFor(known) : undefined
  const request: CallRequest = { span, name: name.text, syntax: nodes, arguments: [] }
  const written = evaluateArguments(context, nodes, initsFor(usual), request)
  if (!written || damaged || usual === ERROR) return invalid(span)
  request.arguments = written
  const fits = (type?: Type): boolean => anyFits(context, initsFor(type), request)
  const choose = (): Type => {
    // The pattern's defaults come first, so that `Box<pattern T := long>` keeps its meaning in `Box(1)`.
    if (usual && (fits(usual) || written.some(({ value }) => isInError(value)))) return usual
    if (written.some(({ value }) => isInError(value))) return ERROR
    const only = written.length === 1 && !written[0].label ? naturalType(context, written[0].value) : undefined
    if (!patternArguments && only?.kind === 'class' && only.pattern?.template === template) return only
    const chain = chainOf(context, template)
    const constructors = constructorsOf(chain)
    const labels = constructors.flatMap((takers) => shapeOfParameters(takers).flatMap((each) => each.labels))
    const stray = written.find(({ label }) => label !== undefined && !labels.includes(label))?.labelName
    const attempts = constructors.flatMap((takers) => [inferFrom(context, chain, takers, known, written) ?? known])
    const types = attempts.filter(isEnough).map(instanceFor)
    if (stray && !usual && types.length === 0) {
      const details = didYouMean(context, stray.text, stray, () => labels)
      return error(context, stray, `'${name.text}' has no parameter labelled '${stray.text}'`, details).type
    }
    return types.find(fits) ?? usual ?? types[0] ?? instanceFor(attempts[0])
  }
  const type = choose()
  if (request.recorded) request.recorded.candidates = initsFor(type)
  if (type.kind === 'class') return constructFrom(context, type, { ...request, name: type.name })
  return type === ERROR ? invalid(span) : error(context, span, `${type.name} cannot be made from these arguments`)
}
