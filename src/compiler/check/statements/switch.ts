/** `switch`, as a statement and as an expression. Cases are tried in order, and runs of constants share one table. */
import type { Span } from '../../../source/source.js'
import type { CaseHead, Expression as Node, ExpressionOf, StatementOf as NodeOf } from '../../syntax/tree.js'
import { COSTS, spend } from '../budget.js'
import { callLibrary } from '../calls/call.js'
import { bindingContext, casesOf, checkSteps } from '../data/conditions.js'
import { declareBindings, keyOf, takeBindings, type FieldBinding } from '../data/matching.js'
import { attempt, leavable, outcomeOf, test, thenLeave, type Step } from '../data/steps.js'
import { conditional, consume } from '../expressions/conversions.js'
import { evaluateExpression } from '../expressions/expression.js'
import { logical } from '../expressions/operators.js'
import type { Value } from '../expressions/value.js'
import { isA } from '../generated/text.js'
import { block, evaluate, textConstant } from '../model/build.js'
import type { Expression, JumpTarget, Statement, SwitchCase } from '../model/program.js'
import { ERROR, isPointer, same } from '../model/types.js'
import { isDataEnum } from '../model/variants.js'
import { advice, error, invalid } from '../report.js'
import type { Context } from '../state.js'
import { listOfNames, warnOfEmptyCases, warnOfMissingCases } from '../warnings/habits.js'
import { checkLabel, isInRange, type Label } from './case-labels.js'
import { missingFrom, overlap, rangesIn, reportUnreachable } from './coverage.js'
import { checkThrow } from './jumps.js'
import { checkSubject, conditionOf, type Subject } from './switch-subject.js'
import { checkBlock, innerContext } from './statement.js'

/** A range this short is listed value by value, so that a jump table can serve it. */
const LONGEST_LISTED_RANGE = 64n

/** A case, without what it runs or gives. */
interface Arm {
  labels: Label[]
  /** Binds its names, and tests its guard. */
  steps: Step[]
  isGuarded: boolean
}

interface Plan<Body> {
  subject: Subject
  arms: Arm[]
  bodies: Body[]
  isExhaustive: boolean
  span: Span
}

/** Where a case has several labels, each name takes its value from the one that has matched. */
function sharedBindings(context: Context, subject: Subject, labels: Label[]): FieldBinding[] {
  const all = labels.flatMap(({ bindings = [] }) => bindings)
  if (labels.length < 2) return all
  return [...new Map(all.toReversed().map((each) => [each.name.text, each])).values()]
    .reverse()
    .map(({ name, value }) => {
      const values = labels.map(({ bindings }) => bindings?.find((each) => each.name.text === name.text)?.value)
      if (labels.some(({ kind }) => kind === 'invalid') || values.some((each) => each?.type === ERROR))
        return { name, value: invalid(name) }
      if (!values.every((each) => each && same(each.type, value.type))) {
        const message = `each label of this case must bind '${name.text}', and to a value of the same type`
        return { name, value: error(context, name, message, advice('give each member a case of its own')) }
      }
      const copies = values.map((each) => consume(context, each!, value.type, `'${name.text}'`))
      const choose = (others: Expression, index: number): Expression =>
        conditional(conditionOf(context, subject, labels[index]), copies[index], others, name)
      const repeats = all.flatMap((each) => (each.name.text === name.text && each.name !== name ? [each.name] : []))
      return { name, repeats, value: [...labels.keys()].slice(0, -1).reduceRight(choose, copies.at(-1)!) }
    })
}

function checkArm(context: Context, subject: Subject, head: CaseHead): Arm {
  const labels = head.labels.map((label) => checkLabel(context, label, subject.value, subject.toCompare))
  const bindings = sharedBindings(context, subject, labels)
  const [only] = labels
  const isLastUse = labels.length === 1 && only.kind === 'range' && bindings.length > 0 && !head.guard
  const steps: Step[] = isLastUse
    ? takeBindings(context, { key: BigInt(only.low), bindings }, subject.own)
    : declareBindings(context, bindings)
  for (const label of labels) {
    if (label.kind === 'null') conditionOf(context, subject, label)
    if (label.kind !== 'test' || !label.bind) continue
    if (labels.length > 1) error(context, label.node, 'a case that names its object can have only one class')
    steps.push(label.bind(context))
  }
  if (head.guard) steps.push(...checkSteps(context, head.guard))
  return { labels, steps, isGuarded: head.guard !== undefined }
}

function checkCases<Case extends CaseHead, Body>(
  context: Context,
  node: Span & { subject: Node; cases: Case[] },
  isValue: boolean,
  checkBody: (inner: Context, each: Case) => Body,
): Plan<Body> {
  const subject = checkSubject(context, node.subject, node.cases, isValue)
  const [arms, bodies]: [Arm[], Body[]] = [[], []]
  for (const each of node.cases) {
    const inner = isValue || each.guard ? bindingContext(context, each) : innerContext(context)
    if (each.labels.length === 0 && arms.some(({ labels }) => labels.length === 0))
      error(context, each, "this 'switch' already has a 'default'")
    arms.push(checkArm(inner, subject, each))
    bodies.push(checkBody(inner, each))
  }
  const [certain, guarded] = [false, true].map((wanted) =>
    arms.flatMap(({ labels, isGuarded }) => (isGuarded === wanted ? labels : [])),
  )
  reportUnreachable(context, certain, guarded)
  const { type } = subject.value
  const missing = missingFrom(context, certain, type)
  if (subject.presence.length > 0 && !certain.some(({ kind }) => kind === 'null')) missing?.push('null')
  const isInError = type === ERROR || [...certain, ...guarded].some(({ kind }) => kind === 'invalid')
  const mustCover = (isValue || isDataEnum(type)) && arms.every(({ labels }) => labels.length > 0)
  if (mustCover && !isInError && (missing?.length !== 0 || arms.length === 0))
    reportMissing(context, node.subject, missing?.length ? missing : undefined, guarded.length > 0)
  const members = missing?.filter((name) => name !== 'null') ?? []
  if (
    !mustCover &&
    !isInError &&
    type.kind === 'enum' &&
    members.length > 0 &&
    arms.every(({ labels }) => labels.length > 0)
  )
    warnOfMissingCases(context, node, members)
  // A statement on numbers or classes that happens to cover them all still needs a `return` after it.
  const isExhaustive = mustCover || (type.kind === 'enum' && missing?.length === 0)
  return { subject, arms, bodies, isExhaustive, span: node }
}

function reportMissing(context: Context, span: Span, missing: string[] | undefined, hasGuards: boolean): void {
  const message = missing
    ? `this 'switch' has no case for ${listOfNames(missing)}`
    : "this 'switch' gives a value, so it must cover every one"
  const remedy = missing ? `add ${missing.length > 1 ? 'the cases' : 'the case'}, or a 'default'` : "add a 'default'"
  error(context, span, message, advice(`${remedy}${hasGuards ? "; a case with 'if' covers nothing" : ''}`))
}

function makeCase(context: Context, subject: Expression, labels: Label[], body: Statement): SwitchCase {
  const { type } = subject
  const result: SwitchCase = { values: [], tests: [], body }
  for (const label of rangesIn(labels)) {
    const { low, high } = label
    if (
      typeof low === 'bigint' &&
      typeof high === 'bigint' &&
      high - low < LONGEST_LISTED_RANGE &&
      !(type.kind === 'integer' && type.bits === 64)
    ) {
      for (let value = low; value <= high; value++) result.values.push(Number(BigInt.asIntN(32, value)))
    } else result.tests.push(isInRange(context, subject, label, label.node))
  }
  spend(context, body.span, result.values.length * COSTS.caseValue)
  return result
}

/** A `break` in one of the bodies leaves `target`. */
function assemble(context: Context, plan: Plan<unknown>, bodies: Statement[], target: JumpTarget): Statement {
  const { subject, isExhaustive, span } = plan
  const { start, value, presence } = subject
  const all = plan.arms.map((arm, index) => ({ ...arm, body: bodies[index] }))
  const arms = all.filter(({ labels }) => labels.length > 0)
  const isListed = ({ labels }: Arm): boolean => presence.length === 0 && labels.every(({ kind }) => kind === 'range')
  const table = (
    cases: SwitchCase[],
    more: { target?: JumpTarget; otherwise?: Statement; exhaustive?: boolean },
  ): Statement => ({
    kind: 'switch',
    target: {},
    subject: keyOf(value),
    cases,
    exhaustive: false,
    span,
    ...more,
  })

  // Control may fall from any of these cases to the next. The rest need only one table.
  const early = arms.splice(0, arms.findLastIndex((arm) => arm.isGuarded || !isListed(arm)) + 1)
  const statements: Statement[] = []
  let run: { ranges: ReturnType<typeof rangesIn>; cases: SwitchCase[] } | undefined
  for (const arm of early) {
    const { labels, body } = arm
    const steps = [...arm.steps, ...thenLeave(body, target)]
    const ranges = rangesIn(labels)
    if (!isListed(arm)) {
      const conditions = labels.map((label) => conditionOf(context, subject, label))
      statements.push(
        attempt([test(conditions.reduce((a, b) => logical('or', a, b, b.span))), ...steps], labels[0].node),
      )
      run = undefined
      continue
    }
    if (!run || ranges.some((range) => run!.ranges.some((earlier) => overlap(range, earlier)))) {
      run = { ranges: [], cases: [] }
      statements.push(table(run.cases, {}))
    }
    run.ranges.push(...ranges)
    run.cases.push(makeCase(context, value, labels, attempt(steps, labels[0].node)))
  }
  const cases = arms.map(({ labels, steps, body }) =>
    makeCase(context, value, labels, steps.length > 0 ? attempt([...steps, body], labels[0].node) : body),
  )
  let otherwise = all.find(({ labels }) => labels.length === 0)?.body
  // The tag of an enum with data is always a member's, so the last case needs no test.
  if (!otherwise && isDataEnum(value.type)) otherwise = cases.pop()?.body
  if (!otherwise && isExhaustive && isPointer(value.type)) {
    const texts = ['null pointer', "no case of this 'switch' takes null"].map((text) => textConstant(text, span))
    otherwise = evaluate(callLibrary(context, 'fault', texts, span))
  }
  // With one case or none to tell apart, nothing reads the subject. A bad pointer or index in it is still an error.
  if (early.length + cases.length + presence.length === 0 && value.type.kind === 'class')
    start.push(evaluate(isDataEnum(value.type) ? keyOf(value) : isA(value, value.type)))
  if (early.length === 0) return block([...start, table(cases, { target, otherwise, exhaustive: isExhaustive })], span)
  return block(
    [...start, leavable(target, [...statements, table(cases, { otherwise, exhaustive: isExhaustive })], span)],
    span,
  )
}

export function checkSwitch(outer: Context, node: NodeOf<'switch'>): Statement {
  const target: JumpTarget = {}
  const context = { ...outer, breakTarget: target }
  const plan = checkCases(context, node, false, (inner, { body }) => checkBlock(inner, body))
  warnOfEmptyCases(context, node.cases)
  return assemble(context, plan, plan.bodies, target)
}

export function checkSwitchValue(context: Context, node: ExpressionOf<'switchValue'>): Value {
  const given: Value[] = []
  // A case's body is its `throw`, or else the index of its value.
  const plan = checkCases(context, node, true, (inner, { value }) =>
    value.kind === 'throw' ? checkThrow(inner, value.value, value) : given.push(evaluateExpression(inner, value)) - 1,
  )
  if (plan.bodies.length === 0) return invalid(node)
  if (given.length === 0) return error(context, node.subject, "no case of this 'switch' gives a value")
  return casesOf(context, {
    kind: 'cases',
    what: "the cases of this 'switch'",
    values: given,
    assemble: (values) =>
      outcomeOf(values[0].type, node, (give) => {
        const bodies = plan.bodies.map((body) => (typeof body === 'number' ? give(values[body]) : body))
        return [assemble(context, plan, bodies, {})]
      }),
    span: node,
  })
}
