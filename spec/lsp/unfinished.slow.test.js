// Every request has an answer anywhere in spoiled programs. `MUTATIONS` makes a longer run.
import t from 'tap'
import { mutate, seeded, sourcesIn } from '../syntax/sources.js'
import { startEditor, WHOLE_FILE } from './editor.js'

const REQUEST_FAILED = -32803
const METHODS = [
  'hover',
  'definition',
  'references',
  'completion',
  'signatureHelp',
  'inlayHint',
  'documentSymbol',
  'rename',
]

const editor = await startEditor()
const sources = sourcesIn('spec/programs', 'examples').filter(({ text }) => text.length < 4000)
const faults = []
let answers = 0

for (let seed = 1; seed <= Number(process.env.MUTATIONS ?? 40) && faults.length < 10; seed++) {
  const below = seeded(seed)
  const { text: original } = sources[below(sources.length)]
  const text = below(2) ? mutate(original, below) : original
  const places = [
    0,
    ...Array.from(
      text.replace(/\/\/.*/g, (comment) => ' '.repeat(comment.length)).matchAll(/[.(,]|\b\w/g),
      ({ index }) => index + 1,
    ),
  ]
  const at = places[below(places.length)]
  // Half the time, the rest of the line has not been typed yet.
  const marked = `${text.slice(0, at)}‸${text.slice(at).replace(below(2) ? /^.*/ : '', '')}`
  const parameters = { position: editor.write(marked), range: WHOLE_FILE, newName: 'fresh', context: {} }
  for (const method of METHODS) {
    try {
      if (await editor.request(method, parameters)) answers++
    } catch ({ code, message }) {
      if (code !== REQUEST_FAILED) faults.push({ seed, method, message, line: marked.match(/.*‸.*/)[0] })
    }
  }
}

t.same(faults, [])
t.ok(answers > 100, 'many requests found something')
t.same(editor.logged, [])
await editor.stop()
