/** The host that the command uses: this process's own streams, files and environment. */
import {
  chmodSync,
  closeSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeSync,
} from 'node:fs'
import { join } from 'node:path'
import { HOST_ERRORS, type Files, type FileStatus, type Host, type Streams } from './host.js'
import { NODE_ENGINE } from './node-engine.js'
import { runProcess } from './node-processes.js'
import { attempt, loadModule, sleep } from './node-system.js'
import { nodeTerminal } from './node-terminal.js'

const FLAGS = { read: 'r', write: 'w', append: 'a', create: 'wx' } as const

const PLATFORMS: Record<string, string | undefined> = { darwin: 'macos', win32: 'windows' }

export const nodePlatform = (): string => PLATFORMS[process.platform] ?? process.platform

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

function statusOf(name: Buffer, followLink: boolean): FileStatus {
  const found = followLink ? statSync(name, { bigint: true }) : lstatSync(name, { bigint: true })
  return {
    kind: found.isFile() ? 1 : found.isDirectory() ? 2 : found.isSymbolicLink() ? 3 : 4,
    size: Number(found.size),
    modified: Number(found.mtimeNs / 1000n),
    permissions: Number(found.mode) & 0o777,
  }
}

export const makeTemporaryDirectory = (parent: string): Uint8Array | number =>
  attempt(() => mkdtempSync(join(parent, 'xx-'), 'buffer'))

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
    status: (path, followLink) => onPath(path, (name) => statusOf(name, followLink)),
    rename: (from, to) => onPath(from, (name) => renameSync(name, Buffer.from(to))) ?? 0,
    setPermissions: (path, permissions) => onPath(path, (name) => chmodSync(name, permissions)) ?? 0,
    realPath: (path) => onPath(path, (name) => realpathSync.native(name, 'buffer')),
    temporaryDirectory: () => makeTemporaryDirectory(loadModule('os').tmpdir()),
  }
}

function nodeEnvironment(name: string): string | undefined {
  return Object.hasOwn(process.env, name) ? process.env[name] : undefined
}

export function nodeHost(programArguments: readonly string[] = []): Host {
  return {
    streams: nodeStreams(),
    files: nodeFiles(),
    environment: nodeEnvironment,
    arguments: programArguments,
    run: (command) => runProcess(command, process.env),
    terminal: nodeTerminal(),
    sleep,
    platform: nodePlatform(),
    engine: NODE_ENGINE,
  }
}
