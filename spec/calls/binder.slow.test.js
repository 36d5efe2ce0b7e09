// Holds the binder, alone and inside the compiler, to the model of the call rules.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { bindArguments } from '../../build/compiler/check/calls/binder.js'
import { runnerOnVm } from '../support/engines.js'
import { cases, spellProgram } from './generate.js'
import { mistakesOf, outcomeOf } from './model.js'

const SEED = Number(process.env.SEED ?? 20_240_229)

const isRight = ({ signature, written }) => mistakesOf(signature, written).length === 0
const batchesOf = (arbitrary) => fc.array(arbitrary, { minLength: 1, maxLength: 40, size: 'max' })

const run = (source, engine) =>
  runnerOnVm({ name: 'calls.xx', folder: import.meta.dirname, source, options: [], args: [], stdin: '' })(engine)

function binderParameters({ parameters, rest, labelledRest }) {
  const all = parameters.map(({ name, alias, kind, fallback }, index) => ({
    labels: alias ? [name, alias] : [name],
    passing: index >= rest ? 'named' : kind,
    hasDefault: fallback !== undefined,
  }))
  if (rest !== undefined) all.splice(rest, 0, { labels: ['others'], passing: 'either', rest: 'positional' })
  if (labelledRest) all.push({ labels: ['attributes'], passing: 'named', rest: 'labelled' })
  return all
}

t.test('the binder fills the slots that the model does, or finds one of its mistakes', async (t) => {
  const seen = new Set()
  const agrees = ({ signature, written }) => {
    const parameters = binderParameters(signature)
    const namesOf = (slots) => slots.map((slot) => parameters[slot].labels[0])
    const bound = bindArguments(parameters, written)
    const problems = mistakesOf(signature, written).map(({ problem }) => problem)
    seen.add(bound.problem ?? 'right')
    if (problems.length > 0) return assert.ok(problems.includes(bound.problem), `${bound.problem} for ${problems}`)
    const { targets } = outcomeOf(signature, written)
    assert.deepEqual(namesOf(bound.slots), targets)
    assert.deepEqual(
      namesOf(bound.defaulted),
      signature.parameters.map(({ name }) => name).filter((name) => !targets.includes(name)),
    )
  }
  fc.assert(fc.property(cases, agrees), { seed: SEED, numRuns: 3000 })
  t.equal(seen.size, 10, 'the cases reach success and all nine mistakes')
})

t.test('a right call has its side effects in order, and each value reaches its parameter', async (t) => {
  const lineOf = ({ signature, written }) => {
    const { effects, values, others, attributes } = outcomeOf(signature, written)
    const entries = attributes.map((entry) => entry.join(': '))
    return [...effects, '=', ...values, `{${others.join(', ')}}`, `{${entries.join(', ')}}\n`].join(' ')
  }
  const prints = (batch) => {
    const source = spellProgram(batch)
    const expected = { stdout: batch.map(lineOf).join(''), stderr: '', status: 0, leaks: [] }
    for (const engine of ['unoptimised', 'jit']) assert.deepEqual(run(source, engine), expected, new Error(source))
  }
  t.doesNotThrow(() => fc.assert(fc.property(batchesOf(cases.filter(isRight)), prints), { seed: SEED, numRuns: 6 }))
})

t.test('a wrong call gets one error, on its own line, that names the parameter or label', async (t) => {
  const reports = (batch) => {
    const source = spellProgram(batch)
    const { stderr, crash } = run(source, 'unoptimised')
    assert.equal(crash, undefined)
    const errors = Array.from(stderr.matchAll(/^calls\.xx:(\d+):\d+: error: (.*)$/gm))
    assert.equal(errors.length, batch.length, `${source}\n${stderr}`)
    for (const [index, { signature, written }] of batch.entries()) {
      const [, , message] = errors.find(([, line]) => Number(line) === index + 1) ?? []
      const isNamed = ({ name }) => message?.includes(name ? `'${name}'` : '')
      assert.ok(mistakesOf(signature, written).some(isNamed), `${source}\n${stderr}`)
    }
  }
  const wrong = cases.filter((each) => !isRight(each))
  t.doesNotThrow(() => fc.assert(fc.property(batchesOf(wrong), reports), { seed: SEED, numRuns: 12 }))
})
