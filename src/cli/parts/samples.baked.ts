/** The programs that warm up the compiler's code cache. The examples show each feature, so they need no list of their own. */
import { readdirSync, readFileSync } from 'node:fs'

const folder = new URL('../../../examples/', import.meta.url)

export const SAMPLES = readdirSync(folder)
  .filter((name) => name.endsWith('.xx'))
  .sort()
  .map((path) => ({ path, text: readFileSync(new URL(path, folder), 'utf8') }))
