import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { causeOf } from '../files/causes.js'
import { statsOf } from '../files/write.js'
import { Failure, STATUS, statusOf } from './failure.js'

function sourcesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap((entry) => {
      const path = join(folder, entry.name)
      return entry.isDirectory() ? sourcesIn(path) : path.endsWith('.xx') ? [path] : []
    })
}

function expand(word: string): string[] {
  try {
    return statsOf(word)?.isDirectory() ? sourcesIn(word).sort() : [word]
  } catch (error) {
    throw new Failure(STATUS.noInput, `cannot read ${word}: ${causeOf(error)}`)
  }
}

/** Each file named, and each `.xx` file under a folder named. */
export const findSources = (words: string[]): string[] => [...new Set(words.flatMap(expand))]

/** Handles each file that `findSources` gives, going on after a failure. Gives the worst status. */
export function forEachSource(words: string[], handle: (file: string) => number): number {
  const files = findSources(words)
  if (files.length === 0) throw new Failure(STATUS.noInput, `there are no .xx files in ${words.join(', ')}`)
  return files.reduce(
    (worst, file) =>
      Math.max(
        worst,
        statusOf(() => handle(file)),
      ),
    0,
  )
}
