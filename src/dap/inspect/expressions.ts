/** Works out a watch, a hover or a condition by reading memory. It takes what needs none of the program's code. */
import { derivesFrom, lineageOf } from '../../compiler/check/model/classes.js'
import {
  BOOL,
  CHAR,
  DOUBLE,
  holds,
  INT,
  isPointer,
  LONG,
  NULL,
  STRING,
  UBYTE,
  ULONG,
  type Type,
} from '../../compiler/check/model/types.js'
import { isDataEnum, isOptional } from '../../compiler/check/model/variants.js'
import { parseFile } from '../../compiler/syntax/parser.js'
import type { ArithmeticOperator, ComparisonOperator, Expression, ExpressionOf } from '../../compiler/syntax/tree.js'
import type { Diagnostic } from '../../source/diagnostic.js'
import { textOf } from '../../source/source.js'
import { areEqual, asText, boolean, calculate, compare, string } from './operators.js'
import type { Call, Stack } from './stack.js'
import { NOTHING, Unreadable, type Reader, type Row, type Value } from './values.js'

export class OutOfScope extends Unreadable {
  constructor(readonly variable: string) {
    super(`there is no variable '${variable}' here`)
  }
}

const LONGEST_EXPRESSION = 4000
const COMPARISONS = new Set(['<', '>', '<=', '>=', '=', '!='])

export function parseExpression(text: string): Expression {
  if (text.length > LONGEST_EXPRESSION) throw new Unreadable('the expression is too long')
  const diagnostics: Diagnostic[] = []
  const { statements } = parseFile({ path: '', text: `var value := ${text}`, library: false }, diagnostics)
  const mistake = diagnostics.find(({ severity }) => severity === 'error')
  const [first] = statements
  const value = statements.length === 1 && first.kind === 'variables' ? first.declarators.at(-1)!.value : undefined
  if (mistake || !value) throw new Unreadable(mistake?.message ?? 'this is not one expression')
  return value
}

const integer = (known: bigint): Value => ({ type: [INT, LONG].find((type) => holds(type, known)) ?? ULONG, known })

/** The null that `?.` gives, which passes over the rest of its chain. */
const SKIPPED: Value = { ...NOTHING }

/** An enum's member, without any fields that it has. */
function memberNamed(type: Type, name: string): Value | undefined {
  const tag = isDataEnum(type) ? type.variants!.members.find((each) => each.name === name)?.tag : undefined
  const known = type.kind === 'enum' ? type.members.get(name)?.value : tag
  return known === undefined ? undefined : { type, known: BigInt(known) }
}

export class Evaluator {
  private readonly reader: Reader

  constructor(
    private readonly stack: Stack,
    /** With none, only the globals are seen. */
    private readonly call: Call | undefined,
  ) {
    this.reader = stack.reader
  }

  holds(node: Expression): boolean {
    const value = this.evaluate(node)
    if (value.type !== BOOL) throw new Unreadable(`'${textOf(node)}' is ${value.type.name}, not bool`)
    return this.reader.scalarOf(value) !== 0n
  }

  evaluate(node: Expression): Value {
    const { reader } = this
    switch (node.kind) {
      case 'integer':
        return integer(node.value)
      case 'float':
        return { type: DOUBLE, known: Number(node.digits) }
      case 'char':
        return { type: CHAR, known: BigInt(node.value) }
      case 'bool':
        return boolean(node.value)
      case 'null':
        return NOTHING
      case 'string': {
        const bytesOf = (part: Expression) => reader.scalarOf(string(asText(reader, this.evaluate(part))))
        return {
          type: STRING,
          known: node.parts.map((part) => (typeof part === 'string' ? part : bytesOf(part))).join(''),
        }
      }
      case 'this':
        return this.named('this')
      case 'name':
        return this.named(node.name.text)
      case 'group':
        return this.evaluate(node.value)
      case 'member':
        return this.member(node)
      case 'index':
        return this.withObject(node, (object) => this.element(object, this.evaluate(node.index)))
      case 'call':
        return this.query(node)
      case 'unary':
        return this.unary(node)
      case 'binary':
        return this.binary(node)
      case 'conditional':
        return this.evaluate(this.holds(node.condition) ? node.ifTrue : node.ifFalse)
      case 'is':
        return this.test(node)
      default:
        throw new Unreadable(`the debugger cannot work out '${textOf(node)}'`)
    }
  }

  private find(name: string): Value | undefined {
    const { stack, call, reader } = this
    const locals = call ? stack.locals(call) : []
    const local = locals.find((each) => each.name === name)
    if (local) return local.value
    const receiver = locals.find((each) => each.name === 'this')
    const field = receiver && reader.fieldsOf(receiver.value).findLast((each) => each.name === name)
    if (field) return field.value
    const owner = call?.point.procedure.source.owner
    const names = [...(owner ? lineageOf(owner).reverse() : []).map((type) => `${type.name}.${name}`), name]
    const globals = stack.globals()
    const found = names.flatMap((wanted) => globals.filter((each) => each.name === wanted))
    // Two files may each have a global of one name.
    return (found.find(({ variable }) => variable.span.file === call?.point.file) ?? found.at(0))?.value
  }

  private named(name: string): Value {
    const value = this.find(name)
    if (!value) throw new OutOfScope(name)
    return value
  }

  /** What a pointer points to, or an optional holds. */
  private targetOf(holder: Value, node: Expression): Value {
    const { type } = holder
    if (!isPointer(type) && !isOptional(type) && type !== NULL)
      throw new Unreadable(`'${textOf(node)}' is ${type.name}, not a pointer or an optional`)
    const target = isPointer(type) ? this.reader.targetOf({ ...holder, type }) : this.reader.held(holder)
    if (typeof target !== 'string' && target.type !== NULL) return target
    throw new Unreadable(target === 'ended' ? `the target of '${textOf(node)}' has ended` : `'${textOf(node)}' is null`)
  }

  private isValid(given: Value): boolean {
    const { type, ...place } = this.reader.held(given)
    if (isPointer(type)) return typeof this.reader.targetOf({ ...place, type }) !== 'string'
    return type.kind === 'proc' ? this.reader.scalarOf({ ...place, type }) !== 0n : type !== NULL
  }

  private through(value: Value, node: Expression): Value {
    while (isPointer(value.type) || isOptional(value.type) || value.type === NULL) value = this.targetOf(value, node)
    return this.reader.exact(value)
  }

  /** Gives `use` what `.` or `[]` works on: the value, through any pointers and optionals. */
  private withObject(node: { object: Expression; isOptional?: boolean }, use: (object: Value) => Value): Value {
    const value = this.evaluate(node.object)
    return value === SKIPPED || (node.isOptional && !this.isValid(value))
      ? SKIPPED
      : use(this.through(value, node.object))
  }

  private member(node: ExpressionOf<'member'>): Value {
    const {
      object,
      name: { text: name },
    } = node
    const typeName = object.kind === 'name' && !this.find(object.name.text) ? textOf(object) : ''
    const { types, modules } = this.stack.declarations
    const others = modules.has(typeName) ? this.stack.globals() : []
    const imported = others.find((each) => each.name === name && each.variable.span.file !== this.call?.point.file)
    if (imported) return imported.value
    const type = types.get(typeName)
    if (type) return memberNamed(type, name) ?? this.named(`${type.name}.${name}`)
    return this.withObject(node, (value) => {
      const field = this.reader.fieldsOf(value).findLast((each) => each.name === name)
      if (field) return field.value
      throw new Unreadable(`${this.reader.memberOf(value)?.name ?? value.type.name} has no field '${name}'`)
    })
  }

  private positionOf(wanted: Value, { length, at, keyAt = at }: Row): number {
    for (let index = 0; index < length; index++) if (areEqual(this.reader, keyAt(index), wanted)) return index
    return -1
  }

  private bytesAsRow(text: Value): Row {
    const bytes = this.reader.bytesOf(text)
    return { length: bytes.length, at: (index) => ({ type: UBYTE, known: BigInt(bytes[index]) }) }
  }

  private element(object: Value, index: Value): Value {
    const row = object.type === STRING ? this.bytesAsRow(object) : this.reader.rowOf(object)
    if (!row) throw new Unreadable(`the debugger cannot index ${object.type.name}`)
    if (row.keyAt) {
      const position = this.positionOf(index, row)
      if (position < 0) throw new Unreadable(`missing key: ${asText(this.reader, index)}`)
      return row.at(position)
    }
    if (index.type.kind !== 'integer') throw new Unreadable(`an index must be an integer, not ${index.type.name}`)
    const position = Number(this.reader.scalarOf(index))
    if (position < 0 || position >= row.length)
      throw new Unreadable(`index out of range: index ${position}, size ${row.length}`)
    return row.at(position)
  }

  /** The few methods of the library's collections that a look at memory answers. */
  private query({ callee, arguments: written }: ExpressionOf<'call'>): Value {
    const refusal = new Unreadable(
      `the debugger runs none of the program's code, so it cannot call '${textOf(callee)}'`,
    )
    const name = callee.kind === 'member' ? `${callee.name.text}/${written.length}` : ''
    if (callee.kind !== 'member' || !['size/0', 'isEmpty/0', 'contains/1'].includes(name)) throw refusal
    return this.withObject(callee, (object) => {
      const row = object.type === STRING ? this.bytesAsRow(object) : this.reader.rowOf(object)
      const [argument] = written
      if (row && !argument) return name === 'size/0' ? integer(BigInt(row.length)) : boolean(row.length === 0)
      if (!row || argument.kind !== 'value') throw refusal
      const wanted = this.evaluate(argument.value)
      if (object.type !== STRING) return boolean(this.positionOf(wanted, row) >= 0)
      return boolean(this.reader.bytesOf(object).includes(asText(this.reader, wanted)))
    })
  }

  private unary(node: ExpressionOf<'unary'>): Value {
    const { operator, operand } = node
    if (operator === 'not') return boolean(!this.holds(operand))
    const value = this.evaluate(operand)
    if (operator === '*') return this.targetOf(value, operand)
    if (operator === '-' || operator === '+') return calculate(this.reader, '*', value, integer(BigInt(`${operator}1`)))
    if (operator === '~') return calculate(this.reader, '^', value, integer(-1n))
    if (operator === 'valid') return boolean(this.isValid(value))
    throw new Unreadable(`the debugger cannot work out '${textOf(node)}'`)
  }

  private binary({ operator, left, right }: ExpressionOf<'binary'>): Value {
    if (operator === 'and') return boolean(this.holds(left) && this.holds(right))
    if (operator === 'or') return boolean(this.holds(left) || this.holds(right))
    const a = this.evaluate(left)
    if (operator === '??') return this.isValid(a) ? this.reader.held(a) : this.evaluate(right)
    const b = this.evaluate(right)
    if (COMPARISONS.has(operator)) return boolean(compare(this.reader, operator as ComparisonOperator, a, b))
    return calculate(this.reader, operator as ArithmeticOperator, a, b)
  }

  private test({ operand, type: written, member }: ExpressionOf<'is'>): Value {
    const value = this.evaluate(operand)
    if (!this.isValid(value)) return boolean(false)
    const object = this.through(value, operand)
    const name = member?.text ?? textOf(written)
    const asked = memberNamed(object.type, name)
    if (asked && object.type.kind === 'enum') return boolean(areEqual(this.reader, object, asked))
    if (asked) return boolean(this.reader.memberOf(object) === this.reader.memberOf(asked))
    const wanted = this.stack.declarations.types.get(name)
    if (!wanted) throw new Unreadable(`there is no class or member '${name}'`)
    return boolean(derivesFrom(object.type, wanted))
  }
}
