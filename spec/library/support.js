import fs from 'node:fs'
import path from 'node:path'
import { Parser } from 'tap-parser'
import { analyze } from '../../build/compiler/analyze.js'
import { lower } from '../../build/compiler/lower/index.js'
import { optimize } from '../../build/compiler/optimize/index.js'
import { renderDiagnostic } from '../../build/source/render.js'
import { execute, xxvm } from '../support/command.js'
import { runBytecode, verifiedBytecode } from '../support/in-memory.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'

/** Compiles a file of `drivers/` as part of the library, so that it can use the intrinsics. */
export function driver(name) {
  const text = fs.readFileSync(path.join(import.meta.dirname, 'drivers', name), 'utf8')
  const { diagnostics, program } = analyze({ path: name, text, library: true })
  if (!program) throw new Error(diagnostics.map((each) => renderDiagnostic(each, false)).join('\n'))
  const module = lower(program)
  optimize(module, { target: 'vm' })
  return verifiedBytecode(module)
}

function linesOf({ status, stdout, stderr }) {
  if (status !== 0) throw new Error(`exit ${status}: ${stderr}`)
  return stdout.split('\n').slice(0, -1)
}

const textOf = (lines) => lines.map((line) => `${line}\n`).join('')

/** The lines that a driver prints for these lines of input. */
export const answers = (program, questions, host, jit = 'auto') =>
  linesOf(runBytecode(program, { stdin: textOf(questions), jit, host }))

/** Runs the `#test` procedures in `tests/`, with one assertion for each. */
export function assertTests(t, ...options) {
  const { status, stdout, stderr } = xxvm(['test', '--tap', ...options, 'tests'], { cwd: import.meta.dirname })
  for (const [kind, point] of Parser.parse(stdout)) if (kind === 'assert') t.ok(point.ok, point.name, point.diag ?? {})
  t.same({ status, stderr }, { status: 0, stderr: '' })
}

/** Hands the input over in pieces, as a pipe does. */
export function inPieces(input, sizeOfPiece) {
  let at = 0
  return (bytes) => {
    const count = input.copy(bytes, 0, at, Math.min(at + sizeOfPiece(), input.length))
    at += count
    return count
  }
}

/** Builds the C++ program that answers the same questions as `quad.xx` and `math.xx` with GCC's `__float128`. */
export function quadOracle() {
  const binary = path.join(scratchFolder(), 'oracle')
  linesOf(execute('g++', [path.join(import.meta.dirname, 'oracle.cpp'), '-o', binary, '-lquadmath']))
  return (questions) => linesOf(execute(binary, [], { input: textOf(questions), maxBuffer: 1 << 28 }))
}

/** Asserts that no answer differs, and shows the first few that do. */
export function assertAnswers(t, title, questions, actual, expected) {
  const wrong = questions.flatMap((question, at) =>
    actual[at] === expected[at] ? [] : [{ question, actual: actual[at], expected: expected[at] }],
  )
  t.strictSame(wrong.slice(0, 4), [], `${title}: ${wrong.length} of ${questions.length} differ`)
}

const view = new DataView(new ArrayBuffer(8))
export const bitsOfDouble = (value) => (view.setFloat64(0, value), view.getBigUint64(0))
export const doubleOfBits = (bits) => (view.setBigUint64(0, bits), view.getFloat64(0))
export const floatOfBits = (bits) => (view.setUint32(0, Number(bits)), view.getFloat32(0))

/** GCC has `__float128` and its library on x86-64 only. */
export const needingQuadmath = () => (process.arch === 'x64' ? needing('g++') : { skip: 'needs x86-64' })
