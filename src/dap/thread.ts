/** The program's thread: compiles it, waits to be told to start, and runs it. */
import { openSync } from 'node:fs'
import type { BytecodeProgram } from '../bytecode/program.js'
import { Failure, STATUS } from '../cli/failure.js'
import { isBytecode, readInput } from '../cli/input.js'
import { TooMuchCode } from '../compiler/lower/budget.js'
import { check, compileToBytecode, isError, type Checked } from '../compiler/pipeline.js'
import { causeOf } from '../files/causes.js'
import { renderDiagnostic } from '../source/render.js'
import type { ForeignProcedure } from '../vm/host.js'
import { createInstance, missingForeigns, renderFault, type Instance } from '../vm/index.js'
import { Channel, type Launch, type ThreadData } from './channel.js'
import { Debuggee } from './debuggee.js'
import { hostFor } from './host.js'
import { instrument, type Instrumented } from './instrument/index.js'

function compile({ program: path, noDebug }: Launch, channel: Channel): BytecodeProgram | Instrumented {
  const source = readInput(path)
  if (isBytecode(source)) throw new Failure(STATUS.usage, `${path} is bytecode, and the debugger needs source`)
  const show = ({ diagnostics }: Checked): void => {
    const texts = diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, false).trimEnd())
    channel.print('stderr', texts.map((text) => `${text}\n`).join(''))
    const first = diagnostics.findIndex(isError)
    if (first >= 0) throw new Failure(STATUS.badInput, texts[first].split('\n')[0])
  }
  if (noDebug) {
    const compiled = compileToBytecode(source)
    show(compiled)
    return compiled.output!
  }
  const checked = check(source, { index: true })
  show(checked)
  try {
    return instrument(checked.program!, checked.index!)
  } catch (error) {
    if (error instanceof TooMuchCode) show({ ...checked, diagnostics: [error.diagnosticIn(checked.files)] })
    throw error
  }
}

function openInput({ input }: Launch): number | undefined {
  try {
    return input === undefined ? undefined : openSync(input, 'r')
  } catch (error) {
    throw new Failure(STATUS.noInput, `cannot read ${input}: ${causeOf(error)}`)
  }
}

function run(launch: Launch, channel: Channel): number {
  const compiled = compile(launch, channel)
  const host = hostFor(channel, launch.args, openInput(launch))
  const bytecode = 'points' in compiled ? compiled.bytecode : compiled
  const debuggee =
    'points' in compiled ? new Debuggee(compiled, channel, () => instance.view, launch.stopOnEntry) : undefined
  if (debuggee) host.sleep = (seconds) => debuggee.sleep(seconds)
  const foreigns = (debuggee?.hooks ?? {}) as Record<string, ForeignProcedure>
  const [missing] = missingForeigns(bytecode, (name) => Object.hasOwn(foreigns, name))
  if (missing) throw new Failure(STATUS.badInput, `nothing supplies the extern procedure '${missing.name}'`)
  const instance: Instance = createInstance(bytecode, { host, foreigns })
  channel.report({ kind: 'compiled' })

  for (let order; (order = channel.take(Infinity))?.kind !== 'start';) if (order) debuggee?.obey(order)
  const outcome = instance.run()
  instance.close()
  if (outcome.kind === 'return') return outcome.value & 0xff
  if (outcome.kind === 'exit') return outcome.status & 0xff
  if (outcome.kind !== 'fault') throw new Error(outcome.message)
  channel.print('stderr', renderFault(outcome.fault))
  debuggee?.failed(outcome.fault)
  return STATUS.runTime
}

export function runThread({ launch, port, signals }: ThreadData): void {
  const channel = new Channel(port, signals)
  try {
    channel.report({ kind: 'exited', status: run(launch, channel) })
  } catch (error) {
    if (!(error instanceof Failure)) throw error
    channel.report({ kind: 'compiled', failure: error.message })
  }
}
