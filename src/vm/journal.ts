/**
 * Lets a program be run again from its start without the world noticing. All that a program does outside its memory is
 * a call of its host, and the same answers lead it to the same calls, however it was compiled. So the first run's
 * answers are kept, and the second run gets them in place of the host's until it has caught up.
 */
import type { Host } from './host.js'

/** Thrown out of a first run that cannot be followed any further. The host has done nothing for the call at hand. */
export class Unrecordable extends Error {}

interface Answer {
  operation: string
  result: unknown
  /** What a read put into the program's memory. */
  bytes: Uint8Array | undefined
}

type Interceptor = (operation: string, values: unknown[], perform: () => unknown) => unknown

const MOST_BYTES = 4 << 20

/** The VM calls these for reasons of its own, at times that differ from run to run. */
const NOT_THE_PROGRAMS = ['engine', 'restore']

/** A host that sends each operation through `intercept`, whatever operations it has. */
function intercepted<Part extends object>(part: Part, intercept: Interceptor, prefix = ''): Part {
  const copy = Object.create(part) as Record<string, unknown>
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(part))) {
    if (NOT_THE_PROGRAMS.includes(name)) continue
    if (typeof value === 'function') {
      copy[name] = (...values: unknown[]) => intercept(prefix + name, values, () => value.apply(part, values))
    } else if (typeof value === 'object' && value !== null && !Array.isArray(value)) {
      copy[name] = intercepted(value, intercept, `${prefix}${name}.`)
    }
  }
  return copy as Part
}

/** The VM gathers standard output into pieces of its own choosing, so only the number of its bytes is kept. */
const isOutput = (operation: string, [handle]: unknown[]) => operation === 'streams.write' && handle === 1

export class Journal {
  private readonly answers: Answer[] = []
  private written = 0
  private size = 0

  constructor(private readonly host: Host) {}

  /** The host of the first run. */
  recording(): Host {
    return intercepted(this.host, (operation, values, perform) => {
      if (this.size > MOST_BYTES) throw new Unrecordable()
      const result = perform()
      const last = values.at(-1)
      if (isOutput(operation, values)) {
        // The second run will fail to write the same bytes, and report that.
        if (result !== 0) throw new Unrecordable()
        this.written += (last as Uint8Array).length
        return result
      }
      // An operation that fills a buffer takes it last, and gives the number of bytes.
      const mayBeRead = last instanceof Uint8Array && typeof result === 'number' && result > 0
      const bytes = mayBeRead ? new Uint8Array(last.subarray(0, result)) : undefined
      this.answers.push({ operation, result, bytes })
      this.size += bytes?.length ?? 0
      return result
    })
  }

  /** The host of the second run. */
  replaying(): Host {
    const { host } = this
    const answers = this.answers.reverse()
    let { written } = this
    if (answers.length === 0 && written === 0) return host
    return intercepted(host, (operation, values, perform) => {
      const last = values.at(-1) as Uint8Array
      if (written > 0 && isOutput(operation, values)) {
        const rest = last.subarray(Math.min(written, last.length))
        written -= last.length - rest.length
        return rest.length === 0 ? 0 : host.streams.write(1, rest)
      }
      const answer = isOutput(operation, values) ? undefined : answers.pop()
      if (!answer) return perform()
      if (answer.operation !== operation)
        throw new Error(`the program called ${answer.operation}, and now ${operation}`)
      if (answer.bytes) last.set(answer.bytes)
      return answer.result
    })
  }
}
