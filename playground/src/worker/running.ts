/** Runs a program, and posts what it prints as it goes. It is given no files. */
import { compileToBytecode } from '../../../src/compiler/pipeline.js'
import { hostOf } from '../../../src/embed/host.js'
import { createInstance, missingForeigns, renderFault } from '../../../src/vm/index.js'
import { diagnosticsText, NO_IMPORTS, PATH } from './compiling.js'

export interface Printed {
  kind: 'output' | 'errors' | 'compiler' | 'remark'
  text: string
}

export interface Ran {
  ending: 'refused' | 'fault' | 'exit'
  status: number
  /** Milliseconds. */
  compiling: number
  running: number
}

const MAX_MEMORY = 512 * 2 ** 20

/** A page that is given more text than this stops answering, and the button that stops the program with it. */
const MOST_BYTES = 200_000

const post = (kind: Printed['kind'], text: string): void => void (text && postMessage({ kind, text } satisfies Printed))

class Output {
  private bytesLeft = MOST_BYTES
  /** A character may be split between two writes. */
  private readonly decoders = { 1: new TextDecoder(), 2: new TextDecoder() }

  get lineBuffered(): boolean {
    return this.bytesLeft >= 0
  }

  write(handle: 1 | 2, bytes: Uint8Array): number {
    if (this.bytesLeft < 0) return 0
    post(
      handle === 1 ? 'output' : 'errors',
      this.decoders[handle].decode(bytes.slice(0, this.bytesLeft), { stream: true }),
    )
    this.bytesLeft -= bytes.length
    if (this.bytesLeft < 0) post('remark', `\n… only the first ${MOST_BYTES / 1000} kB of output are shown\n`)
    return 0
  }
}

export function run(contents: string, args: string[], stdin: string): Ran {
  const start = performance.now()
  const compiled = compileToBytecode({ path: PATH, contents }, NO_IMPORTS)
  const compiling = performance.now() - start
  const { output: program } = compiled
  post('compiler', diagnosticsText(compiled))
  const missing = program ? missingForeigns(program, {}) : []
  for (const { name } of missing) post('errors', `error: nothing supplies the extern procedure '${name}' here\n`)
  if (!program || missing.length > 0) return { ending: 'refused', status: 0, compiling, running: 0 }

  const host = hostOf({ args, stdin }, new Output())
  const outcome = createInstance(program, { host, maxMemory: MAX_MEMORY, startsSmall: true }).run()
  const running = performance.now() - start - compiling
  if (outcome.kind === 'return' || outcome.kind === 'exit')
    return {
      ending: 'exit',
      status: (outcome.kind === 'exit' ? outcome.status : outcome.value) & 0xff,
      compiling,
      running,
    }
  post('errors', outcome.kind === 'fault' ? renderFault(outcome.fault) : outcome.message)
  return { ending: 'fault', status: 0, compiling, running }
}
