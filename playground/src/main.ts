/** The page: it joins the editor, the results, the examples and the links. */
import { forceLinting, openLintPanel, type Diagnostic } from '@codemirror/lint'
import { EditorView } from '@codemirror/view'
import { assistance } from './assistance.js'
import { byId, notify, say } from './dom.js'
import { createEditor, replaceText } from './editors.js'
import { Remote } from './remote.js'
import { Results } from './results.js'
import { recall, remember, setUpDivider, setUpTheme } from './settings.js'
import { fragmentOf, isLink, parseSketch, sketchIn, type Sketch } from './sketch.js'

/** Set by the build, from the folder `examples`. */
declare const EXAMPLES: (Sketch & { title: string })[]

setUpTheme()
setUpDivider()

const menu = byId<HTMLSelectElement>('examples')
const [words, input] = ['arguments', 'stdin'].map((id) => byId<HTMLInputElement>(id))
const compiler = new Remote()
const editor = createEditor(byId('editor'), [
  assistance(compiler, countProblems),
  EditorView.updateListener.of(({ docChanged, state: { doc, selection } }) => {
    const line = doc.lineAt(selection.main.head)
    byId('cursor').textContent = `Line ${line.number}, column ${selection.main.head - line.from + 1}`
    if (!docChanged) return
    results.sourceChanged()
    edited()
  }),
])
const current = (): Sketch => ({ source: editor.state.doc.toString(), arguments: words.value, input: input.value })
const results = new Results(compiler, current)

/** The last text that the user wrote, which opening an example or a link leaves alone. */
let draft = parseSketch(recall('draft') ?? '')
let isLoading = false

const own = new Option('Your program', 'own')
const linked = Object.assign(new Option('From a link', 'linked'), { hidden: true })
menu.append(own, linked, ...EXAMPLES.map(({ title }, index) => new Option(title, String(index))))
own.hidden = !draft

function countProblems(problems: Diagnostic[]): void {
  const counts = (['error', 'warning'] as const).flatMap((severity) => {
    const { length } = problems.filter((problem) => problem.severity === severity)
    return length === 0 ? [] : { severity, text: `${length} ${severity}${length === 1 ? '' : 's'}` }
  })
  say(byId('problems'), counts[0]?.severity ?? 'good', counts.map(({ text }) => text).join(', ') || 'No problems')
}

/** The address must not go on carrying a program that is no longer the one shown. */
const dropLink = (): void => void (location.hash && history.replaceState(null, '', location.pathname + location.search))

function edited(): void {
  if (isLoading) return
  remember('draft', JSON.stringify((draft = current())))
  Object.assign(own, { hidden: false, selected: true })
  dropLink()
}

function load(sketch: Sketch, choice: string): void {
  isLoading = true
  const changes = { from: 0, to: editor.state.doc.length, insert: sketch.source }
  editor.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true })
  isLoading = false
  ;[words.value, input.value, menu.value] = [sketch.arguments, sketch.input, choice]
  forceLinting(editor)
  results.clear()
}

/** An example runs at once. What someone else wrote waits to be asked. */
function choose(choice: string): void {
  dropLink()
  load(choice === own.value ? draft! : EXAMPLES[Number(choice)], choice)
  if (choice !== own.value) void results.run()
}

async function followLink(): Promise<boolean> {
  if (!isLink(location.hash)) return false
  const sketch = await sketchIn(location.hash)
  if (sketch) load(sketch, linked.value)
  else notify('This link is damaged, or was cut short.')
  return sketch !== undefined
}

async function share(): Promise<void> {
  const fragment = await fragmentOf(current())
  if (!fragment) return notify('This program is too large for a link.')
  history.replaceState(null, '', fragment)
  try {
    await navigator.clipboard.writeText(location.href)
    notify('Link copied. It carries the whole program.')
  } catch {
    notify('The link is in the address bar.')
  }
}

async function format(): Promise<void> {
  const { doc } = editor.state
  const text = await compiler.ask('format', doc.toString())
  if (text === undefined) notify('Only a program with no syntax errors can be formatted.')
  else if (editor.state.doc === doc) replaceText(editor, text)
}

function runOrStop(): void {
  if (results.isRunning) return results.stop()
  results.open('output')
  void results.run()
}

byId('run').onclick = runOrStop
byId('share').onclick = share
byId('format').onclick = format
byId('problems').onclick = () => openLintPanel(editor)
menu.onchange = () => choose(menu.value)
words.oninput = input.oninput = edited
addEventListener('hashchange', followLink)
addEventListener('unhandledrejection', ({ reason }) => notify(`Internal error: ${reason?.message ?? reason}`))
addEventListener('keydown', (event) => {
  const isRun = event.key === 'Enter' && (event.ctrlKey || event.metaKey)
  if (!isRun && !(event.code === 'KeyF' && event.shiftKey && event.altKey)) return
  event.preventDefault()
  void (isRun ? runOrStop() : format())
})

void followLink().then((isFollowed) => isFollowed || choose(draft ? own.value : '0'))
