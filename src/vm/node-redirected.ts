/** A host for a program that must leave this process's own streams alone, as under the debugger or in a test. */
import type { Host, Streams } from './host.js'

/** The program has `streams` and no terminal. What the programs that it starts would show is written there too. */
export function redirected(host: Host, streams: Streams): Host {
  return {
    ...host,
    streams,
    terminal: undefined,
    run(command) {
      const ended = host.run!({ ...command, capture: true })
      if (command.capture || typeof ended === 'number') return ended
      streams.write(1, ended.output)
      streams.write(2, ended.errors)
      return { status: ended.status, output: new Uint8Array(0), errors: new Uint8Array(0) }
    },
  }
}
