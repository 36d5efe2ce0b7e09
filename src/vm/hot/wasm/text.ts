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
 */
import { bytesOfMnemonic } from './encoding.js'

export type Atom =
  | { kind: 'i32'; value: number }
  | { kind: 'i64'; low: number; high: number }
  | { kind: 'local'; name: string }
  | { kind: 'operand'; index: number }

type Named = 'set' | 'tee' | 'block' | 'loop' | 'br' | 'br_if' | 'choose' | 'call'

export type Form =
  | Atom
  | { kind: 'plain'; bytes: number[]; parts: Form[] }
  | { kind: 'access'; bytes: number[]; offset: Form; parts: Form[] }
  | { kind: 'if' | 'rarely'; parts: Form[] }
  | { kind: Named; name: string; parts: Form[] }

export const POSITION_OPERAND = 6

const parsed = new Map<string, Form[]>()

/** Each text is parsed once and kept, so numbers from a program belong in operands and not in the text. */
export function parse(text: string): Form[] {
  let forms = parsed.get(text)
  if (!forms) parsed.set(text, (forms = parseParts((text.match(/\(?[^\s()]+|\)/g) ?? []).reverse())))
  return forms
}

function parseParts(tokens: string[]): Form[] {
  const parts: Form[] = []
  for (let token = tokens.pop(); token !== undefined && token !== ')'; token = tokens.pop()) {
    parts.push(token[0] === '(' ? parseList(token.slice(1), tokens) : parseAtom(token))
  }
  return parts
}

function parseList(head: string, tokens: string[]): Form {
  switch (head) {
    case 'if':
    case 'rarely':
      return { kind: head, parts: parseParts(tokens) }
    case 'set':
    case 'tee':
    case 'block':
    case 'loop':
    case 'br':
    case 'br_if':
    case 'choose':
    case 'call':
      return { kind: head, name: tokens.pop()!, parts: parseParts(tokens) }
  }
  const bytes = bytesOfMnemonic(head)
  if (!bytes) throw new Error(`'${head}' is no WebAssembly instruction`)
  return head.includes('load') || head.includes('store')
    ? { kind: 'access', bytes, offset: parseAtom(tokens.pop()!), parts: parseParts(tokens) }
    : { kind: 'plain', bytes, parts: parseParts(tokens) }
}

function parseAtom(token: string): Atom {
  if (token[0] === '$') return { kind: 'local', name: token }
  if (token[0] >= 'a') return { kind: 'operand', index: 'abcdefp'.indexOf(token) }
  if (!token.endsWith('L')) return { kind: 'i32', value: Number(token) | 0 }
  const value = BigInt(token.slice(0, -1))
  return { kind: 'i64', low: Number(BigInt.asIntN(32, value)), high: Number(BigInt.asIntN(32, value >> 32n)) }
}
