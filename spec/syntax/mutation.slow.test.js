// No source breaks the front end. `MUTATIONS` and `SEED` make a longer or another run.
import t from 'tap'
import { analyze } from '../../build/compiler/analyze.js'
import { renderDiagnostic } from '../../build/source/render.js'
import { mutate, seeded, sourceOf, sourcesIn } from './sources.js'

if (process.env.MUTATIONS) t.setTimeout(0)
const count = Number(process.env.MUTATIONS ?? 400)
const firstSeed = Number(process.env.SEED ?? 1)
const sources = sourcesIn('spec/programs', 'examples', 'bench').filter(({ text }) => text.length < 6000)

function faultOf(file) {
  const { diagnostics, program } = analyze(file)
  if (!program && diagnostics.length === 0) return 'refused with no message'
  for (const diagnostic of diagnostics) {
    const { file, start, end } = diagnostic.span
    if (!(start >= 0 && start <= end && end <= file.text.length)) return `a bad span for: ${diagnostic.message}`
    if (!/^.+:\d+:\d+: (error|warning): \S/.test(renderDiagnostic(diagnostic, false))) return 'a malformed message'
    if (/\[object |\bundefined\b/.test(diagnostic.message) && !file.text.includes('undefined'))
      return diagnostic.message
  }
  return undefined
}

const faults = []
for (let seed = firstSeed; seed < firstSeed + count && faults.length < 10; seed++) {
  const below = seeded(seed)
  const { path, text: original } = sources[below(sources.length)]
  const text = mutate(original, below)
  try {
    const fault = faultOf(sourceOf(text, path))
    if (fault) faults.push({ seed, fault, text })
  } catch (error) {
    faults.push({ seed, fault: error.stack, text })
  }
}
t.ok(sources.length > 20, 'there are sources to mutate')
t.same(faults, [], `${count} mutated programs each give a program or clear errors`)
