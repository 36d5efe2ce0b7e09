/** The pane beside the editor: its tabs, the run and its output, and the listings. */
import { byId, element, say, type Tone } from './dom.js'
import { createListing, replaceText } from './editors.js'
import { Remote, Stopped } from './remote.js'
import { wordsOf, type Sketch } from './sketch.js'
import { bytecodeLanguage, cppLanguage } from './syntax.js'
import type { Printed } from './worker/output.js'
import type { Ran } from './worker/running.js'

const TABS = ['output', 'input', 'bytecode', 'cpp'] as const

type Tab = (typeof TABS)[number]

const CAPTIONS = {
  input: 'Used by the next run',
  bytecode: 'With each call’s map from labels to slots',
  cpp: 'As xxvm build writes it',
}

const LISTING_DELAY = 400

const timeText = (milliseconds: number): string =>
  milliseconds < 1000
    ? `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`
    : `${(milliseconds / 1000).toFixed(2)} s`

function verdictOf({ ending, status, compiling, running }: Ran): [Tone, string] {
  if (ending === 'refused') return ['error', 'Not run, because it has errors']
  if (ending === 'fault') return ['error', `Run-time error after ${timeText(running)}`]
  const times = `Compiled in ${timeText(compiling)} · ran in ${timeText(running)}`
  return status === 0 ? ['good', times] : ['warning', `Exit status ${status} · ${times}`]
}

/** The compiler's report, with each line marked by its part in it. */
function reportLines(report: string): HTMLElement[] {
  return report.split(/(?<=\n)/).map((line) => {
    const [, severity, addition] = /^\S+: (error|warning): |^ {2}(note|help): /.exec(line) ?? []
    return element('div', `report-${severity ?? addition ?? 'source'}`, line)
  })
}

export class Results {
  private readonly runner = new Remote((printed) => this.print(printed))
  private readonly listings = {
    bytecode: createListing(byId('bytecode'), bytecodeLanguage),
    cpp: createListing(byId('cpp'), cppLanguage),
  }
  private tab: Tab = 'output'
  private verdict: [Tone, string] = ['quiet', 'Ready']
  private unshown: Printed[] = []
  /** Tells the latest run, and the latest listing, from those that it has replaced. */
  private runs = 0
  private listed = 0
  private timer: ReturnType<typeof setTimeout> | undefined
  isRunning = false

  constructor(
    private readonly compiler: Remote,
    private readonly sketch: () => Sketch,
  ) {
    for (const [index, tab] of TABS.entries()) {
      byId(`${tab}-tab`).onclick = () => this.open(tab)
      byId(`${tab}-tab`).onkeydown = ({ key }) => {
        if (key !== 'ArrowLeft' && key !== 'ArrowRight') return
        this.open(TABS.at((index + (key === 'ArrowLeft' ? -1 : 1)) % TABS.length)!)
        byId(`${this.tab}-tab`).focus()
      }
    }
    byId('optimize').onchange = byId('library').onchange = () => this.list()
    this.open('output')
  }

  open(wanted: Tab): void {
    this.tab = wanted
    for (const tab of TABS) {
      byId(tab).hidden = tab !== wanted
      Object.assign(byId(`${tab}-tab`), { ariaSelected: String(tab === wanted), tabIndex: tab === wanted ? 0 : -1 })
    }
    byId('optimize-option').hidden = byId('library-option').hidden = wanted !== 'bytecode' && wanted !== 'cpp'
    if (wanted === 'output') say(byId('status'), ...this.verdict)
    else say(byId('status'), 'quiet', CAPTIONS[wanted])
    void this.list()
  }

  sourceChanged(): void {
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.list(), LISTING_DELAY)
  }

  private async list(): Promise<void> {
    const { tab } = this
    const ticket = ++this.listed
    if (tab !== 'bytecode' && tab !== 'cpp') return
    const [optimize, library] = ['optimize', 'library'].map((id) => byId<HTMLInputElement>(id).checked)
    const text = await this.compiler.ask(tab, this.sketch().source, { optimize, library })
    if (ticket !== this.listed) return
    replaceText(this.listings[tab], text ?? '')
    say(byId('status'), text ? 'quiet' : 'error', text ? CAPTIONS[tab] : 'The program has errors')
  }

  /** Stops any run, and empties the output. */
  clear(): void {
    this.stop()
    this.runs++
    this.unshown = []
    byId('output').replaceChildren()
    this.settle(false, ['quiet', 'Ready'])
  }

  stop(): void {
    if (this.isRunning) this.runner.stop()
  }

  async run(): Promise<void> {
    this.clear()
    const ticket = this.runs
    const { source, arguments: line, input } = this.sketch()
    this.settle(true, ['quiet', 'Running…'])
    const verdict = await this.runner
      .ask('run', source, wordsOf(line), input)
      .then(verdictOf, (error): [Tone, string] =>
        error instanceof Stopped ? ['warning', 'Stopped'] : ['error', error.message],
      )
    if (ticket !== this.runs) return
    this.show()
    this.settle(false, verdict)
  }

  private settle(isRunning: boolean, verdict: [Tone, string]): void {
    Object.assign(this, { isRunning, verdict })
    byId('run').classList.toggle('running', isRunning)
    byId('run-label').textContent = isRunning ? 'Stop' : 'Run'
    if (this.tab === 'output') say(byId('status'), ...verdict)
  }

  /** Output is gathered, and shown once for each frame. */
  private print({ kind, text }: Printed): void {
    const last = this.unshown.at(-1)
    if (!last) requestAnimationFrame(() => this.show())
    if (last?.kind === kind) last.text += text
    else this.unshown.push({ kind, text })
  }

  private show(): void {
    const output = byId('output')
    const isAtEnd = output.scrollHeight - output.scrollTop - output.clientHeight < 8
    for (const { kind, text } of this.unshown.splice(0))
      output.append(...(kind === 'compiler' ? reportLines(text) : [element('span', kind, text)]))
    if (isAtEnd) output.scrollTop = output.scrollHeight
  }
}
