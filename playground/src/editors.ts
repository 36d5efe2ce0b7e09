/** The editor for the program, and the ones that only show a listing. */
import {
  acceptCompletion,
  closeBrackets,
  closeBracketsKeymap,
  completionKeymap,
  selectedCompletionIndex,
} from '@codemirror/autocomplete'
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands'
import { bracketMatching, indentOnInput, indentUnit } from '@codemirror/language'
import { lintKeymap } from '@codemirror/lint'
import { searchKeymap } from '@codemirror/search'
import { EditorState, type Extension } from '@codemirror/state'
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view'
import { setSignature } from './assistance.js'
import { colours, xiexie } from './syntax.js'

/** Labels are offered unasked after `(` and `,`. There Enter means a new line, until one of them has been moved to. */
function isOnlyOffered(state: EditorState): boolean {
  const { head } = state.selection.main
  return selectedCompletionIndex(state) === 0 && /[(,] ?$/.test(state.sliceDoc(Math.max(head - 2, 0), head))
}

export function createEditor(parent: HTMLElement, extensions: Extension): EditorView {
  const keys = [
    { key: 'Tab', run: acceptCompletion },
    { key: 'Enter', run: (view: EditorView) => !isOnlyOffered(view.state) && acceptCompletion(view) },
    ...completionKeymap.filter(({ key }) => key !== 'Enter'),
    { key: 'Escape', run: (view: EditorView) => (view.dispatch({ effects: setSignature.of(undefined) }), false) },
    indentWithTab,
    ...closeBracketsKeymap,
    // The page has Ctrl+Enter run the program.
    ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
    ...historyKeymap,
    ...searchKeymap,
    ...lintKeymap,
  ]
  return new EditorView({
    parent,
    extensions: [
      extensions,
      xiexie,
      colours,
      lineNumbers(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      history(),
      indentUnit.of('    '),
      indentOnInput(),
      bracketMatching(),
      closeBrackets(),
      keymap.of(keys),
      EditorView.contentAttributes.of({ 'aria-label': 'Program' }),
    ],
  })
}

export function createListing(parent: HTMLElement, language: Extension): EditorView {
  const readOnly = [
    EditorState.readOnly.of(true),
    EditorView.editable.of(false),
    EditorView.contentAttributes.of({ tabindex: '0' }),
  ]
  return new EditorView({
    parent,
    extensions: [language, colours, readOnly, keymap.of([...searchKeymap, ...defaultKeymap])],
  })
}

/** Changes only what lies between the common start and end, so the cursor and the scrolling stay where they can. */
export function replaceText(view: EditorView, text: string): void {
  const old = view.state.doc.toString()
  const shorter = Math.min(old.length, text.length)
  let [from, kept] = [0, 0]
  while (from < shorter && old[from] === text[from]) from++
  while (from + kept < shorter && old.at(-1 - kept) === text.at(-1 - kept)) kept++
  view.dispatch({ changes: { from, to: old.length - kept, insert: text.slice(from, text.length - kept) } })
}
