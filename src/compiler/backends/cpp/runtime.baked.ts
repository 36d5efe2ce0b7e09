/** The runtime's files by relative name, read when the package is built. */
import { readdirSync, readFileSync } from 'node:fs'

const folder = new URL('./runtime/', import.meta.url)

export const RUNTIME_FILES: Record<string, string> = Object.fromEntries(
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => /\.(h|ld)$/.test(name))
    .sort()
    .map((name) => [name, readFileSync(new URL(name, folder), 'utf8')]),
)
