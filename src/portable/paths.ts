/** What the compiler needs of `node:path`, for where there is no file system. Paths have `/`, and start from `/`. */

export const isAbsolute = (path: string): boolean => path.startsWith('/')

/** The names in a path, with `.` gone and each `..` applied. Those that lead above a relative path's start stay. */
function namesOf(path: string): string[] {
  const names: string[] = []
  for (const name of path.split('/')) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop()
    else if (name === '..' ? !isAbsolute(path) : name !== '' && name !== '.') names.push(name)
  }
  return names
}

export function join(...parts: string[]): string {
  const path = parts.filter((part) => part !== '').join('/')
  return (isAbsolute(path) ? '/' : '') + namesOf(path).join('/') || '.'
}

export function resolve(...parts: string[]): string {
  return join('/', ...parts.slice(Math.max(parts.findLastIndex(isAbsolute), 0)))
}

export function dirname(path: string): string {
  return path.replace(/\/*[^/]*\/*$/, '') || (isAbsolute(path) ? '/' : '.')
}

export function basename(path: string): string {
  return path.split('/').findLast((name) => name !== '') ?? ''
}

export function relative(from: string, to: string): string {
  const [start, end] = [namesOf(resolve(from)), namesOf(resolve(to))]
  let shared = 0
  while (shared < start.length && start[shared] === end[shared]) shared++
  return [...start.slice(shared).fill('..'), ...end.slice(shared)].join('/')
}
