/** Finding a program by its name, as the system that xxvm runs on would. */
import fs from 'node:fs'
import path from 'node:path'

/** A test can stand in for another system. */
export interface Searcher {
  isWindows: boolean
  variables: { PATH?: string; PATHEXT?: string }
  isExecutable(file: string): boolean
}

const THIS_SYSTEM: Searcher = {
  isWindows: process.platform === 'win32',
  variables: process.env,
  isExecutable(file) {
    try {
      fs.accessSync(file, fs.constants.X_OK)
      return fs.statSync(file).isFile()
    } catch {
      return false
    }
  },
}

/** PATHEXT also lists scripts, such as `.bat`, which only a shell can start. */
const WINDOWS_PROGRAM = /\.(exe|com)$/i

function spellingsOnWindows(name: string, endings = '.COM;.EXE'): string[] {
  return [name, ...endings.split(';').map((ending) => name + ending.toLowerCase())].filter((spelling) =>
    WINDOWS_PROGRAM.test(spelling),
  )
}

export function findExecutable(name: string, { isWindows, variables, isExecutable } = THIS_SYSTEM): string | undefined {
  const { delimiter, resolve } = isWindows ? path.win32 : path.posix
  const isPath = isWindows ? /[/\\:]/.test(name) : name.includes('/')
  const listed = (variables.PATH ?? '').split(delimiter).filter(Boolean)
  const folders = isPath ? [''] : listed.map((folder) => (isWindows ? folder.replace(/^"(.*)"$/, '$1') : folder))
  const spellings = isWindows ? spellingsOnWindows(name, variables.PATHEXT || undefined) : [name]
  return folders.flatMap((folder) => spellings.map((spelling) => resolve(folder, spelling))).find(isExecutable)
}
