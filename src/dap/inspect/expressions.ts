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
} from '../../compiler/check/model/types.js'
import { parseFile } from '../../compiler/syntax/parser.js'
import type { ArithmeticOperator, ComparisonOperator, Expression, ExpressionOf } from '../../compiler/syntax/tree.js'
import type { Diagnostic } from '../../source/diagnostic.js'
import { textOf } from '../../source/source.js'
import { areEqual, asText, boolean, calculate, compare, string } from './operators.js'
import type { Call, Stack } from './stack.js'
import { Unreadable, type Reader, type Row, type Value } from './values.js'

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
        return { type: NULL, known: 0n }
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
        return this.element(this.objectOf(node.object), this.evaluate(node.index))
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

  private targetOf(pointer: Value, node: Expression): Value {
    const { type } = pointer
    if (!isPointer(type)) throw new Unreadable(`'${textOf(node)}' is ${type.name}, not a pointer`)
    const target = this.reader.targetOf({ ...pointer, type })
    if (typeof target !== 'string') return target
    throw new Unreadable(target === 'null' ? `'${textOf(node)}' is null` : `the target of '${textOf(node)}' has ended`)
  }

  /** What `.` and `[]` work on: the value, through any pointers. */
  private objectOf(node: Expression): Value {
    let value = this.evaluate(node)
    while (isPointer(value.type)) value = this.targetOf(value, node)
    return this.reader.exact(value)
  }

  private member({ object, name: { text: name } }: ExpressionOf<'member'>): Value {
    const typeName = object.kind === 'name' && !this.find(object.name.text) ? textOf(object) : ''
    const type = this.stack.declarations.types.get(typeName)
    const member = type?.kind === 'enum' ? type.members.get(name) : undefined
    if (type) return member ? { type, known: member.value } : this.named(`${type.name}.${name}`)
    const value = this.objectOf(object)
    const field = this.reader.fieldsOf(value).findLast((each) => each.name === name)
    if (!field) throw new Unreadable(`${value.type.name} has no field '${name}'`)
    return field.value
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
  private query(node: ExpressionOf<'call'>): Value {
    const { callee, arguments: written } = node
    const name = callee.kind === 'member' ? `${callee.name.text}/${written.length}` : ''
    if (callee.kind === 'member' && ['size/0', 'isEmpty/0', 'contains/1'].includes(name)) {
      const object = this.objectOf(callee.object)
      const row = object.type === STRING ? this.bytesAsRow(object) : this.reader.rowOf(object)
      const [argument] = written
      if (row && !argument) return name === 'size/0' ? integer(BigInt(row.length)) : boolean(row.length === 0)
      if (row && argument.kind === 'value') {
        const wanted = this.evaluate(argument.value)
        if (object.type !== STRING) return boolean(this.positionOf(wanted, row) >= 0)
        return boolean(this.reader.bytesOf(object).includes(asText(this.reader, wanted)))
      }
    }
    throw new Unreadable(`the debugger runs none of the program's code, so it cannot call '${textOf(callee)}'`)
  }

  private unary(node: ExpressionOf<'unary'>): Value {
    const { operator, operand } = node
    if (operator === 'not') return boolean(!this.holds(operand))
    const value = this.evaluate(operand)
    const { type } = value
    if (operator === '*') return this.targetOf(value, operand)
    if (operator === '-' || operator === '+') return calculate(this.reader, '*', value, integer(BigInt(`${operator}1`)))
    if (operator === '~') return calculate(this.reader, '^', value, integer(-1n))
    if (operator === 'valid' && isPointer(type))
      return boolean(typeof this.reader.targetOf({ ...value, type }) !== 'string')
    if (operator === 'valid' && type.kind === 'proc') return boolean(this.reader.scalarOf(value) !== 0n)
    throw new Unreadable(`the debugger cannot work out '${textOf(node)}'`)
  }

  private binary({ operator, left, right }: ExpressionOf<'binary'>): Value {
    if (operator === 'and') return boolean(this.holds(left) && this.holds(right))
    if (operator === 'or') return boolean(this.holds(left) || this.holds(right))
    const [a, b] = [this.evaluate(left), this.evaluate(right)]
    if (COMPARISONS.has(operator)) return boolean(compare(this.reader, operator as ComparisonOperator, a, b))
    return calculate(this.reader, operator as ArithmeticOperator, a, b)
  }

  private test({ operand, type: written }: ExpressionOf<'is'>): Value {
    const wanted = this.stack.declarations.types.get(textOf(written))
    if (!wanted) throw new Unreadable(`there is no class '${textOf(written)}'`)
    const value = this.evaluate(operand)
    const object = isPointer(value.type)
      ? this.reader.targetOf({ ...value, type: value.type })
      : this.reader.exact(value)
    return boolean(typeof object !== 'string' && derivesFrom(object.type, wanted))
  }
}
