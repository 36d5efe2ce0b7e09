/** Writes the body of one WebAssembly function. */
import type { RegisterType, Signature } from '../../../bytecode/program.js'
import { pushSigned, pushUnsigned, pushWord, TYPE_CODES, type LocalType } from './encoding.js'
import { parse, type Form } from './text.js'

/** A local by its index, the bits of a constant, or text. A plain number is an `i32`. */
export type Value =
  | number
  | { kind: 'register'; index: number }
  | { kind: 'bits'; type: RegisterType; low: number; high: number }
  | { kind: 'text'; text: string; operands: Value[] }

export type Label = string | number | symbol

/** Whether a branch is usually taken, where that is known. */
export type Hint = boolean | undefined

/** An index that only the whole module can tell: of the function with this name, or of a type. */
export interface Reference {
  at: number
  to: string | Signature
}

/** The room left for each reference, enough for 2²¹ functions. */
const REFERENCE_SIZE = 3

const NO_OPERANDS: Value[] = []
const NO_RESULT = 0x40

export const text = (text: string, ...operands: Value[]): Value => ({ kind: 'text', text, operands })

export class Writer {
  readonly bytes: number[] = []
  readonly references: Reference[] = []
  readonly hints: { at: number; taken: boolean }[] = []
  /** The parameters are the first. */
  readonly locals: LocalType[]
  private readonly names = new Map<string, number>()
  /** How many constructs enclose the one that has each label. */
  private readonly depths = new Map<Label, number>()
  private depth = 0

  constructor(readonly signature: Signature) {
    this.locals = [...signature.parameters]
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
    this.forms(parse(text), operands)
  }

  value(value: Value): void {
    if (typeof value === 'number') this.constant('i32', value)
    else if (value.kind === 'register') this.indexed(0x20, value.index)
    else if (value.kind === 'bits') this.constant(value.type, value.low, value.high)
    else this.write(value.text, value.operands)
  }

  set(index: number): void {
    this.indexed(0x21, index)
  }

  open(construct: 'block' | 'loop', label: Label): void {
    this.bytes.push(construct === 'block' ? 0x02 : 0x03, NO_RESULT)
    this.depths.set(label, this.depth++)
  }

  openIf(hint?: Hint, result?: RegisterType): void {
    this.hint(hint)
    this.bytes.push(0x04, result ? TYPE_CODES[result] : NO_RESULT)
    this.depth++
  }

  otherwise(): void {
    this.bytes.push(0x05)
  }

  close(): void {
    this.bytes.push(0x0b)
    this.depth--
  }

  branch(label: Label): void {
    this.indexed(0x0c, this.distanceTo(label))
  }

  branchIf(label: Label, hint?: Hint): void {
    this.hint(hint)
    this.indexed(0x0d, this.distanceTo(label))
  }

  /** The last label is the default. */
  branchByTable(labels: Label[]): void {
    this.indexed(0x0e, labels.length - 1)
    for (const label of labels) pushUnsigned(this.bytes, this.distanceTo(label))
  }

  call(name: string): void {
    this.refer(0x10, name)
  }

  callIndirect(signature: Signature): void {
    this.refer(0x11, signature)
    this.bytes.push(0)
  }

  private distanceTo(label: Label): number {
    return this.depth - 1 - this.depths.get(label)!
  }

  private hint(taken: Hint): void {
    if (taken !== undefined) this.hints.push({ at: this.bytes.length, taken })
  }

  private refer(opcode: number, to: Reference['to']): void {
    this.references.push({ at: this.bytes.push(opcode, 0, 0, 0) - REFERENCE_SIZE, to })
  }

  private indexed(opcode: number, index: number): void {
    this.bytes.push(opcode)
    pushUnsigned(this.bytes, index)
  }

  private constant(type: RegisterType, low: number, high = low >> 31): void {
    this.bytes.push(0x41 + TYPE_CODES.i32 - TYPE_CODES[type])
    if (type === 'i32') return pushSigned(this.bytes, low | 0)
    if (type === 'i64') return pushSigned(this.bytes, low, high)
    pushWord(this.bytes, low)
    if (type === 'f64') pushWord(this.bytes, high)
  }

  private forms(forms: Form[], operands: Value[], from = 0): void {
    for (let index = from; index < forms.length; index++) this.form(forms[index], operands)
  }

  private form(form: Form, operands: Value[]): void {
    switch (form.kind) {
      case 'operand':
        return this.value(operands[form.index])
      case 'plain':
        this.forms(form.parts, operands)
        return void this.bytes.push(...form.bytes)
      case 'i32':
        return this.constant('i32', form.value)
      case 'local':
        return this.indexed(0x20, this.local(form.name))
      case 'access':
        return this.access(form, operands)
      case 'i64':
        return this.constant('i64', form.low, form.high)
      case 'if':
      case 'rarely':
        this.form(form.parts[0], operands)
        this.openIf(form.kind === 'rarely' ? false : undefined)
        this.forms(form.parts, operands, 1)
        return this.close()
      case 'choose':
        this.form(form.parts[0], operands)
        this.openIf(undefined, form.name as RegisterType)
        this.form(form.parts[1], operands)
        this.otherwise()
        this.form(form.parts[2], operands)
        return this.close()
      case 'block':
      case 'loop':
        this.open(form.kind, form.name)
        this.forms(form.parts, operands)
        return this.close()
    }
    this.forms(form.parts, operands)
    if (form.kind === 'call') this.call(form.name)
    else if (form.kind === 'br') this.branch(form.name)
    else if (form.kind === 'br_if') this.branchIf(form.name)
    else this.indexed(form.kind === 'set' ? 0x21 : 0x22, this.local(form.name))
  }

  private access({ bytes, offset, parts }: Extract<Form, { kind: 'access' }>, operands: Value[]): void {
    const distance = offset.kind === 'i32' ? offset.value : offset.kind === 'operand' ? operands[offset.index] : NaN
    if (typeof distance !== 'number' || Number.isNaN(distance)) throw new Error('an offset is no constant')
    this.form(parts[0], operands)
    if (distance < 0) this.write('a (add)', [distance])
    this.forms(parts, operands, 1)
    // The alignment is only a hint, and V8 ignores it.
    this.bytes.push(...bytes, 0)
    pushUnsigned(this.bytes, Math.max(distance, 0))
  }
}
