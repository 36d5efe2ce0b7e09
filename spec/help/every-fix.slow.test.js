import t from 'tap'
import { findPrograms, PROGRAMS } from '../support/programs.js'
import { diagnosticsOf, fixesOf } from './fixes.js'

t.test('every fix that a spec program is offered removes its mistake', async (t) => {
  let applied = 0
  for (const { title, source, messages } of findPrograms(PROGRAMS)) {
    if (messages.length === 0) continue
    for (const diagnostic of diagnosticsOf(source)) {
      for (const { text, message, start } of fixesOf(diagnostic)) {
        const isLeft = (each) => each.message === diagnostic.message && each.span.start === start
        t.notOk(diagnosticsOf(text).some(isLeft), `${title}: ${message}`)
        applied++
      }
    }
  }
  t.ok(applied > 50, `${applied} fixes were applied`)
})
