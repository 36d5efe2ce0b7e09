/** `foreach`, as plain loops over arrays, strings, maps, sets and objects with `next()`. */
import type { LoopVariable, StatementOf as NodeOf } from '../../syntax/tree.js'
import { callCollectionMethod, callLibrary, callMethodNamed } from '../calls/call.js'
import { isPresent, UNWRAPPING } from '../data/optionals.js'
import { stepsLeaving, test } from '../data/steps.js'
import { holdCopy, valueOfSubject } from '../data/subjects.js'
import { resume } from '../declarations/generators.js'
import { hasRelease } from '../declarations/measure.js'
import { methodsNamed, ownFields } from '../declarations/members.js'
import { isResults, resolveType } from '../declarations/types.js'
import { libraryField, sizeOf } from '../expressions/collections.js'
import { order } from '../expressions/comparisons.js'
import { consume, convertScalar } from '../expressions/conversions.js'
import { checkValue } from '../expressions/expression.js'
import { arithmetic, not } from '../expressions/operators.js'
import { isChangeable } from '../expressions/places.js'
import { dereferenceAll } from '../expressions/pointers.js'
import {
  assign,
  block,
  declare,
  fieldOf,
  hiddenVariable,
  integerConstant,
  isPlace,
  mayBeDerived,
  moved,
  read,
} from '../model/build.js'
import { collectionOf, isInterface, libraryPatternOf } from '../model/classes.js'
import type { Expression, JumpTarget, Statement } from '../model/program.js'
import { BOOL, CHAR, ERROR, INT, isGenerator, isPointer, isSequence, UBYTE, type ArrayType } from '../model/types.js'
import { isOptional } from '../model/variants.js'
import { advice, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { warnOfLostChange } from '../warnings/lost-work.js'
import { loopContext } from './loops.js'
import { checkBlock } from './statement.js'
import { bindReference, introduce, newLocal } from './variables.js'

/** Makes one round of a loop from what it yields. */
type Round = (first: Expression, second?: Expression) => Statement

const elementOf = (object: Expression, index: Expression): Expression => ({
  kind: 'index',
  type: (object.type as ArrayType).element,
  object,
  index,
  raw: true,
  span: object.span,
})

/** `items` is read again in each round, so it must be a variable whose size does not change. */
export function forEachIndex(context: Context, items: Expression, target: JumpTarget, round: Round): Statement {
  const { span } = items
  const variable = hiddenVariable(context.procedure, span, INT)
  const [from, to] = [integerConstant(0, span), sizeOf(context, items, span)]
  return {
    kind: 'range',
    target,
    variable,
    from,
    to,
    inclusive: false,
    step: 1n,
    body: round(elementOf(items, read(variable)), read(variable)),
    span,
  }
}

/** The keys of a set, or the keys and values of a map. */
export function forEachEntry(context: Context, items: Expression, target: JumpTarget, round: Round): Statement {
  const { span } = items
  const type = collectionOf(items.type)!
  const slot = hiddenVariable(context.procedure, span, INT)
  const next = (from: Expression): Expression => callCollectionMethod(context, items, 'nextSlot', [from])
  const column = (name: string): Expression => elementOf(fieldOf(items, libraryField(context, type, name)), read(slot))
  const body = round(column('entryKeys'), libraryPatternOf(type) === 'Map' ? column('entryValues') : undefined)
  const condition = order(context, '>=', read(slot), integerConstant(0, span), span)
  const step = assign(read(slot), next(arithmetic(context, '+', read(slot), integerConstant(1, span), span)))
  return block(
    [
      declare(slot, next(integerConstant(0, span))),
      { kind: 'loop', target, condition, testFirst: true, step, body, span },
    ],
    span,
  )
}

function forEachCharacter(context: Context, text: Expression, target: JumpTarget, round: Round): Statement {
  const { span } = text
  const at = hiddenVariable(context.procedure, span, INT)
  const packed = hiddenVariable(context.procedure, span, INT)
  const part = (operator: '>>' | '&', value: number): Expression =>
    arithmetic(context, operator, read(packed), integerConstant(value, span), span)
  const advance = (width: Expression): Statement => assign(read(at), arithmetic(context, '+', read(at), width, span))
  const code = hiddenVariable(context.procedure, span, INT)
  const lead: Expression = { kind: 'index', type: UBYTE, object: text, index: read(at), raw: true, span }
  const isAscii = order(context, '<', read(code), integerConstant(0x80, span), span)
  const decoding = [
    declare(packed, callLibrary(context, 'decodeSequence', [text, read(at)], span)),
    advance(part('>>', 24)),
    assign(read(code), part('&', 0xffffff)),
  ]
  const body = block(
    [
      declare(code, convertScalar(context, lead, INT)),
      {
        kind: 'if',
        branches: [{ condition: isAscii, body: advance(integerConstant(1, span)) }],
        otherwise: block(decoding, span),
        span,
      },
      round({ kind: 'retype', type: CHAR, operand: read(code), span }),
    ],
    span,
  )
  const condition = order(context, '<', read(at), sizeOf(context, text, span), span)
  return block(
    [declare(at, integerConstant(0, span)), { kind: 'loop', target, condition, testFirst: true, body, span }],
    span,
  )
}

function forEachYielded(context: Context, iterator: Expression, target: JumpTarget, round: Round): Statement {
  const { span } = iterator
  const value = isGenerator(iterator.type)
    ? resume(iterator, span)
    : callMethodNamed(context, iterator, 'next', [], span)
  if (isOptional(value.type)) {
    const next = holdCopy(context, value)
    const opening = stepsLeaving(target, [...next.start, test(isPresent(next.value))])
    return {
      kind: 'loop',
      target,
      testFirst: true,
      body: block([...opening, round(valueOfSubject(context, next))], span),
      span,
    }
  }
  const fields = isResults(value.type) ? ownFields(context.checker, value.type) : []
  if (fields.length !== 2 || fields[1].type !== BOOL) {
    if (value.type !== ERROR)
      error(context, span, `'foreach' needs 'next()' to return T? or (T value, bool ok), not ${value.type.name}`)
    return round(invalid(span))
  }
  const parts = fields.map((field) => ({ field, variable: hiddenVariable(context.procedure, span, field.type) }))
  target.broken = true
  const stop: Statement = {
    kind: 'if',
    branches: [{ condition: not(read(parts[1].variable)), body: { kind: 'break', target, span } }],
    span,
  }
  const body = block([{ kind: 'unpack', value, parts, span }, stop, round(moved(parts[0].variable))], span)
  return { kind: 'loop', target, testFirst: true, body, span }
}

function declareLoopVariable(context: Context, node: LoopVariable, value: Expression): Statement {
  const variable = newLocal(context, node.name, node.type ? resolveType(context, node.type) : value.type, {
    isConst: node.isConst,
  })
  const statement = node.isReference
    ? bindReference(context, variable, variable.type, { ...value, span: node })
    : declare(
        variable,
        consume(context, { ...value, span: node }, variable.type, `the loop variable '${variable.name}'`),
      )
  introduce(context, variable)
  return statement
}

export function checkForeach(outer: Context, node: NodeOf<'foreach'>): Statement {
  const { variables } = node
  const target: JumpTarget = {}
  const context = loopContext(outer, target)
  const subject = checkValue(outer, node.collection)
  const walked = dereferenceAll(subject)
  const isDeque = libraryPatternOf(walked.type) === 'Deque'
  const collection = isDeque ? callMethodNamed(outer, walked, 'toArray', [], walked.span) : walked
  const { type, span } = collection
  const round: Round = (...values) => {
    // An array's round is given the element and then its index, and the index is written first.
    if (isSequence(type) && variables.length === 2) values.reverse()
    const declarations = variables.map((variable, index) =>
      declareLoopVariable(context, variable, values[index] ?? invalid(span)),
    )
    const body = checkBlock(context, node.body)
    const canLend = changeable !== undefined && isChangeable(context, collection)
    warnOfLostChange(context, variables.at(-1)!, declarations.at(-1)!, body, canLend)
    return block([...declarations, body], node.body)
  }

  const isIterator =
    isGenerator(type) || (type.kind === 'class' && methodsNamed(context.checker, type, 'next').length > 0)
  const pattern = isIterator ? undefined : libraryPatternOf(collectionOf(type) ?? type)
  const loop = isSequence(type)
    ? forEachIndex
    : type.kind === 'string'
      ? forEachCharacter
      : pattern === 'Map' || pattern === 'Set'
        ? forEachEntry
        : isIterator
          ? forEachYielded
          : undefined
  const changer = variables.find(({ isReference, isConst }) => isReference && !isConst)
  const changeable = isSequence(type) ? variables.at(-1) : pattern === 'Map' ? variables[1] : undefined
  if (!loop) {
    if (type !== ERROR)
      error(
        context,
        span,
        `'foreach' cannot walk ${type.name}`,
        isOptional(type)
          ? UNWRAPPING
          : advice("it takes an array, a string, a map, a set, a generator, or an object with 'T? next()'"),
      )
  } else if (variables.length > (pattern === 'Map' || isSequence(type) ? 2 : 1)) {
    error(
      context,
      variables.at(-1)!,
      `${type.name} yields ${pattern === 'Map' ? 'a key and a value' : isSequence(type) ? 'an index and an element' : 'one value'} in each round`,
    )
  } else if (changer && changer !== changeable) {
    error(
      context,
      changer,
      `only an array's elements and a map's values can be changed in place, not '${changer.name.text}'`,
    )
  } else if (isIterator && isPointer(subject.type)) {
    const pointer = hiddenVariable(context.procedure, span, subject.type)
    return block([declare(pointer, subject), loop(context, dereferenceAll(read(pointer)), target, round)], node)
  } else {
    // What cannot be copied is walked where it is.
    const isSnapshot =
      !changer &&
      (pattern === 'Map' || pattern === 'Set') &&
      (mayBeDerived(collection) || hasRelease(context.checker, type))
    const inPlace =
      changer !== undefined ||
      (isPlace(collection) && (isSnapshot || isInterface(type) || hasRelease(context.checker, type)))
    const items = hiddenVariable(context.procedure, span, type, {
      name: 'the collection',
      isConst: !changer && !isIterator,
      isSnapshot: isSnapshot && inPlace,
    })
    const start = [inPlace ? bindReference(context, items, type, collection) : declare(items, collection)]
    if (changer && type.kind !== 'fixed') {
      start.push({
        kind: 'pin',
        array: type.kind === 'class' ? fieldOf(read(items), libraryField(context, type, 'entryValues')) : read(items),
        span,
      })
    }
    return block([...start, loop(context, read(items), target, round)], node)
  }
  return block([round(invalid(span))], node)
}
