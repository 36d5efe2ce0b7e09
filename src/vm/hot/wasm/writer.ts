/** Writes the body of one WebAssembly function. */
import type { RegisterType, Signature } from '../../../bytecode/program.js'
import { ORIGIN } from '../../layout.js'
import { Bytes, MOST_NUMBER_BYTES } from './bytes.js'
import { Code, TYPE_CODES, type LocalType } from './encoding.js'
import { Hole, NAMES, recipeOf, type Recipe } from './text.js'

export interface Local {
  kind: 'local'
  index: number
}

/** A local, the bits of a constant, or text. A plain number is an `i32`. */
export type Value =
  | number
  | Local
  | { kind: 'bits'; type: RegisterType; low: number; high: number }
  | { kind: 'text'; text: string; operands: Value[] }

export type Label = string | number | symbol

/** Whether a branch is usually taken, where that is known. */
export type Hint = boolean | undefined

/** A procedure's function goes by the procedure's number, and any other by a name. */
export type FunctionName = number | string

/** A blank for an index that only the whole module can tell: of a function, or of a type. */
export interface Reference {
  at: number
  to: FunctionName | Signature
}

const NO_OPERANDS: Value[] = []

export const text = (text: string, ...operands: Value[]): Value => ({ kind: 'text', text, operands })

const localValues: Local[] = []

export const localAt = (index: number): Local => (localValues[index] ??= { kind: 'local', index })

export class Writer extends Bytes {
  readonly references: Reference[] = []
  /** Twice the place of each branch that has a hint, plus 1 if it is usually taken. */
  readonly hints: number[] = []
  /** The parameters are the first. */
  readonly locals: LocalType[]
  /** Whether it must be optimised before its first call. `../compile.ts` says why. */
  startsOptimized = false
  private readonly names = new Map<string, number>()
  /** How many constructs enclose the one that has each label. */
  private readonly depths = new Map<Label, number>()
  private depth = 0

  constructor(
    readonly signature: Signature,
    capacity = 512,
  ) {
    super(capacity)
    this.locals = signature.parameters.slice()
  }

  name(name: string, index: number): void {
    this.names.set(name, index)
  }

  /** The index of a named local, which is made when it is first asked for. */
  local(name: string, type: LocalType = 'i32'): number {
    let index = this.names.get(name)
    if (index === undefined) this.names.set(name, (index = this.locals.push(type) - 1))
    return index
  }

  write(text: string, operands = NO_OPERANDS): void {
    this.follow(recipeOf(text), operands)
  }

  /** Most of the translator's time goes here, so bytes and the first 128 locals are written without a call. */
  follow(recipe: Recipe, operands: Value[]): void {
    const count = recipe.length
    let array = this.reserve(2 * count)
    let at = this.length
    for (let place = 0; place < count; place++) {
      const item = recipe[place]
      if (item < Hole.operand) {
        array[at++] = item
        continue
      }
      const kind: Hole = item & Hole.mask
      const argument = item >> Hole.shift
      if (kind === Hole.operand) {
        const value = operands[argument]
        if (typeof value !== 'number' && value.kind === 'local' && value.index < 0x80) {
          array[at++] = Code.localGet
          array[at++] = value.index
          continue
        }
      } else if (kind === Hole.negativeOffset && (operands[argument] as number) >= -ORIGIN) continue
      this.length = at
      if (kind === Hole.label) this.unsigned(this.distanceTo(NAMES[argument]) + recipe[++place])
      else this.fillHole(kind, argument, operands)
      array = this.reserve(2 * count)
      at = this.length
    }
    this.length = at
  }

  private fillHole(kind: Hole, argument: number, operands: Value[]): void {
    switch (kind) {
      case Hole.local:
        return this.unsigned(this.local(NAMES[argument]))
      case Hole.operand:
        return this.value(operands[argument])
      case Hole.offset:
        return this.unsigned(Math.max((operands[argument] as number) + ORIGIN, 0))
      case Hole.negativeOffset:
        this.value((operands[argument] as number) + ORIGIN)
        return this.byte(Code.i32Add)
      case Hole.call:
        return this.refer(NAMES[argument])
      default:
        return this.hint(false)
    }
  }

  value(value: Value): void {
    if (typeof value === 'number') {
      this.byte(Code.i32Const)
      this.signed(value | 0)
    } else if (value.kind === 'local') this.indexed(Code.localGet, value.index)
    else if (value.kind === 'bits') this.constant(value.type, value.low, value.high)
    else this.write(value.text, value.operands)
  }

  set(index: number): void {
    this.indexed(Code.localSet, index)
  }

  open(construct: 'block' | 'loop', label: Label): void {
    this.indexed(construct === 'block' ? Code.block : Code.loop, Code.noResult)
    this.depths.set(label, this.depth++)
  }

  openIf(hint?: Hint, result?: RegisterType): void {
    this.hint(hint)
    this.indexed(Code.if, result ? TYPE_CODES[result] : Code.noResult)
    this.depth++
  }

  otherwise(): void {
    this.byte(Code.else)
  }

  close(): void {
    this.byte(Code.end)
    this.depth--
  }

  branch(label: Label): void {
    this.indexed(Code.br, this.distanceTo(label))
  }

  branchIf(label: Label, hint?: Hint): void {
    this.hint(hint)
    this.indexed(Code.brIf, this.distanceTo(label))
  }

  /** The last label is the default. */
  branchByTable(labels: Label[]): void {
    this.indexed(Code.brTable, labels.length - 1)
    for (const label of labels) this.unsigned(this.distanceTo(label))
  }

  call(name: FunctionName): void {
    this.byte(Code.call)
    this.refer(name)
  }

  callIndirect(signature: Signature): void {
    this.byte(Code.callIndirect)
    this.refer(signature)
    this.byte(0)
  }

  private distanceTo(label: Label): number {
    return this.depth - 1 - this.depths.get(label)!
  }

  private hint(taken: Hint): void {
    if (taken !== undefined) this.hints.push(2 * this.length + (taken ? 1 : 0))
  }

  private refer(to: Reference['to']): void {
    this.references.push({ at: this.blank(), to })
  }

  private indexed(code: Code, index: number): void {
    const array = this.reserve(1 + MOST_NUMBER_BYTES)
    array[this.length++] = code
    if (index < 0x80) array[this.length++] = index
    else this.unsigned(index)
  }

  private constant(type: RegisterType, low: number, high: number): void {
    this.byte(Code.i32Const + TYPE_CODES.i32 - TYPE_CODES[type])
    if (type === 'i32') return this.signed(low)
    if (type === 'i64') return this.signed(low, high)
    this.word(low)
    if (type === 'f64') this.word(high)
  }
}
