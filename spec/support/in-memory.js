// Runs an IR module on the VM with no files, for tests that run thousands of them or that change one first.
import { verifyProgram } from '../../build/bytecode/verify.js'
import { generateBytecode } from '../../build/compiler/backends/bytecode/index.js'
import { verifyModule } from '../../build/compiler/ir/verify.js'
import { createInstance, renderFault } from '../../build/vm/index.js'
import { createCheckedHeap } from './checked-heap/heap.js'

const MAX_OUTPUT = 1 << 26

export function verified(module) {
  const problems = verifyModule(module)
  if (problems.length > 0) throw new Error(`bad IR: ${problems.slice(0, 3).join('\n')}`)
  return module
}

export function bytecodeOf(module) {
  const program = generateBytecode(module)
  verifyProgram(program)
  return program
}

export const verifiedBytecode = (module) => bytecodeOf(verified(module))

/**
 * Gives { stdout, stderr, status, leaks? }. `read` stands in for `stdin`, and `host` has all but the streams. Other
 * options are the instance's.
 */
export function runBytecode(program, { stdin = '', read, host, ...options } = {}) {
  const written = { 1: [], 2: [] }
  let unread = Buffer.from(stdin)
  let size = 0
  const streams = {
    write(handle, bytes) {
      if ((size += bytes.length) > MAX_OUTPUT) throw new Error('the program writes too much')
      written[handle].push(Buffer.from(bytes))
      return 0
    },
    read(bytes) {
      if (read) return read(bytes)
      const count = unread.copy(bytes)
      unread = unread.subarray(count)
      return count
    },
  }
  const checkedHeap = program.checkedTypes && createCheckedHeap(program, () => instance)
  const instance = createInstance(program, { host: { ...host, streams }, foreigns: checkedHeap?.foreigns, ...options })
  const outcome = instance.run()
  const leaks = outcome.kind === 'return' && (checkedHeap ?? instance).leaks()
  instance.close()
  if (outcome.kind === 'damaged') throw new Error(`damaged bytecode: ${outcome.message}`)
  const [stdout, stderr] = [1, 2].map((handle) => Buffer.concat(written[handle]).toString())
  if (outcome.kind === 'fault') return { stdout, stderr: stderr + renderFault(outcome.fault), status: 70 }
  if (outcome.kind === 'exit') return { stdout, stderr, status: outcome.status & 0xff }
  return { stdout, stderr, status: outcome.value & 0xff, leaks }
}
