import type { BytecodeProgram } from '../bytecode/program.js'
import type { Host } from '../vm/host.js'
import { createInstance, type Instance, type InstanceOptions, renderFault, renderLeaks } from '../vm/index.js'
import { nodeHost } from '../vm/node-host.js'
import { redirected } from '../vm/node-redirected.js'
import { CHOSEN_TEST_VARIABLE, failureOfStatus, MOST_OUTPUT, type Result } from './results.js'

type Limits = Pick<InstanceOptions, 'jit' | 'maxMemory' | 'maxSteps' | 'maxTime'>

/** The test has no input and no terminal, and all that it or a program that it runs would show goes to `keep`. */
function hostOf(number: number, keep: (bytes: Uint8Array) => void): Host {
  const host = nodeHost()
  return {
    ...redirected(host, { write: (_, bytes) => (keep(bytes), 0), read: () => 0 }),
    environment: (name) => (name === CHOSEN_TEST_VARIABLE ? String(number) : host.environment?.(name)),
  }
}

function failureOf(instance: Instance): string | undefined {
  const outcome = instance.run()
  switch (outcome.kind) {
    case 'return':
      return failureOfStatus(outcome.value) ?? (renderLeaks(instance.leaks()) || undefined)
    case 'exit':
      return failureOfStatus(outcome.status & 0xff)
    case 'fault':
      return renderFault(outcome.fault)
    case 'damaged':
      return outcome.message
  }
}

/** Runs one test in an instance of its own. */
export function runOnVm(
  program: BytecodeProgram,
  number: number,
  { jit, maxMemory, maxSteps, maxTime }: Limits,
): Result {
  const pieces: Buffer[] = []
  let room = MOST_OUTPUT
  const host = hostOf(number, (bytes) => {
    if (room > 0) pieces.push(Buffer.from(bytes.subarray(0, room)))
    room -= bytes.length
  })
  const instance = createInstance(program, { host, jit, maxMemory, maxSteps, maxTime, startsSmall: true })
  const failure = failureOf(instance)
  instance.close()
  return { failure, output: Buffer.concat(pieces).toString() }
}
