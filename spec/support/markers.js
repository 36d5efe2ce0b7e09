// What a spec program expects, read from its comments, and whether a run of it met that. See spec/README.md.
import path from 'node:path'

const MARKER =
  /\/\/ (expect(?: error| warning| runtime error| exit| leaks| stderr)?|args|stdin|engines|options): ?(.*)$/
const HEAD = /^(.*?):(\d+)(?::\d+)?: (error|warning|runtime error): (.*)$/
const STATUSES = { error: 65, 'runtime error': 70 }

const listOf = (text) => text.split(', ').filter(Boolean)

/** Returns the expectations, and the source without its markers, so that an echoed line cannot satisfy one. */
export function readMarkers(text) {
  const test = { stdout: '', stderr: [], status: 0, messages: [], leaks: [], stdin: '', args: [], options: [] }
  const pieces = text.split(/(\r\n?|\n)/).map((piece, index) => {
    const [, kind, value] = MARKER.exec(piece) ?? []
    if (kind === 'expect') test.stdout += `${value}\n`
    else if (kind === 'stdin') test.stdin += `${value}\n`
    else if (kind === 'args') test.args = value.split(' ')
    else if (kind === 'options') test.options = value.split(' ')
    else if (kind === 'engines') test.engines = value.split(/[, ]+/)
    else if (kind === 'expect exit') test.status = Number(value)
    else if (kind === 'expect leaks') test.leaks.push(...listOf(value))
    else if (kind === 'expect stderr') test.stderr.push(value)
    else if (kind) {
      const severity = kind.slice('expect '.length)
      test.messages.push({ severity, line: index / 2 + 1, words: listOf(value) })
      test.status = STATUSES[severity] ?? test.status
    }
    return piece.replace(MARKER, '')
  })
  return { ...test, source: pieces.join('') }
}

function readMessages(stderr) {
  const messages = []
  for (const line of stderr.split('\n')) {
    const head = HEAD.exec(line)
    const help = /\bhelp: (.*)$/.exec(line)
    if (head) messages.push({ file: path.basename(head[1]), line: Number(head[2]), severity: head[3], text: head[4] })
    else if (help && messages.length > 0) messages.at(-1).text += `\n${help[1]}`
  }
  return messages
}

const mentions = (text, word) => new RegExp(`(?<!\\w)${word.replace(/[^\w ]/g, '\\$&')}(?!\\w)`).test(text)

function statusFault(test, { status, stderr }) {
  if (status === test.status) return undefined
  return `exit ${status}, expected ${test.status}: ${stderr.trim().split('\n').slice(0, 8).join('\n')}`
}

function outputFault(test, { stdout }) {
  if (stdout === test.stdout) return undefined
  const [got, wanted] = [stdout.split('\n'), test.stdout.split('\n')]
  const at = [...wanted, undefined].findIndex((line, index) => line !== got[index])
  return `output line ${at + 1} is ${JSON.stringify(got[at])}, expected ${JSON.stringify(wanted[at])}`
}

function errorOutputFault(test, { stderr }) {
  const lines = stderr.split('\n')
  let at = 0
  for (const wanted of test.stderr) {
    at = lines.indexOf(wanted, at) + 1
    if (at === 0) return `standard error lacks the line ${JSON.stringify(wanted)}: ${stderr}`
  }
  return /Sanitizer/.test(stderr) ? stderr : undefined
}

function messageFault(test, { stderr }) {
  const messages = readMessages(stderr)
  for (const { severity, line, words } of test.messages) {
    const there = messages.filter((message) => message.file === test.name && message.line === line)
    const match = there.find((each) => each.severity === severity && words.every((word) => mentions(each.text, word)))
    if (!match) {
      const found = (there.length > 0 ? there : messages).map((each) => `\n  line ${each.line}: ${each.text}`)
      return `no ${severity} on line ${line} that mentions: ${words.join(', ')}${found.slice(0, 3).join('')}`
    }
    messages.splice(messages.indexOf(match), 1)
  }
  const [surplus] = messages
  return surplus && `unexpected ${surplus.severity} on line ${surplus.line}: ${surplus.text}`
}

/** `leaks` is absent where the engine cannot tell, or the program did not run to its end. */
function leakFault(test, { leaks }) {
  if (!leaks) return undefined
  const types = leaks.map(({ type }) => type)
  const listed = leaks.map(({ type, count }) => `${count} ${type}`).join(', ') || 'nothing'
  if (test.leaks.length === 0) return leaks.length > 0 ? `leaks ${listed}` : undefined
  // What the named types own leaks with them, and need not be named.
  const absent = test.leaks.find((wanted) => !types.some((type) => mentions(type, wanted)))
  return absent && `expected a leak of ${absent}, but it leaks ${listed}`
}

/** The first way in which `result` differs from what `test` expects, if it does. */
export function findFault(test, result) {
  if (result.crash) return result.crash
  for (const find of [statusFault, outputFault, messageFault, errorOutputFault, leakFault]) {
    const fault = find(test, result)
    if (fault) return fault
  }
  return undefined
}
