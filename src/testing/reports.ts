/** The results of tests, written as they come: for people, or as TAP. */
import type { Result } from './results.js'

export interface Finished extends Result {
  path: string
  name: string
}

export interface Counts {
  passed: number
  failed: number
}

export interface Report {
  add(test: Finished): void
  /** A file whose tests cannot run, because it does not compile. */
  addBroken(path: string, error: string): void
  finish(): Counts
}

type Write = (text: string) => void

const indented = (text: string, margin: string): string =>
  text
    .trimEnd()
    .split(/\r\n?|\n/)
    .map((line) => `${margin}${line}\n`)
    .join('')

function reportOf(show: (test: Finished, number: number) => void, sumUp: (counts: Counts) => void): Report {
  const counts = { passed: 0, failed: 0 }
  const add = (test: Finished): void => {
    counts[test.failure === undefined ? 'passed' : 'failed']++
    show(test, counts.passed + counts.failed)
  }
  return {
    add,
    addBroken: (path, error) => add({ path, name: '(does not compile)', failure: error, output: '' }),
    finish: () => (sumUp(counts), counts),
  }
}

export function plainReport(write: Write): Report {
  return reportOf(
    ({ path, name, failure, output }) => {
      write(`${failure === undefined ? 'ok  ' : 'FAIL'} ${path}: ${name}\n`)
      if (failure === undefined) return
      if (output !== '') write(indented(output, '     | '))
      write(indented(failure, '     '))
    },
    ({ passed, failed }) => write(`${passed} passed, ${failed} failed\n`),
  )
}

/** JSON's strings are YAML's too, once the characters that only YAML takes for line ends or refuses are escaped. */
const yamlString = (text: string): string =>
  JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

export function tapReport(write: Write): Report {
  write('TAP version 14\n')
  return reportOf(
    ({ path, name, failure, output }, number) => {
      const title = `${path}: ${name}`.replace(/[\\#]/g, '\\$&').replace(/[\r\n]/g, ' ')
      write(`${failure === undefined ? 'ok' : 'not ok'} ${number} - ${title}\n`)
      if (failure === undefined) return
      const shown = output === '' ? '' : `  output: ${yamlString(output)}\n`
      write(`  ---\n  message: ${yamlString(failure.trimEnd())}\n${shown}  ...\n`)
    },
    ({ passed, failed }) => write(`1..${passed + failed}\n`),
  )
}
