/**
 * The notation in which the hot tier states WebAssembly: the standard's folded text, made shorter.
 *
 * | form                          | meaning                                                                     |
 * |-------------------------------|-----------------------------------------------------------------------------|
 * | `(add x y)`                   | an instruction after its operands; with no type in its name, it is `i32`    |
 * | `7`, `7L`                     | an `i32` and an `i64` constant                                              |
 * | `$name`, `(set $name x)`      | a local, which is an `i32` unless declared; `tee` also gives the value      |
 * | `a` to `f`, `p`               | the bytecode instruction's operands, and its position                       |
 * | `(load 4 x)`, `(store 4 x y)` | the offset comes first, and may be negative                                 |
 * | `(block name …)`, `(loop …)`  | labelled, for `(br name)` and `(br_if name x)`                              |
 * | `(if x …)`, `(rarely x …)`    | no `else`; V8 moves what is rare, and the spills it needs, out of the way   |
 * | `(choose type x then else)`   | an `if` that gives a value                                                  |
 * | `(call name …)`               | a helper                                                                    |
 *
 * Addresses are the VM's: `ORIGIN` is added to each.
 *
 * The translator is cold JavaScript when it runs. So each text is turned once into a recipe, which is its bytes with
 * holes for what differs from one use to the next, and writing it is little more than a copy.
 */
import { ORIGIN } from '../../layout.js'
import { Bytes, MOST_NUMBER_BYTES } from './bytes.js'
import { bytesOfMnemonic, Code, TYPE_CODES, type LocalType } from './encoding.js'

/** An item below `Hole.operand` is a byte. Any other is a kind of hole, plus an argument shifted by `Hole.shift`. */
export type Recipe = number[]

export const enum Hole {
  /** The value of the operand with this index. */
  operand = 0x100,
  /** If this operand is too far below 0 to be an offset, it is added to the address here. */
  negativeOffset = 0x200,
  offset = 0x300,
  /** These have an index into `NAMES`. */
  local = 0x400,
  call = 0x500,
  /** A label from outside the text. The next item is the number of the text's own constructs that enclose the branch. */
  label = 0x600,
  /** The `if` that follows is rarely entered. */
  rare = 0x700,
  mask = 0xf00,
  shift = 12,
}

export const NAMES: string[] = []

const OPERANDS = 'abcdefp'
export const POSITION_OPERAND = OPERANDS.indexOf('p')

const recipes = new Map<string, Recipe>()

/** Each recipe is kept, so numbers from a program belong in operands and not in the text. */
export function recipeOf(text: string): Recipe {
  let recipe = recipes.get(text)
  if (!recipe) recipes.set(text, (recipe = new Reader(text).read()))
  return recipe
}

/** For the instructions that take addresses and no offset: how many of their operands those are. */
const ADDRESSES: Record<string, number | undefined> = { 'memory.copy': 2, 'memory.fill': 1 }

let digits: Bytes | undefined

class Reader {
  private readonly recipe: Recipe = []
  private readonly tokens: string[]
  private next = 0
  /** Of the constructs that are open, innermost last. An `if` has an empty one. */
  private readonly labels: string[] = []

  constructor(text: string) {
    this.tokens = text.match(/\(?[^\s()]+|\)/g) ?? []
  }

  read(): Recipe {
    this.rest()
    return this.recipe
  }

  /** Reads up to and including the bracket that closes the current list. */
  private rest(): void {
    while (this.next < this.tokens.length && this.tokens[this.next] !== ')') this.form()
    this.next++
  }

  private form(): void {
    const token = this.tokens[this.next++]
    if (token[0] === '(') return this.list(token.slice(1))
    if (token[0] === '$') return this.named(Code.localGet, Hole.local, token)
    if (token[0] >= 'a') return this.hole(Hole.operand, OPERANDS.indexOf(token))
    if (!token.endsWith('L')) return this.constant(Number(token) | 0)
    const value = BigInt(token.slice(0, -1))
    this.recipe.push(Code.i32Const + 1)
    this.number((out) => out.signed(Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n))))
  }

  private list(head: string): void {
    const { recipe } = this
    const name = this.tokens[this.next]
    switch (head) {
      case 'set':
      case 'tee':
        this.afterName()
        return this.named(head === 'set' ? Code.localSet : Code.localTee, Hole.local, name)
      case 'call':
        this.afterName()
        return this.named(Code.call, Hole.call, name)
      case 'br':
      case 'br_if':
        this.afterName()
        return this.branch(head === 'br' ? Code.br : Code.brIf, name)
      case 'if':
      case 'rarely':
        this.form()
        if (head === 'rarely') this.hole(Hole.rare, 0)
        this.open(Code.if, Code.noResult, '')
        return this.close()
      case 'choose':
        this.next++
        this.form()
        this.open(Code.if, TYPE_CODES[name as LocalType], '')
        this.form()
        recipe.push(Code.else)
        return this.close()
      case 'block':
      case 'loop':
        this.next++
        this.open(head === 'block' ? Code.block : Code.loop, Code.noResult, name)
        return this.close()
    }
    const bytes = bytesOfMnemonic(head)
    if (!bytes) throw new Error(`'${head}' is no WebAssembly instruction`)
    if (head.includes('load') || head.includes('store')) return this.access(bytes, name)
    for (let addresses = ADDRESSES[head] ?? 0; addresses > 0; addresses--) {
      this.form()
      recipe.push(Code.i32Const, ORIGIN, Code.i32Add)
    }
    this.rest()
    recipe.push(...bytes)
  }

  private afterName(): void {
    this.next++
    this.rest()
  }

  private open(code: Code, type: number, label: string): void {
    this.recipe.push(code, type)
    this.labels.push(label)
  }

  private close(): void {
    this.rest()
    this.labels.pop()
    this.recipe.push(Code.end)
  }

  private branch(code: Code, label: string): void {
    const { labels, recipe } = this
    if (labels.includes(label)) return void recipe.push(code, labels.length - 1 - labels.lastIndexOf(label))
    this.named(code, Hole.label, label)
    recipe.push(labels.length)
  }

  private access(bytes: number[], offset: string): void {
    const operand = OPERANDS.indexOf(offset)
    const distance = Number(offset) + ORIGIN
    this.next++
    this.form()
    if (operand >= 0) this.hole(Hole.negativeOffset, operand)
    else if (distance < 0) {
      this.constant(distance)
      this.recipe.push(Code.i32Add)
    }
    this.rest()
    // The alignment is only a hint, and V8 ignores it.
    this.recipe.push(...bytes, 0)
    if (operand >= 0) this.hole(Hole.offset, operand)
    else if (distance < 0x80) this.recipe.push(Math.max(distance, 0))
    else this.number((out) => out.unsigned(distance))
  }

  private constant(value: number): void {
    this.recipe.push(Code.i32Const)
    if (value >= -0x40 && value < 0x40) this.recipe.push(value & 0x7f)
    else this.number((out) => out.signed(value))
  }

  private number(write: (out: Bytes) => void): void {
    digits ??= new Bytes(4 * MOST_NUMBER_BYTES)
    digits.length = 0
    write(digits)
    for (let at = 0; at < digits.length; at++) this.recipe.push(digits.at(at))
  }

  private named(code: Code, kind: Hole, name: string): void {
    this.recipe.push(code)
    this.hole(kind, NAMES.includes(name) ? NAMES.indexOf(name) : NAMES.push(name) - 1)
  }

  private hole(kind: Hole, argument: number): void {
    this.recipe.push(kind | (argument << Hole.shift))
  }
}
