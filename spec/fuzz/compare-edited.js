// Runs a program after edits that must not change what it does.
import { runnerOnVm } from '../support/engines.js'
import { faultIn, withErrorLineOnly, withWatchdog } from './compare.js'
import { applyEdit, EDITS, keysOf, outlineOf, withoutMarks } from './edits/index.js'

/** The compiler may allow an edit at only some of its sites, so a refused one is tried again at fewer. */
const TRIES = 3

function comparable(result, { movesCode }) {
  const { stdout, stderr, status } = withErrorLineOnly(result)
  return {
    stdout: withoutMarks(stdout),
    stderr: withoutMarks(movesCode ? stderr.replace(/:\d+:/, ':') : stderr),
    status,
  }
}

/** Gives { source, fault? }, or nothing if the edited program is refused. `test` is as `testOf` gives it. */
export function compareEdit(test, reference, edit, engines, outline = outlineOf(test.source.toString())) {
  if (!outline) return undefined
  const source = applyEdit(outline, edit)
  const outcome = withWatchdog(() => {
    const run = runnerOnVm({ ...test, source })
    for (const engine of engines) {
      const result = run(engine)
      if (result.status === 65 && !run.moduleIn) return undefined
      const fault = faultIn(engine, result, reference, (of) => comparable(of, EDITS[edit.name]))
      if (fault) return { fault }
    }
    return {}
  })
  const fault = outcome?.fault && { ...outcome.fault, kind: `after the edit ${edit.name}, ${outcome.fault.kind}` }
  return outcome && { source, fault }
}

/** Makes up to `count` different edits, each to the original. Gives { edit, source, fault? } for those that compile. */
export function compareEdits(test, reference, { random, count, engines, names = Object.keys(EDITS) }) {
  const outline = outlineOf(test.source.toString())
  const outcomes = []
  if (!outline) return outcomes
  const exempt = /^\/\/ without the edits: (.*)$/m.exec(outline.text)?.[1].split(', ') ?? []
  for (const name of random.shuffled(names).filter((each) => !exempt.includes(each))) {
    if (outcomes.length === count) break
    let keys = random.shuffled(keysOf(outline, name))
    if (random.chance(0.3)) keys = keys.slice(keys.length >> 1)
    for (let tries = 0; tries < TRIES && keys.length > 0; tries++) {
      const outcome = compareEdit(test, reference, { name, keys }, engines, outline)
      if (outcome) outcomes.push({ edit: { name, keys }, ...outcome })
      keys = outcome ? [] : keys.slice(0, tries === 0 ? keys.length >> 1 : Math.min(keys.length >> 1, 1))
    }
  }
  return outcomes
}

/** The result of a spec program, unless it is about limits or about its file's bytes, or takes long. */
export function referenceOf(test) {
  const isPlainText = Buffer.from(test.source.toString()).equals(test.source) && test.source[0] !== 0xef
  if (!isPlainText || test.options.length > 0 || test.status === 65) return undefined
  const result = runnerOnVm({ ...test, options: ['--max-steps=50000'] })('unoptimised')
  return result.crash || /step limit|out of memory|stack overflow/.test(result.stderr) ? undefined : result
}
