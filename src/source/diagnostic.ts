import type { Span } from './source.js'

export interface Diagnostic {
  severity: 'error' | 'warning'
  span: Span
  /** One line. */
  message: string
  notes?: Note[]
  help?: Help[]
}

export interface Note {
  message: string
  /** Shown in the note's line, after `note:`. */
  span?: Span
}

export interface Help {
  message: string
  /** The edit that an editor offers as a quick fix. */
  fix?: { span: Span; replacement: string }
}
