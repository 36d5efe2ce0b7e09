/** Text with places where lines may break, and its printing. A group breaks all of its own places, or none. */
import { widthOf } from '../../source/width.js'

const LINE_WIDTH = 120
const INDENT = 4

export type Document =
  | string
  | Document[]
  /** `flat` is its text where it does not break. One without always breaks. */
  | { kind: 'line'; flat?: string }
  | { kind: 'indent'; levels: number; contents: Document }
  /** `hugged` is tried before breaking the group, and is taken if its first line fits. */
  | { kind: 'group'; contents: Document; mustBreak: boolean; hugged?: Document }
  | { kind: 'flat'; contents: Document }
  | { kind: 'ifBroken'; text: string }
  /** Takes no part in deciding what fits, so that a comment never breaks the code before it. */
  | { kind: 'aside'; text: string }

export const SPACE_OR_BREAK: Document = { kind: 'line', flat: ' ' }
export const MAY_BREAK: Document = { kind: 'line', flat: '' }
export const BREAK: Document = { kind: 'line' }

export const indent = (contents: Document, levels = 1): Document => ({ kind: 'indent', levels, contents })

export const group = (contents: Document, hugged?: Document): Document => ({
  kind: 'group',
  contents,
  mustBreak: hasBreak(contents),
  hugged,
})

/** Breaks only if what follows, up to its next place to break, does not fit. */
export const FILL: Document = group(SPACE_OR_BREAK)

export function hasBreak(document: Document): boolean {
  if (typeof document === 'string') return document.includes('\n')
  if (Array.isArray(document)) return document.some(hasBreak)
  switch (document.kind) {
    case 'line':
      return document.flat === undefined
    case 'group':
      return document.mustBreak
    case 'indent':
    case 'flat':
      return hasBreak(document.contents)
    default:
      return false
  }
}

/** A document that is being printed. `next` counts the parts that are done, if it is an array. */
interface Task {
  document: Document
  margin: number
  isFlat: boolean
  next: number
}

/** The room that is left after the document, or the answer if that is known before its end. */
function measure(document: Document, isFlat: boolean, room: number, from = 0): number | boolean {
  if (typeof document === 'string') {
    const lineEnd = document.indexOf('\n')
    const left = room - widthOf(lineEnd < 0 ? document : document.slice(0, lineEnd))
    return left < 0 ? false : lineEnd >= 0 || left
  }
  if (Array.isArray(document)) {
    let left: number | boolean = room
    for (let index = from; index < document.length && typeof left === 'number'; index++) {
      left = measure(document[index], isFlat, left)
    }
    return left
  }
  switch (document.kind) {
    case 'line':
      return !isFlat || document.flat === undefined || measure(document.flat, isFlat, room)
    case 'group':
    case 'indent':
      return measure(document.contents, isFlat, room)
    case 'flat':
      return measure(document.contents, true, room)
    case 'ifBroken':
      return isFlat ? room : measure(document.text, isFlat, room)
    case 'aside':
      return room
  }
}

/** Whether the document fits, with what follows it up to the next place to break. */
function fits(document: Document, isFlat: boolean, room: number, rest: Task[]): boolean {
  let left = measure(document, isFlat, room)
  for (let index = rest.length - 1; index >= 0 && typeof left === 'number'; index--) {
    left = measure(rest[index].document, rest[index].isFlat, left, rest[index].next)
  }
  return left !== false
}

export function print(root: Document): string {
  const output: string[] = []
  const tasks: Task[] = [{ document: root, margin: 0, isFlat: false, next: 0 }]
  let column = 0
  let isLineEmpty = true
  const write = (text: string): void => {
    if (text === '') return
    if (isLineEmpty) output.push(' '.repeat(column))
    output.push(text)
    isLineEmpty = false
    const lastLine = text.lastIndexOf('\n') + 1
    column = (lastLine > 0 ? 0 : column) + widthOf(text.slice(lastLine))
  }
  while (tasks.length > 0) {
    const task = tasks.pop()!
    const { document, margin, isFlat } = task
    const start = (inner: Document, flat = isFlat, levels = 0): void => {
      tasks.push({ document: inner, margin: margin + levels * INDENT, isFlat: flat, next: 0 })
    }
    if (typeof document === 'string') write(document)
    else if (Array.isArray(document)) {
      if (task.next === document.length) continue
      tasks.push(task)
      start(document[task.next++])
    } else if (document.kind === 'indent') start(document.contents, isFlat, document.levels)
    else if (document.kind === 'flat') start(document.contents, true)
    else if (document.kind === 'group') {
      const { contents, mustBreak, hugged } = document
      const room = LINE_WIDTH - column
      if (!mustBreak && (isFlat || fits(contents, true, room, tasks))) start(contents, true)
      else start(hugged && fits(hugged, false, room, tasks) ? hugged : contents, false)
    } else if (document.kind !== 'line') write(document.kind === 'aside' || !isFlat ? document.text : '')
    else if (isFlat && document.flat !== undefined) write(document.flat)
    else {
      output.push('\n')
      column = margin
      isLineEmpty = true
    }
  }
  return output.join('')
}
