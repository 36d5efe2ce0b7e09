// DateTime against JavaScript's Date, and its format codes against the `date` command's.
import t from 'tap'
import { execute } from '../support/command.js'
import { answerOf, CHANGES_OF_CLOCK, questionsOverAllYears } from './date-cases.js'
import { answers, assertAnswers, driver } from './support.js'

const program = driver('dates.xx')

function assertInZone(t, zone, questions) {
  process.env.TZ = zone
  assertAnswers(t, zone, questions, answers(program, questions), questions.map(answerOf))
}

t.test('the years 1 to 9999', async (t) => assertInZone(t, 'Europe/Amsterdam', questionsOverAllYears()))

t.test('local time across a change of daylight saving', async (t) => {
  for (const { zone, questions } of CHANGES_OF_CLOCK) assertInZone(t, zone, questions)
})

t.test('format codes', process.platform === 'linux' ? {} : { skip: 'needs GNU date' }, async (t) => {
  const format = `${[...'aAbBcCdDeFgGhHIjklmMpPrRsSTuUVwWxXyYzZ%'].map((code) => `%${code}`).join('|')}|%-d|%-j|%-l|%:z`
  // The days around 28 new years, which is a whole cycle of the ways that weeks can fall.
  const seconds = Array.from({ length: 28 * 14 }, (_, index) => {
    return String(
      Date.UTC(1990 + Math.floor(index / 14), 0, (index % 14) - 6, index % 24, index % 60, index % 59) / 1000,
    )
  })
  const input = seconds.map((each) => `@${each}\n`).join('')
  const expected = execute('date', ['-u', '-f', '-', `+${format}`], { input, env: { LC_ALL: 'C' } }).stdout.split('\n')
  assertAnswers(t, 'dates', seconds, answers(driver('date-codes.xx'), [format, ...seconds]), expected)
})
