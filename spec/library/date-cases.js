// Questions for drivers/dates.xx, with JavaScript's answers.
import { seededRandom } from '../support/random.js'

const DAY = 86_400_000
const FIRST = Date.parse('0001-01-03T00:00:00Z')
const LAST = Date.parse('9999-12-29T00:00:00Z')

const pad = (number, width = 2) => String(number).padStart(width, '0')
const isoOf = (time) => new Date(time).toISOString().replace('.000Z', 'Z')

/** In the time zone that `process.env.TZ` names. */
export function answerOf(question) {
  const [text, added] = question.split(' ')
  const later = new Date(Date.parse(text) + Number(added))
  const date = [pad(later.getFullYear(), 4), pad(later.getMonth() + 1), pad(later.getDate())].join('-')
  const time = [later.getHours(), later.getMinutes(), later.getSeconds()].map((part) => pad(part)).join(':')
  const named = later.toUTCString().slice(0, 16).replace(',', '')
  return [isoOf(later), Math.floor(later / 1000), named, later.getUTCDay(), date, time].join(' ')
}

/** Each year from 1 to 9999 is the start of one question. Most lead to a day near the end of some February. */
export function questionsOverAllYears() {
  const random = seededRandom(15)
  return Array.from({ length: 9999 }, (_, index) => {
    const start = Date.parse(`${pad(index + 1, 4)}-01-03T00:00:00Z`) + random.below(360 * DAY)
    const march = Date.parse(`${pad(index + 1, 4)}-03-01T00:00:00Z`)
    const end = random.chance(0.3) ? random.between(FIRST, LAST) : march + random.between(-2 * DAY, DAY)
    const offset = random.pick(['Z', 'Z', '+05:45', '-08:00', '+14:00'])
    return `${isoOf(start).replace('Z', offset)} ${end - start}`
  })
}

/** Every quarter of an hour, and the second before it, on the days in 2024 when these zones changed their clocks. */
export const CHANGES_OF_CLOCK = Object.entries({
  'Europe/Berlin': ['2024-03-31', '2024-10-27'],
  'America/New_York': ['2024-03-10', '2024-11-03'],
  'Australia/Lord_Howe': ['2024-04-06', '2024-10-05'],
}).map(([zone, days]) => ({
  zone,
  questions: days.flatMap((day) =>
    Array.from({ length: 192 }, (_, index) => `${day} ${(index >> 1) * 900_000 - (index & 1) * 1000}`),
  ),
}))
