/** Finding and loading the shared libraries that `--link` names. */
import fs from 'node:fs'
import path from 'node:path'
import type { LibraryHandle } from 'koffi'
import { BuildError } from '../compiler/backends/cpp/errors.js'
import { causeOf } from '../files/causes.js'
import { attempt } from '../portable/attempt.js'
import { isStaticLibrary, parseLinkInputs, type LinkInput } from '../toolchain/link.js'
import { withSharedLibrary } from '../toolchain/shared.js'
import type { Koffi } from './koffi.js'

/** A native build always has these. */
const STANDARD_NAMES = ['c', 'm', 'pthread']

const STANDARD_FILES: Partial<Record<NodeJS.Platform, string>> = { win32: 'msvcrt.dll', darwin: 'libSystem.B.dylib' }

/** On Linux the process itself gives the C library, whatever its file is called. */
const loadStandardLibrary = (koffi: Koffi): LibraryHandle => koffi.load(STANDARD_FILES[process.platform] ?? null)

const MULTIARCH: Record<string, string> = { x64: 'x86_64', arm64: 'aarch64', ia32: 'i386', ppc64: 'powerpc64le' }

function systemFolders(): string[] {
  const listed = (variable = '') => variable.split(path.delimiter).filter(Boolean)
  if (process.platform === 'win32') return listed(process.env.PATH)
  if (process.platform === 'darwin')
    return [...listed(process.env.DYLD_LIBRARY_PATH), '/opt/homebrew/lib', '/usr/local/lib']
  const triple = `${MULTIARCH[process.arch] ?? process.arch}-linux-gnu${process.arch === 'arm' ? 'eabihf' : ''}`
  const roots = ['/usr/local/', '/usr/', '/'].flatMap((root) =>
    [`lib/${triple}`, 'lib64', 'lib'].map((end) => root + end),
  )
  return [...listed(process.env.LD_LIBRARY_PATH), ...roots]
}

/** `libz.so` comes with the development package, and may be a linker's script. Running needs only `libz.so.1`. */
function filesFor(name: string, folder: string): string[] {
  const [bare, plain] = [`lib${name}.so`, [`lib${name}.so`, `lib${name}.dylib`, `${name}.dll`, `lib${name}.dll`]]
  const present = attempt(() => fs.readdirSync(folder)) ?? []
  const versions = present
    .filter((file) => file.startsWith(bare) && /^\.\d+$/.test(file.slice(bare.length)))
    .sort((one, other) => other.localeCompare(one, 'en', { numeric: true }))
  return [...plain.filter((file) => present.includes(file)), ...versions].map((file) => path.join(folder, file))
}

function load(koffi: Koffi, file: string): LibraryHandle {
  // Node has a zlib and an OpenSSL of its own, whose functions would replace those that the library calls. Only C++
  // must look in the process first, because that is where `std::cout` is.
  const deep = !path.isAbsolute(file) || !fs.readFileSync(file).includes('libstdc++')
  return koffi.load(file, { deep })
}

function loadFile(koffi: Koffi, file: string): LibraryHandle {
  try {
    return load(koffi, file)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall)
      throw new BuildError('input', `cannot read ${file}: ${causeOf(error)}`)
    throw new BuildError('link', `cannot load ${file}\n${(error as Error).message}`)
  }
}

/** Gives nothing if there is only a static library of that name. */
function loadNamed(koffi: Koffi, name: string, folders: string[]): LibraryHandle | undefined {
  const places = [...folders, ...systemFolders()]
  const found = places.flatMap((folder) => filesFor(name, folder))
  // The system's loader knows more places, and macOS keeps its own libraries in no file.
  for (const file of [...found, `${process.platform === 'win32' ? '' : 'lib'}${name}${koffi.extension}`]) {
    try {
      return load(koffi, file)
    } catch {
      // The next may be the right one for this processor.
    }
  }
  if (found.length > 0) return loadFile(koffi, found[0])
  if (places.some((folder) => fs.existsSync(path.join(folder, `lib${name}.a`)))) return undefined
  throw new BuildError(
    'link',
    `cannot find the library '${name}'\nhelp: install it, or name its folder with --link -LFOLDER`,
  )
}

const needsCompiler = (input: LinkInput) =>
  input.kind === 'source' || input.kind === 'object' || (input.kind === 'library' && isStaticLibrary(input.path))

/** In the order in which they are searched. `symbols` are those that will be looked for. */
export async function loadLibraries(koffi: Koffi, words: string[], symbols: string[]): Promise<LibraryHandle[]> {
  const inputs = parseLinkInputs(words)
  const folders = inputs.flatMap((input) => (input.kind === 'directory' ? input.path : []))
  const loaded = inputs.flatMap((input) => {
    if (input.kind === 'name' && !STANDARD_NAMES.includes(input.name)) return [loadNamed(koffi, input.name, folders)]
    return input.kind === 'library' && !needsCompiler(input) ? [loadFile(koffi, input.path)] : []
  })
  if (inputs.some(needsCompiler) || loaded.includes(undefined)) {
    loaded.unshift(await withSharedLibrary(inputs, symbols, (file) => loadFile(koffi, file)))
  }
  return [...loaded.filter((library) => library !== undefined), loadStandardLibrary(koffi)]
}
