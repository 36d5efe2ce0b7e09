/** The program that warms up a code cache. */
import { readFileSync } from 'node:fs'

export const SAMPLE = { path: 'sample.xx', contents: readFileSync(new URL('sample.xx', import.meta.url), 'utf8') }
