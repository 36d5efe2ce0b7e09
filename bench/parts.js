// Programs that time their own parts, and print a checksum and the seconds for each.
import { enginesFor, sourceOf } from './engines.js'
import { execute, RunFailure } from './measure.js'
import { attempt, progress } from './report.js'

/** By engine, the fastest time of each part of the program `name`. The engines must agree on the checksums. */
export async function measureParts(name, words, { engines, sampling }) {
  const times = {}
  let agreed
  for (const engine of enginesFor(engines, name)) {
    progress(`${name}: ${engine.title}`)
    await attempt(() => {
      const command = [...engine.prepare(sourceOf(engine, name)), ...words]
      const runs = Array.from({ length: sampling.samples }, () => execute(command).output.trimEnd().split('\n'))
      const sums = runs[0].map((line) => line.split(' ')[0]).join(' ')
      if (sums !== (agreed ??= sums)) throw new RunFailure(`${name}: ${engine.title} gave ${sums}, not ${agreed}`)
      times[engine.id] = runs[0].map((_, part) => Math.min(...runs.map((run) => Number(run[part].split(' ')[1]))))
    })
  }
  return times
}

export const sum = (values) => values.reduce((total, value) => total + value, 0)
