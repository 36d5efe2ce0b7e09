import { check } from '../../build/compiler/pipeline.js'

export const diagnosticsOf = (contents) => check({ path: 'fixed.xx', contents }).diagnostics

/** For each fix that a diagnostic offers: the text with it applied, and where the diagnostic would then start. */
export function fixesOf({ span, help = [] }) {
  return help.flatMap(({ fix, message }) => {
    if (!fix) return []
    const { file, start, end } = fix.span
    const text = file.text.slice(0, start) + fix.replacement + file.text.slice(end)
    const shift = end <= span.start ? fix.replacement.length - (end - start) : 0
    return [{ text, message, start: span.start + shift }]
  })
}
