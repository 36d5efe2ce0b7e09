// Runs spec programs by hand. See spec/README.md.
import path from 'node:path'
import { parseArgs } from 'node:util'
import { findExamples } from './support/examples.js'
import { enginesNamed, findPrograms, runPrograms } from './support/programs.js'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    engines: { type: 'string', default: 'vm' },
    cxx: { type: 'string' },
    optimization: { type: 'string', short: 'O', default: '0' },
    slow: { type: 'string', default: '3' },
  },
})

const places = positionals.length > 0 ? positionals : [path.join(import.meta.dirname, 'programs')]
const tests = places.flatMap((place) => (place.endsWith('.md') ? findExamples(place) : findPrograms(place)))
const total = { passed: 0, failed: 0 }
const printed = new Set()

function report({ test, engine, fault, seconds }) {
  total[fault ? 'failed' : 'passed']++
  if (seconds > Number(values.slow)) console.log(`slow ${test.title} [${engine}]: ${seconds.toFixed(1)} s`)
  // A fault above the fork shows on every engine, and once is enough to read.
  if (!fault || printed.has(test.title + fault)) return
  printed.add(test.title + fault)
  console.log(`FAIL ${test.title} [${engine}]: ${fault}`)
}

const native = { cxx: values.cxx, optimization: Number(values.optimization) }
await runPrograms(tests, enginesNamed(values.engines.split(',')), report, native)
console.log(`${total.passed} passed, ${total.failed} failed`)
process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0
