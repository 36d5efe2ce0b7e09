// Runs tap files side by side and sums their assertions. Usage: node spec/run.js [--slow] [FILE|FOLDER]...
// tap's own runner would put its loaders into every process that a test starts, which costs more than the tests do.
import { spawn } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { Parser } from 'tap-parser'
import { inParallel } from './support/parallel.js'

const TIMEOUT_SECONDS = 900

const { values, positionals } = parseArgs({ allowPositionals: true, options: { slow: { type: 'boolean' } } })

/** A folder stands for its quick files, or with `--slow` for those named `*.slow.test.js`. */
const isWanted = (name) => name.endsWith('.test.js') && name.endsWith('.slow.test.js') === Boolean(values.slow)

function findTests(place) {
  if (!fs.statSync(place).isDirectory()) return [place]
  const names = fs.readdirSync(place, { recursive: true }).filter(isWanted)
  return names.sort().map((name) => path.join(place, name))
}

/** The longest files start first, so that no core is left waiting for one of them at the end. */
const LONG = /\b(engines|package|native|examples|fuzz|limits)[/\\]/
const longFirst = (files) => files.toSorted((one, other) => LONG.test(other) - LONG.test(one))

function describeFailure({ fullname, diag }) {
  const { diff, source: _source, stack: _stack, at, ...rest } = diag ?? {}
  const place = at?.fileName ? ` (${at.fileName}:${at.lineNumber})` : ''
  const details = Object.entries(rest).map(([key, value]) => `${key}: ${JSON.stringify(value)?.slice(0, 2000)}`)
  return [`not ok: ${fullname}${place}`, ...details, diff?.slice(0, 4000) ?? ''].join('\n').trimEnd()
}

function runTest(file) {
  const started = performance.now()
  const result = { passed: 0, failures: [], skips: [], stderr: '' }
  const parser = new Parser()
  parser.on('pass', () => result.passed++)
  parser.on('fail', (assertion) => result.failures.push(describeFailure(assertion)))
  parser.on('skip', ({ fullname, skip }) => result.skips.push(`skipped: ${fullname}: ${skip}`))

  const child = spawn(process.execPath, [file], {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, TAP_TIMEOUT: String(TIMEOUT_SECONDS) },
    timeout: (TIMEOUT_SECONDS + 10) * 1000,
    killSignal: 'SIGKILL',
  })
  child.stdout.pipe(parser)
  child.stderr.setEncoding('utf8').on('data', (text) => (result.stderr = (result.stderr + text).slice(-4000)))
  return new Promise((resolve) => {
    child.on('close', (status, signal) => {
      if (result.failures.length === 0 && (status !== 0 || !parser.ok)) {
        result.failures.push(`ended with ${signal ?? `status ${status}`}\n${result.stderr}`)
      }
      resolve({ ...result, seconds: (performance.now() - started) / 1000 })
    })
  })
}

const places = positionals.length > 0 ? positionals : [path.relative('.', import.meta.dirname) || '.']
const total = { passed: 0, failed: 0 }

await inParallel(longFirst(places.flatMap(findTests)), async (file) => {
  const { passed, failures, skips, seconds } = await runTest(file)
  total.passed += passed
  total.failed += failures.length
  console.log(`${failures.length > 0 ? 'FAIL' : 'ok  '} ${file} (${passed} assertions, ${seconds.toFixed(1)} s)`)
  for (const text of [...failures, ...skips]) console.log(text.replace(/^/gm, '       '))
})

console.log(`${total.passed} passed, ${total.failed} failed`)
process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0
