/** The runtime's headers by file name, read when the package is built. */
import { readdirSync, readFileSync } from 'node:fs'

const folder = new URL('./runtime/', import.meta.url)

export const RUNTIME_FILES: Record<string, string> = Object.fromEntries(
  readdirSync(folder)
    .sort()
    .map((name) => [name, readFileSync(new URL(name, folder), 'utf8')]),
)
