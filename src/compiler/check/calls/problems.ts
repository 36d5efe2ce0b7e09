/** The one error that a call which fits nothing gets. */
import type { Note } from '../../../source/diagnostic.js'
import type { Span } from '../../../source/source.js'
import { shapeOf, spellSignature } from '../declarations/signatures.js'
import { describeValue } from '../expressions/ranking.js'
import { advice, didYouMean, error, replacement, type Details } from '../report.js'
import { IMPORT_AS } from '../scope.js'
import type { Callable, Context } from '../state.js'
import type { WrittenArgument } from './arguments.js'
import { describeProblem, type BinderParameter, type BindingProblem } from './binder.js'
import type { CallRequest } from './call.js'
import { allArguments, rankArgument, type Attempt } from './overloads.js'

const MOST_CANDIDATES = 12

export function signatureNotes(candidates: Callable[], { signature }: CallRequest): Note[] {
  if (signature || candidates.length === 1)
    return [{ message: `the signature is ${signature ?? spellSignature(candidates[0])}` }]
  const notes = candidates
    .slice(0, MOST_CANDIDATES)
    .map((callable) => ({ message: `candidate: ${spellSignature(callable)}` }))
  return candidates.length > MOST_CANDIDATES
    ? [...notes, { message: `and ${candidates.length - MOST_CANDIDATES} more` }]
    : notes
}

/** What is wrong with arguments that came through `...` is the outermost caller's mistake. */
function reportAtCall(
  context: Context,
  request: CallRequest,
  blamed: WrittenArgument | undefined,
  message: string,
  details: Details,
): undefined {
  const origin = blamed ? blamed.forwarded?.origin : request.origin
  const span: Span = blamed?.span ?? origin?.span ?? request.nameSpan ?? request.span
  const notes = origin
    ? [...(details.notes ?? []), { message: 'the arguments are forwarded here', span: request.span }]
    : details.notes
  error(origin?.context ?? context, span, message, { ...details, notes })
  return undefined
}

/** Of the problems of several overloads, the later in this list says more about what the caller meant. */
const TELLING: BindingProblem['problem'][] = [
  'tooMany',
  'nothingTakesSpread',
  'unknownLabel',
  'missing',
  'labelOnRest',
  'labelOnPositional',
  'namedByPosition',
  'labelRepeated',
  'givenTwice',
  'positionalAfterLabel',
]

export function reportBindingProblems(
  context: Context,
  candidates: Callable[],
  problems: BindingProblem[],
  request: CallRequest,
): undefined {
  const weight = (found: BindingProblem): number =>
    TELLING.indexOf(found.problem) + ('argument' in found ? found.argument / 1e6 : -found.slots.length / 1e6)
  const index = problems.reduce((best, found, at) => (weight(found) > weight(problems[best]) ? at : best), 0)
  const found = problems[index]
  const shapes = candidates.map((callable) => shapeOf(context.checker, callable).slice(request.self ? 1 : 0))
  let message = describeProblem(found, `'${request.name}'`, shapes[index], request.arguments)
  let blamed = 'argument' in found ? request.arguments[found.argument] : undefined
  const help = helpFor(context, found, shapes, shapes[index], request).help
  const isOwnLabel =
    found.problem === 'unknownLabel' || found.problem === 'labelOnPositional' || found.problem === 'labelOnRest'
  if (request.origin && !blamed?.forwarded && !isOwnLabel) blamed = undefined
  if (
    found.problem === 'unknownLabel' &&
    shapes.some((shape) => shape.some(({ labels }) => labels.includes(blamed?.label ?? '')))
  ) {
    message = `no overload of '${request.name}' takes these labels together: ${request.arguments.flatMap(({ label }) => (label ? [`'${label}'`] : [])).join(', ')}`
  }
  if (request.unwritten) message = `${message}, and none is given here`
  return reportAtCall(context, request, blamed, message, { notes: signatureNotes(candidates, request), help })
}

function helpFor(
  context: Context,
  found: BindingProblem,
  shapes: BinderParameter[][],
  shape: BinderParameter[],
  request: CallRequest,
): Details {
  if (found.problem === 'missing') {
    const { labels, passing } = shape[found.slots[0]]
    return passing === 'named' ? advice(`add '${labels[0]}: …'`) : {}
  }
  const { span, labelName, label, value } = request.arguments[found.argument]
  switch (found.problem) {
    case 'unknownLabel': {
      const choices = shapes
        .flat()
        .flatMap(({ labels, passing, rest }) => (passing === 'positional' || rest ? [] : labels))
      const details = didYouMean(context, label!, labelName ?? span, () => choices)
      return labelName ? details : { help: details.help?.map(({ message }) => ({ message })) }
    }
    case 'namedByPosition': {
      const text = `${shape[found.slot].labels[0]}: `
      return replacement(`write '${text}…'`, { ...span, end: span.start }, text)
    }
    case 'labelOnPositional':
      return labelName && value.span.start > labelName.start
        ? replacement('remove the label', { ...span, end: value.span.start }, '')
        : {}
    case 'positionalAfterLabel':
      return advice('give it a label too, or move it before the first one')
    default:
      return {}
  }
}

export function reportNoFittingTypes(context: Context, attempts: Attempt[], request: CallRequest): undefined {
  const written = allArguments(request)
  const describe = ({ label, labelType, value }: WrittenArgument): string =>
    `${labelType ? `${labelType.name} ` : ''}${label === undefined ? '' : `${label}: `}${describeValue(context, value)}`
  const blamed = written.find((argument, index) =>
    attempts.every((found) => rankArgument(context, found, argument, index) === undefined),
  )
  const notes = signatureNotes(
    attempts.map(({ callable }) => callable),
    request,
  )
  return reportAtCall(
    context,
    request,
    blamed,
    `no overload of '${request.name}' takes (${request.arguments.map(describe).join(', ')})`,
    { notes },
  )
}

export function reportAmbiguity(context: Context, candidates: Callable[], request: CallRequest): undefined {
  const paths = [...new Set(candidates.flatMap(({ owner, span }) => (owner ? [] : span.file.path)))]
  const help = paths.length > 1 ? IMPORT_AS : advice('say which is meant with a label or a cast')
  const where = paths.length > 1 ? `: it is declared in ${paths.join(' and ')}` : ''
  return reportAtCall(context, request, undefined, `the call of '${request.name}' is ambiguous${where}`, {
    notes: signatureNotes(candidates, request),
    ...help,
  })
}
