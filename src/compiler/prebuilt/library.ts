/**
 * The prebuilt library: procedures of `lib/` as optimised bytecode, made when the package is built, so that `xxvm run`
 * does not check, lower and optimise them again for each program.
 *
 * The rest of the compiler sees a whole program, and its decisions depend on all of it: how classes are numbered, what
 * a `proc` may call, what a `release` may do. One rule keeps prebuilt code clear of that: **a prebuilt call takes, gives
 * and reaches only plain values** (see `plain.ts`), so none of the program's code can run until it returns. Whatever
 * objects and closures it makes are its own. Only a thrown error comes out, and gets the program's class number then.
 *
 * The file is a row of records in JSON, each read only if a program needs it. Records name each other by number.
 */
import type { RegisterType } from '../../bytecode/program.js'
import type { Storage, ValueType } from '../ir/layout.js'
import type { External, ExternalEffect, Procedure } from '../ir/module.js'

/** What the compiler must know of a procedure in place of its body. */
export interface Entry {
  code: number
  outline: number
  returns: boolean
  changesReceiver: boolean
  /** The library's globals that it uses, by name. */
  globals: string[]
  /** The globals that lowering has made for the prebuilt code's own use. */
  ownGlobals: { name: string; size: number }[]
  /** The classes that it may throw, with the numbers that it gives them. */
  errors: { name: string; number: number }[]
  /** Of the classes that it shares with its caller, in the order of `sharedTypes`. */
  layouts: string
  /** The record of the layout of each type that it shares, in the same order. */
  layoutLines: number[]
}

export type Effects = (Omit<ExternalEffect, 'global'> & { global?: string })[]

/** What the optimiser knows of a procedure. It is `Packed`, as are a body, a layout and a heap type within IR. */
export interface Outline extends Pick<Procedure, 'name' | 'result' | 'inline'>, Pick<External, 'allocates'> {
  code: number
  parameters: ValueType[]
  returns: boolean
  /** Absent if it may change anything. */
  effects?: Effects
  /** If it is small enough to inline. */
  body?: number
}

export type Body = Pick<Procedure, 'parameters' | 'slots' | 'blocks' | 'registerCount'>

/** Something that is the same object wherever it stands, or a constant. A number is a record. */
export type Reference =
  [kind: 'shared' | 'procedure' | 'block', record: number] | [kind: 'scalar' | 'global' | ValueType, text: string]

/** Objects that may refer to each other in a circle, the root first. A property that held an object, or a site, holds null. */
export interface Packed {
  objects: Record<string, unknown>[]
  /** Three for each such property: its object's number, its name, and the number of the object that it held. */
  links: (number | string)[]
  references: [object: number, name: number | string, ...Reference][]
}

export interface Code {
  name: string
  parameterCount: number
  result?: RegisterType
  registers: RegisterType[]
  memory: number
  /** Its calls have their arguments in the parameters' order. */
  words: number[]
  /** The words that hold a target, counted from the procedure's start. */
  jumps: number[]
  /** Four numbers for each word that depends on the program: its place, a kind from `FIXES`, and that kind's two. */
  fixes: number[]
}

export const FIXES = {
  /** The next three name a record. */
  procedure: 0,
  table: 1,
  heapType: 2,
  /** A record, whose address is the value. */
  block: 3,
  /** A record that is a global's name, and an offset. */
  global: 4,
  /** The low word and the high one. */
  constant: 5,
} as const

export interface TableRecord {
  name: string
  /** A hole is -1. */
  entries: number[]
}

export interface HeapTypeRecord {
  kind: 'box' | 'buffer'
  name: string
  size: number
}

export interface BlockRecord {
  storage: Storage
  /** Bytes are a text with one character for each. Other numbers are spelt out, and a number is another block's record. */
  values: string | (string | number)[]
}

/** The name under which records speak of the global that carries a thrown error. No variable can have it. */
export const PENDING_ERROR = '(pending error)'

/** The file starts with the number of records, where each of them starts, and where the last ends, in this many digits. */
const DIGITS = 8

/** The first records are the buckets of a hash table. Each maps keys to the numbers of their records. */
export const BUCKETS = 1024

function bucketOf(key: string): number {
  let hash = 0
  for (let at = 0; at < key.length; at++) hash = (31 * hash + key.charCodeAt(at)) % 1_000_003
  return hash % BUCKETS
}

/** `records` must leave room for the buckets. */
export function fileOf(keys: Map<string, number>, records: unknown[]): string {
  const buckets = Array.from({ length: BUCKETS }, (): Record<string, number> => ({}))
  keys.forEach((record, key) => (buckets[bucketOf(key)][key] = record))
  // In ASCII, a character is a byte.
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  const texts = [...buckets, ...records.slice(BUCKETS)].map((record) =>
    `${JSON.stringify(record)}\n`.replace(/[\x7f-\uffff]/g, escape),
  )
  const numbers = [texts.length, DIGITS * (texts.length + 2)]
  for (const { length } of texts) numbers.push(numbers.at(-1)! + length)
  return [...numbers.map((number) => String(number).padStart(DIGITS)), ...texts].join('')
}

export class PrebuiltLibrary {
  private readonly starts: string

  /** `read` gives a part of the file. */
  constructor(private readonly read: (start: number, end: number) => string) {
    this.starts = read(DIGITS, DIGITS * (Number(read(0, DIGITS)) + 2))
  }

  /** An entry by its procedure's key, or a syntax tree by its own. */
  find<Found>(key: string): Found | undefined {
    const number = this.record<Record<string, number | undefined>>(bucketOf(key))[key]
    return number === undefined ? undefined : this.record(number)
  }

  record<Found>(number: number): Found {
    const at = DIGITS * number
    const start = Number(this.starts.slice(at, at + DIGITS))
    return JSON.parse(this.read(start, Number(this.starts.slice(at + DIGITS, at + 2 * DIGITS)))) as Found
  }
}
