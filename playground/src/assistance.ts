/** What the editor offers as you type: problems and their fixes, completions, signatures, hovers and hints. */
import { autocompletion, type CompletionContext, type CompletionResult } from '@codemirror/autocomplete'
import { linter, type Diagnostic } from '@codemirror/lint'
import { StateEffect, StateField, type Extension } from '@codemirror/state'
import {
  Decoration,
  EditorView,
  hoverTooltip,
  showTooltip,
  WidgetType,
  type DecorationSet,
  type Tooltip,
} from '@codemirror/view'
import type { Completion } from '../../src/lsp/language/completion.js'
import type { Description } from '../../src/lsp/language/describe.js'
import type { LabelHint, Signature } from '../../src/lsp/language/signature.js'
import { element } from './dom.js'
import type { Remote } from './remote.js'

const CHECK_DELAY = 200
const SIGNATURE_DELAY = 80

function describe({ code, documentation }: Partial<Description>, marked?: { start: number; end: number }): HTMLElement {
  const { start, end } = marked ?? { start: 0, end: 0 }
  const pieces = code ? [code.slice(0, start), element('b', '', code.slice(start, end)), code.slice(end)] : []
  // Of Markdown, only the backquotes are honoured.
  const words = documentation?.split('`').map((text, index) => (index % 2 ? element('code', '', text) : text))
  const parts = [code && element('code', '', ...pieces), documentation && element('p', '', ...words!)]
  return element('div', 'description', ...parts.flatMap((part) => part || []))
}

class HintWidget extends WidgetType {
  constructor(private readonly label: string) {
    super()
  }

  override eq({ label }: HintWidget): boolean {
    return label === this.label
  }

  toDOM(): HTMLElement {
    return element('span', 'label-hint', `${this.label}:`)
  }
}

const setHints = StateEffect.define<LabelHint[]>()

const hints = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, { changes, effects }) {
    const fresh = effects.find((effect) => effect.is(setHints))?.value as LabelHint[] | undefined
    const widgets = fresh?.map(({ offset, label }) =>
      Decoration.widget({ widget: new HintWidget(label) }).range(offset),
    )
    // A hint goes as soon as its argument is touched.
    return widgets ? Decoration.set(widgets) : shown.update({ filter: (at) => !changes.touchesRange(at) }).map(changes)
  },
  provide: (field) => EditorView.decorations.from(field),
})

function problems(compiler: Remote, count: (problems: Diagnostic[]) => void): Extension {
  async function check(view: EditorView): Promise<Diagnostic[]> {
    const { doc } = view.state
    const review = await compiler.ask('review', doc.toString())
    if (view.state.doc !== doc) return []
    view.dispatch({ effects: setHints.of(review.hints) })
    count(review.problems)
    return review.problems.map(({ fixes, ...problem }) => ({
      ...problem,
      // A fix's offsets are good only for the text that was checked.
      actions: fixes.map(({ title, ...changes }) => ({
        name: title,
        apply: () => view.state.doc === doc && view.dispatch({ changes }),
      })),
    }))
  }
  return [hints, linter(check, { delay: CHECK_DELAY })]
}

const TOKENS: Partial<Record<Completion['kind'], string>> = {
  label: 'label',
  keyword: 'keyword',
  procedure: 'procedure',
  method: 'procedure',
  class: 'type',
  enum: 'type',
  type: 'type',
}

function completion(compiler: Remote): Extension {
  async function source(context: CompletionContext): Promise<CompletionResult | null> {
    const isInWord = context.matchBefore(/[\p{L}_][\p{L}\p{N}_]*|\./u) !== null
    if (!context.explicit && !isInWord && !context.matchBefore(/[(,] ?/)) return null
    const { from, found } = await compiler.ask('complete', context.state.doc.toString(), context.pos)
    // Where an argument starts, only its labels are offered unasked.
    const wanted = context.explicit || isInWord ? found : found.filter(({ kind }) => kind === 'label')
    const options = wanted.map(({ name, kind, text, code, documentation }, position) => ({
      label: name,
      displayLabel: kind === 'label' ? `${name}:` : undefined,
      apply: text,
      type: TOKENS[kind],
      detail: code,
      info: documentation ? () => describe({ documentation }) : undefined,
      boost: kind === 'label' ? Math.max(1, 99 - position) : 0,
    }))
    return { from, options, validFor: isInWord ? /^[\p{L}\p{N}_]*$/u : undefined }
  }
  return autocompletion({
    override: [source],
    defaultKeymap: false,
    icons: false,
    optionClass: ({ type }) => (type ? `token-${type}` : ''),
  })
}

export const setSignature = StateEffect.define<Signature | undefined>()

const signatureTooltip = StateField.define<Tooltip | null>({
  create: () => null,
  update(shown, { effects, state }) {
    const pos = state.selection.main.head
    const effect = effects.find((each) => each.is(setSignature))
    if (!effect) return shown && (shown.pos === pos ? shown : { ...shown, pos })
    const signature = effect.value as Signature | undefined
    if (!signature) return null
    const active = signature.active === undefined ? undefined : signature.parameters[signature.active]
    const create = () => ({ dom: describe({ code: signature.code, documentation: active?.documentation }, active) })
    return { pos, above: true, create }
  },
  provide: (field) => showTooltip.from(field),
})

/** Typing opens it, and it then follows the cursor until that leaves the call. */
function signatures(compiler: Remote): Extension {
  let timer: ReturnType<typeof setTimeout> | undefined
  const listener = EditorView.updateListener.of(({ view, state, transactions, selectionSet, docChanged }) => {
    const isTyped = transactions.some((each) => each.isUserEvent('input.type') || each.isUserEvent('input.complete'))
    if (!isTyped && !(state.field(signatureTooltip) && (selectionSet || docChanged))) return
    clearTimeout(timer)
    timer = setTimeout(async () => {
      const { doc, selection } = view.state
      const signature = await compiler.ask('signature', doc.toString(), selection.main.head)
      if (view.state.doc === doc && view.hasFocus) view.dispatch({ effects: setSignature.of(signature) })
    }, SIGNATURE_DELAY)
  })
  return [signatureTooltip, listener, EditorView.focusChangeEffect.of(() => setSignature.of(undefined))]
}

function hovers(compiler: Remote): Extension {
  return hoverTooltip(async ({ state }, offset) => {
    const found = await compiler.ask('hover', state.doc.toString(), offset)
    return found ? { pos: found.from, end: found.to, above: true, create: () => ({ dom: describe(found) }) } : null
  })
}

/** `count` is given the problems of each text that is checked. */
export function assistance(compiler: Remote, count: (problems: Diagnostic[]) => void): Extension {
  return [problems(compiler, count), completion(compiler), signatures(compiler), hovers(compiler)]
}
