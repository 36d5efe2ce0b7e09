/** The host that the command uses: this process's own streams, files and environment. */
import {
  closeSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeSync,
} from 'node:fs'
import { HOST_ERRORS, type Files, type Host, type Streams } from './host.js'

const CAUSES: Record<string, number | undefined> = {
  ENOENT: HOST_ERRORS.notFound,
  EACCES: HOST_ERRORS.denied,
  EPERM: HOST_ERRORS.denied,
  EISDIR: HOST_ERRORS.isDirectory,
  ENOTDIR: HOST_ERRORS.notDirectory,
  ENOSPC: HOST_ERRORS.noSpace,
  EDQUOT: HOST_ERRORS.noSpace,
  ENOTEMPTY: HOST_ERRORS.notEmpty,
  EMFILE: HOST_ERRORS.tooManyOpen,
  ENFILE: HOST_ERRORS.tooManyOpen,
  ENAMETOOLONG: HOST_ERRORS.badName,
  EROFS: HOST_ERRORS.readOnly,
  EEXIST: HOST_ERRORS.exists,
  EPIPE: HOST_ERRORS.closedPipe,
}

const FLAGS = { read: 'r', write: 'w', append: 'a' } as const

function attempt<Result>(operation: () => Result): Result | number {
  for (let wait = 0.05; ; wait = Math.min(2 * wait, 10)) {
    try {
      return operation()
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      if (code === undefined) throw error
      // Windows reports the end of a pipe as an error.
      if (code === 'EOF') return 0
      if (code !== 'EAGAIN' && code !== 'EINTR') return CAUSES[code] ?? HOST_ERRORS.other
      // Another process may have made a shared descriptor non-blocking, and Node has no synchronous poll.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait)
    }
  }
}

function write(descriptor: number, bytes: Uint8Array): number {
  for (let done = 0; done < bytes.length;) {
    const count = attempt(() => writeSync(descriptor, bytes, done, bytes.length - done))
    if (count < 0) return count
    done += count
  }
  return 0
}

function read(descriptor: number, bytes: Uint8Array): number {
  return attempt(() => readSync(descriptor, bytes, 0, bytes.length, null))
}

export function nodeStreams(): Streams {
  let terminal: boolean | undefined
  return {
    write,
    read: (bytes) => read(0, bytes),
    // A character device is a terminal, or /dev/null or its like. Loading node:tty would slow every start.
    get lineBuffered() {
      return (terminal ??=
        attempt(() => {
          const output = fstatSync(1)
          return output.isCharacterDevice() && output.rdev !== statSync('/dev/null', { throwIfNoEntry: false })?.rdev
        }) === true)
    },
  }
}

export function nodeFiles(): Files {
  const onPath = <Result>(path: Uint8Array, operation: (name: Buffer) => Result) =>
    attempt(() => operation(Buffer.from(path)))
  return {
    open: (path, mode) =>
      onPath(path, (name) => {
        const descriptor = openSync(name, FLAGS[mode])
        if (mode !== 'read' || !fstatSync(descriptor).isDirectory()) return descriptor
        closeSync(descriptor)
        return HOST_ERRORS.isDirectory
      }),
    read,
    write,
    close: (descriptor) => attempt(() => closeSync(descriptor)) ?? 0,
    kind: (path) => onPath(path, (name) => (statSync(name).isDirectory() ? 2 : 1)),
    remove: (path) => onPath(path, (name) => (lstatSync(name).isDirectory() ? rmdirSync : unlinkSync)(name)) ?? 0,
    makeDirectory: (path) => onPath(path, (name) => mkdirSync(name)) ?? 0,
    list: (path) => onPath(path, (name) => readdirSync(name, { encoding: 'buffer' })),
  }
}

export function nodeEnvironment(name: string): string | undefined {
  return Object.hasOwn(process.env, name) ? process.env[name] : undefined
}

export function nodeHost(programArguments: readonly string[] = []): Host {
  return { streams: nodeStreams(), files: nodeFiles(), environment: nodeEnvironment, arguments: programArguments }
}
