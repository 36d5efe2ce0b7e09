// Steps through the spec programs, looking at every variable at each stop. They must do just what they do unwatched.
// Usage: node spec/dap/programs.slow.test.js [pattern of their paths]
import t from 'tap'
import { verifyProgram } from '../../build/bytecode/verify.js'
import { check } from '../../build/compiler/pipeline.js'
import { Debuggee } from '../../build/dap/debuggee.js'
import { instrument } from '../../build/dap/instrument/index.js'
import { createInstance, renderFault } from '../../build/vm/index.js'
import { findFault } from '../support/markers.js'
import { compilingPrograms } from '../support/programs.js'

t.setTimeout(1_200_000)

const MOST_STEPS = 150
const MOST_OPENED = 30

/** These need only standard output. */
const isPlain = ({ source, stdin, options, engines, messages }) =>
  !stdin &&
  !engines &&
  options.length === 0 &&
  !/\b(File|System|Process|Path|Csv|DateTime|extern|import)\b/.test(source) &&
  messages.every(({ severity, words }) => severity !== 'warning' && !/overflow|memory/.test(words))

/** The orders of a user who looks at everything. Each is given the answer to the one before. */
function* user(complaints) {
  const ask = (question, parameters) => ({ kind: 'ask', question, parameters })
  for (let steps = 0; ; steps++) {
    const { stackFrames } = yield ask('stackTrace', { levels: 2 })
    const unopened = []
    for (const { id } of stackFrames) unopened.push(...(yield ask('scopes', { frameId: id })).scopes)
    for (let opened = 0; opened < Math.min(unopened.length, MOST_OPENED); opened++) {
      const { variables } = yield ask('variables', { ...unopened[opened], count: 50 })
      unopened.push(...variables.filter(({ variablesReference }) => variablesReference > 0))
      for (const { name, value } of variables)
        if (value.includes('(the value has ended)'))
          complaints.push(`'${name}' is unreadable on line ${stackFrames[0].line}`)
    }
    yield { kind: 'resume', step: steps < MOST_STEPS ? 'stepIn' : 'continue' }
  }
}

function faultIn(test) {
  const { program, index } = check({ path: test.name, contents: test.source }, { index: true })
  const instrumented = instrument(program, index)
  verifyProgram(instrumented.bytecode)
  const complaints = []
  const orders = user(complaints)
  let answer
  const channel = {
    take: (patience) => (patience > 0 ? orders.next(answer).value : undefined),
    report({ body, failure }) {
      if (failure) throw new Error(failure)
      answer = body
    },
  }
  const written = { 1: [], 2: [] }
  const streams = { write: (handle, bytes) => (written[handle].push(Buffer.from(bytes)), 0), read: () => 0 }
  const debuggee = new Debuggee(instrumented, channel, () => instance.view, true)
  const host = { streams, arguments: test.args }
  const instance = createInstance(instrumented.bytecode, { host, foreigns: debuggee.hooks, startsSmall: true })
  const { kind, value, status = value & 0xff, fault } = instance.run()
  if (fault) debuggee.failed(fault)
  const [stdout, stderr] = [1, 2].map((handle) => Buffer.concat(written[handle]).toString())
  const result = fault ? { stderr: stderr + renderFault(fault), status: 70 } : { stderr, status }
  return findFault(test, { stdout, ...result, leaks: kind === 'return' && instance.leaks() }) ?? complaints[0]
}

const isWanted = ({ title }) => new RegExp(process.argv[2]).test(title)

for (const test of compilingPrograms().filter(isPlain).filter(isWanted))
  t.test(test.title, async (t) => t.equal(faultIn(test), undefined))
