// Edits that take a condition through an optional, a guard or a `switch` that gives a value.
import { declare, has, insert, nodesIn, replace, surround, textOf } from './outline.js'

const keyOf = (node) => textOf(node).slice(0, 12)

const bindsNames = (condition) =>
  has(condition, 'binding') || nodesIn(condition, 'is').some((test) => test.binding ?? test.arguments)

export const CONDITION_EDITS = {
  binding: {
    does: 'takes the condition of an `if` out of an optional',
    sites: ({ statements }) =>
      nodesIn(statements, 'if')
        .flatMap(({ branches }) => branches)
        .filter(({ condition }) => !bindsNames(condition))
        .map(({ condition }) => [
          keyOf(condition),
          ...surround(condition, 'const heldTruth := truthOrNull((', '))'),
          declare('bool? truthOrNull(bool truth) { return truth ? truth : null }'),
        ]),
  },

  guard: {
    does: 'gives a case a guard that always holds',
    sites: ({ statements }) =>
      nodesIn(statements, 'switch', 'switchValue')
        .filter(({ cases }) => cases.some(({ labels }) => labels.length === 0))
        .flatMap(({ cases }) => cases.filter(({ labels, guard }) => labels.length > 0 && !guard))
        .map(({ labels }) => labels.at(-1))
        .map(({ from, to, binding }) => [keyOf(from), insert((binding ?? to ?? from).end, ' if true')]),
  },

  'switch-value': {
    does: 'writes `?:` as a `switch`',
    // The temporaries of a case end with it, and those of `?:` with the statement.
    sites: ({ statements, seesEnds }) =>
      nodesIn(seesEnds ? [] : statements, 'conditional')
        .filter((choice) => !bindsNames(choice.condition) && !/[\r\n]/.test(textOf(choice)))
        .filter(({ condition, ifTrue, ifFalse }) => !has([condition, ifTrue, ifFalse], 'conditional'))
        .map(({ start, end, condition, ifTrue, ifFalse }) => [
          keyOf(condition),
          insert(start, '(switch ('),
          replace({ start: condition.end, end: ifTrue.start }, ') { case true: '),
          replace({ start: ifTrue.end, end: ifFalse.start }, '; case false: '),
          insert(end, ' })'),
        ]),
  },
}
