/** The opcodes that reach the host. Each `host…` function is the opcode of its name. */
import { decodeUtf8, encodeUtf8, joinBytes } from '../portable/text.js'
import { bytesAt, bytesOf } from './bytes.js'
import { HOST_ERRORS, type Files, type Host } from './host.js'
import type { Machine } from './machine.js'
import { Stop } from './stop.js'

export interface Io {
  host: Host
  /** Standard output that is not yet written. The array grows up to `OUTPUT_BUFFER`, since many instances print little. */
  pending: Uint8Array
  pendingLength: number
  /** The host's descriptor for each handle from `FIRST_HANDLE` on. */
  descriptors: (number | undefined)[]
  /** What the last `hostService` answered, until `hostText` has handed it over. */
  reply: Uint8Array | undefined
}

const OUTPUT_BUFFER = 65536
const NO_BYTES = new Uint8Array(0)
const FIRST_HANDLE = 3
const REPLY = 3
const LINE_FEED = 10
const RUN_TIME_STATUS = 70
const MODES = ['read', 'write', 'append', 'create'] as const

export function createIo(host: Host): Io {
  return { host, pending: NO_BYTES, pendingLength: 0, descriptors: [], reply: undefined }
}

function writeOutput({ host: { streams } }: Io, bytes: Uint8Array): void {
  const error = streams.write(1, bytes)
  if (error >= 0) return
  if (error === HOST_ERRORS.closedPipe) throw new Stop({ kind: 'exit', status: 0 })
  const cause = error === HOST_ERRORS.noSpace ? 'no space left on the device' : 'input or output failed'
  streams.write(2, encodeUtf8(`error: cannot write to standard output: ${cause}\n`))
  throw new Stop({ kind: 'exit', status: RUN_TIME_STATUS })
}

export function hostFlush({ io }: Machine): void {
  const length = io.pendingLength
  io.pendingLength = 0
  if (length > 0) writeOutput(io, io.pending.subarray(0, length))
}

function growOutput(io: Io, needed: number): void {
  const pending = new Uint8Array(Math.min(Math.max(4 * needed, 64), OUTPUT_BUFFER))
  pending.set(io.pending)
  io.pending = pending
}

function bufferOutput(machine: Machine, start: number, count: number): void {
  const { io, bytes } = machine
  if (io.pendingLength + count > OUTPUT_BUFFER) hostFlush(machine)
  if (count > OUTPUT_BUFFER) return writeOutput(io, bytesAt(machine, start, count))
  if (io.pendingLength + count > io.pending.length) growOutput(io, io.pendingLength + count)
  const { pending, pendingLength } = io
  if (count > 64 || count < 0) pending.set(bytesAt(machine, start, count), pendingLength)
  else for (let index = 0; index < count; index++) pending[pendingLength + index] = bytes[start + index]
  io.pendingLength += count
  if (io.host.streams.lineBuffered && bytesAt(machine, start, count).includes(LINE_FEED)) hostFlush(machine)
}

/** The program never learns of a closed pipe by that name. */
const visible = (result: number) => (result === HOST_ERRORS.closedPipe ? HOST_ERRORS.other : result)

function onHandle({ io }: Machine, handle: number, operation: (files: Files, descriptor: number) => number): number {
  const descriptor = io.descriptors[handle - FIRST_HANDLE]
  return descriptor === undefined ? HOST_ERRORS.other : visible(operation(io.host.files!, descriptor))
}

function onPath<Result>(machine: Machine, path: number, operation: (files: Files, path: Uint8Array) => Result) {
  const { files } = machine.io.host
  if (!files) return HOST_ERRORS.notGranted
  const bytes = bytesOf(machine, path)
  return bytes.includes(0) ? HOST_ERRORS.badName : operation(files, bytes)
}

export function hostWrite(machine: Machine, handle: number, buffer: number, from: number, count: number): number {
  if (handle === 1) {
    bufferOutput(machine, buffer + from, count)
    return 0
  }
  const bytes = bytesAt(machine, buffer + from, count)
  if (handle !== 2) return onHandle(machine, handle, (files, descriptor) => files.write(descriptor, bytes))
  hostFlush(machine)
  return visible(machine.io.host.streams.write(2, bytes))
}

export function hostRead(machine: Machine, handle: number, buffer: number, at: number, count: number): number {
  const bytes = bytesAt(machine, buffer + at, count)
  if (handle !== 0) return onHandle(machine, handle, (files, descriptor) => files.read(descriptor, bytes))
  hostFlush(machine)
  machine.io.host.terminal?.restore()
  return visible(machine.io.host.streams.read(bytes))
}

export function hostOpen(machine: Machine, path: number, mode: number): number {
  const { descriptors, host } = machine.io
  const unused = descriptors.indexOf(undefined)
  const index = unused < 0 ? descriptors.length : unused
  if (index >= (host.maxOpenFiles ?? Infinity)) return HOST_ERRORS.tooManyOpen
  const descriptor = onPath(machine, path, (files, bytes) => files.open(bytes, MODES[mode] ?? 'read'))
  if (descriptor < 0) return descriptor
  descriptors[index] = descriptor
  return FIRST_HANDLE + index
}

export function hostClose(machine: Machine, handle: number): number {
  return onHandle(machine, handle, (files, descriptor) => {
    machine.io.descriptors[handle - FIRST_HANDLE] = undefined
    return files.close(descriptor)
  })
}

export function closeAll(machine: Machine): void {
  machine.io.descriptors.forEach((_, index) => hostClose(machine, FIRST_HANDLE + index))
}

export const hostFileKind = (machine: Machine, path: number): number =>
  onPath(machine, path, (files, bytes) => files.kind(bytes))

export const hostRemove = (machine: Machine, path: number): number =>
  onPath(machine, path, (files, bytes) => files.remove(bytes))

export const hostMakeDirectory = (machine: Machine, path: number): number =>
  onPath(machine, path, (files, bytes) => files.makeDirectory(bytes))

export const terminated = (words: readonly (Uint8Array | string)[]) =>
  joinBytes(words.flatMap((word) => [typeof word === 'string' ? encodeUtf8(word) : word, new Uint8Array(1)]))

function textOf(machine: Machine, what: number, key: number): Uint8Array | number {
  const { host } = machine.io
  if (what === 0) return terminated(host.arguments ?? [])
  if (what === REPLY) return machine.io.reply ?? new Uint8Array(0)
  if (what === 1) {
    const names = onPath(machine, key, (files, bytes) => files.list(bytes))
    return typeof names === 'number' ? names : terminated(names)
  }
  const name = bytesOf(machine, key)
  const value = name.includes(0) ? undefined : host.environment?.(decodeUtf8(name))
  return value === undefined ? HOST_ERRORS.notFound : encodeUtf8(value)
}

export function hostText(machine: Machine, what: number, key: number, buffer: number, room: number): number {
  const text = textOf(machine, what, key)
  if (typeof text === 'number') return text
  if (text.length > room) return text.length
  bytesAt(machine, buffer, text.length).set(text)
  if (what === REPLY) machine.io.reply = undefined
  return text.length
}

export function hostClock({ engine, io }: Machine, which: number): number {
  return io.host.clock?.(which) ?? (which === 0 ? engine.now() : Date.now()) / 1000
}

export function hostExit(_machine: Machine, status: number): never {
  throw new Stop({ kind: 'exit', status })
}
