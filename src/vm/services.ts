/** The `hostService` opcode. docs/bytecode.md gives the fields of each service's request and reply. */
import { decodeUtf8, joinBytes } from '../portable/text.js'
import { bytesOf } from './bytes.js'
import { HOST_ERRORS, type Files, type Host } from './host.js'
import { hostFlush, terminated } from './io.js'
import { timeLeft } from './limits.js'
import type { Machine } from './machine.js'
import { stepLimit } from './stop.js'

const MICROSECONDS = 1e6

/** Reads a request's fields in order. Past the last one they are empty, so damaged bytecode can do no harm. */
class Request {
  constructor(public rest: Uint8Array) {}

  bytes(): Uint8Array {
    const end = this.rest.indexOf(0)
    const field = this.rest.subarray(0, Math.max(end, 0))
    this.rest = this.rest.subarray(end + 1)
    return field
  }

  text(): string {
    return decodeUtf8(this.bytes())
  }

  integer(): number {
    return Math.trunc(Number(this.text())) || 0
  }

  texts(count: number): string[] {
    return Array.from({ length: Math.min(count, this.rest.length) }, () => this.text())
  }

  /** In seconds. A negative number stands for no limit. */
  timeout(): number {
    const microseconds = this.integer()
    return microseconds < 0 ? Infinity : microseconds / MICROSECONDS
  }
}

/** The reply's bytes, 0 for an empty reply, or an error. */
type Reply = Uint8Array | number

type Service = (request: Request, host: Host, machine: Machine) => Reply

const fields = (...values: (Uint8Array | string | number)[]) =>
  terminated(values.map((value) => (typeof value === 'number' ? String(value) : value)))

const pathReply = (path: Uint8Array | number): Reply => (typeof path === 'number' ? path : fields(path))

const onFiles =
  (service: (request: Request, files: Files) => Reply): Service =>
  (request, { files }) =>
    files ? service(request, files) : HOST_ERRORS.notGranted

function status(request: Request, files: Files): Reply {
  const found = files.status(request.bytes(), request.integer() === 1)
  return typeof found === 'number' ? found : fields(found.kind, found.size, found.modified, found.permissions)
}

/** A wait that is cut short here ends a little past the limit, so the check that follows every service raises the fault. */
const withinTimeLimit = (machine: Machine, seconds: number) => Math.min(seconds, (timeLeft(machine) + 1) / 1000)

function sleep(request: Request, host: Host, machine: Machine): Reply {
  if (!host.sleep) return HOST_ERRORS.notGranted
  hostFlush(machine)
  const microseconds = Math.max(request.integer(), 0)
  if (host.sleepTakesSteps && (machine.steps -= microseconds) < 0) throw stepLimit(machine)
  host.sleep(withinTimeLimit(machine, microseconds / MICROSECONDS))
  return 0
}

/** `getTimezoneOffset` drops the seconds that offsets had before about 1900, so this compares the two clocks instead. */
function zoneOffset(request: Request): Reply {
  const instant = new Date(request.integer() * 1000)
  const wallClock = new Date(0)
  wallClock.setUTCFullYear(instant.getFullYear(), instant.getMonth(), instant.getDate())
  wallClock.setUTCHours(instant.getHours(), instant.getMinutes(), instant.getSeconds())
  return fields((wallClock.getTime() - instant.getTime()) / 1000 || 0)
}

function run(request: Request, host: Host, machine: Machine): Reply {
  if (!host.run) return HOST_ERRORS.notGranted
  const timeout = withinTimeLimit(machine, request.timeout())
  const capture = request.integer() === 1
  const directory = request.text()
  const [wordCount, variableCount] = [request.integer(), request.integer()]
  const [words, variables] = [request.texts(wordCount), request.texts(variableCount)]
  hostFlush(machine)
  host.terminal?.restore()
  const ended = host.run({ words, variables, directory, input: request.rest, capture, timeout })
  if (typeof ended === 'number') return ended
  return joinBytes([fields(ended.status, ended.output.length), ended.output, ended.errors])
}

/** With no terminal, keys come from the ordinary input, which the host gives as soon as it is asked. */
function readKeys(request: Request, { terminal, streams }: Host, machine: Machine): Reply {
  hostFlush(machine)
  const keys = new Uint8Array(256)
  const count = terminal ? terminal.readKeys(keys, withinTimeLimit(machine, request.timeout())) : streams.read(keys)
  return count < 0 ? count : keys.subarray(0, count)
}

/** By number, so new ones go at the end. */
const SERVICES: readonly Service[] = [
  onFiles(status),
  onFiles((request, files) => files.rename(request.bytes(), request.bytes())),
  onFiles((request, files) => files.setPermissions(request.bytes(), request.integer() & 0o777)),
  onFiles((request, files) => pathReply(files.realPath(request.bytes()))),
  onFiles((_, files) => pathReply(files.temporaryDirectory())),
  (_, host) => fields(host.platform ?? 'none'),
  sleep,
  zoneOffset,
  run,
  (request, { terminal }) => fields(terminal?.isTerminal(request.integer()) ? 1 : 0),
  readKeys,
]

export function hostService(machine: Machine, service: number, request: number): number {
  const { io } = machine
  const reply = SERVICES[service]?.(new Request(bytesOf(machine, request)), io.host, machine) ?? HOST_ERRORS.other
  io.reply = typeof reply === 'number' ? undefined : reply
  return typeof reply === 'number' ? reply : 0
}
