const PROGRAM = `
let fib = fn(n) if n < 2 then n else fib(n - 1) + fib(n - 2);
let range = fn(from, to) if from < to then pair(from, range(from + 1, to)) else nil;
let map = fn(f, list) if list then pair(f(head(list)), map(f, tail(list))) else nil;
let keep = fn(f, list) if list then
    if f(head(list)) then pair(head(list), keep(f, tail(list))) else keep(f, tail(list)) else nil;
let fold = fn(f, sum, list) if list then fold(f, f(sum, head(list)), tail(list)) else sum;
let primes = fn(list) if list then pair(head(list), primes(keep(fn(n) n % head(list), tail(list)))) else nil;
let times = fn(factor) fn(n) n * factor;
let total = 0;
let step = 0;
while step < 2000 do { set total = (total * 31 + step) % 65521; set step = step + 1 };
fold(fn(a, b) a + b, total + fib(15), map(times(round), primes(range(2, 150))))`

class Value {
  isTrue() {
    return true
  }
  number() {
    throw new Error('a number is needed')
  }
  call() {
    throw new Error('a function is needed')
  }
}

class Nil extends Value {
  isTrue() {
    return false
  }
}

class Whole extends Value {
  constructor(value) {
    super()
    this.value = value
  }
  isTrue() {
    return this.value !== 0
  }
  number() {
    return this.value
  }
}

class Pair extends Value {
  constructor(head, tail) {
    super()
    this.head = head
    this.tail = tail
  }
}

class Builtin extends Value {
  constructor(body) {
    super()
    this.body = body
  }
  call(values) {
    return this.body(values)
  }
}

class Closure extends Value {
  constructor(definition, scope) {
    super()
    this.definition = definition
    this.scope = scope
  }
  call(values) {
    return this.definition.body.evaluate(new Scope(this.scope, this.definition.parameters, values))
  }
}

const nil = new Nil()

class Scope {
  constructor(parent, names, values) {
    this.parent = parent
    this.names = names
    this.values = values
  }
  define(name, value) {
    this.names.push(name)
    this.values.push(value)
  }
  lookUp(name) {
    for (let i = 0; i < this.names.length; i++) if (this.names[i] === name) return this.values[i]
    if (!this.parent) throw new Error('unknown name')
    return this.parent.lookUp(name)
  }
  assign(name, value) {
    const at = this.names.indexOf(name)
    if (at >= 0) this.values[at] = value
    else this.parent.assign(name, value)
  }
}

class Literal {
  constructor(value) {
    this.value = value
  }
  evaluate() {
    return this.value
  }
}

class Name {
  constructor(name) {
    this.name = name
  }
  evaluate(scope) {
    return scope.lookUp(this.name)
  }
}

class Binary {
  constructor(symbol, left, right) {
    this.symbol = symbol
    this.left = left
    this.right = right
  }
  evaluate(scope) {
    const a = this.left.evaluate(scope).number()
    const b = this.right.evaluate(scope).number()
    switch (this.symbol) {
      case '+':
        return new Whole(a + b)
      case '-':
        return new Whole(a - b)
      case '*':
        return new Whole(a * b)
      case '%':
        return new Whole(a % b)
      default:
        return new Whole(a < b ? 1 : 0)
    }
  }
}

class Choice {
  constructor(condition, ifTrue, ifFalse) {
    this.condition = condition
    this.ifTrue = ifTrue
    this.ifFalse = ifFalse
  }
  evaluate(scope) {
    return this.condition.evaluate(scope).isTrue() ? this.ifTrue.evaluate(scope) : this.ifFalse.evaluate(scope)
  }
}

class Loop {
  constructor(condition, body) {
    this.condition = condition
    this.body = body
  }
  evaluate(scope) {
    while (this.condition.evaluate(scope).isTrue()) this.body.evaluate(scope)
    return nil
  }
}

class Binding {
  constructor(isNew, name, value) {
    this.isNew = isNew
    this.name = name
    this.value = value
  }
  evaluate(scope) {
    const result = this.value.evaluate(scope)
    if (this.isNew) scope.define(this.name, result)
    else scope.assign(this.name, result)
    return result
  }
}

class Sequence {
  constructor(steps) {
    this.steps = steps
  }
  evaluate(scope) {
    let result = nil
    for (const step of this.steps) result = step.evaluate(scope)
    return result
  }
}

class Definition {
  constructor(parameters, body) {
    this.parameters = parameters
    this.body = body
  }
  evaluate(scope) {
    return new Closure(this, scope)
  }
}

class Call {
  constructor(callee, operands) {
    this.callee = callee
    this.operands = operands
  }
  evaluate(scope) {
    const callee = this.callee.evaluate(scope)
    const values = []
    for (const operand of this.operands) values.push(operand.evaluate(scope))
    return callee.call(values)
  }
}

const nameNumbers = new Map()

function numberOfName(name) {
  if (!nameNumbers.has(name)) nameNumbers.set(name, nameNumbers.size)
  return nameNumbers.get(name)
}

const LEVELS = ['<', '+-', '*%']

class Parser {
  constructor(text) {
    this.tokens = [...text.match(/[a-z0-9]+|\S/g), '']
    this.at = 0
  }
  take() {
    return this.tokens[this.at++]
  }
  accept(token) {
    return this.tokens[this.at] === token && ++this.at > 0
  }
  expect(token) {
    if (!this.accept(token)) throw new Error(`expected ${token}, found ${this.tokens[this.at]}`)
  }
  list(separator, item) {
    const items = []
    do items.push(item())
    while (this.accept(separator))
    return items
  }
  sequence() {
    return new Sequence(this.list(';', () => this.expression()))
  }
  after(token) {
    this.expect(token)
    return this.expression()
  }
  expression() {
    if (this.accept('let')) return new Binding(true, numberOfName(this.take()), this.after('='))
    if (this.accept('set')) return new Binding(false, numberOfName(this.take()), this.after('='))
    if (this.accept('if')) return new Choice(this.expression(), this.after('then'), this.after('else'))
    if (this.accept('while')) return new Loop(this.expression(), this.after('do'))
    if (!this.accept('fn')) return this.binary(0)
    this.expect('(')
    return new Definition(
      this.list(',', () => numberOfName(this.take())),
      this.after(')'),
    )
  }
  binary(level) {
    if (level === LEVELS.length) return this.calls()
    let left = this.binary(level + 1)
    while (this.tokens[this.at].length === 1 && LEVELS[level].includes(this.tokens[this.at]))
      left = new Binary(this.take(), left, this.binary(level + 1))
    return left
  }
  calls() {
    let callee = this.primary()
    while (this.accept('(')) {
      callee = new Call(
        callee,
        this.list(',', () => this.expression()),
      )
      this.expect(')')
    }
    return callee
  }
  primary() {
    const token = this.take()
    if (token !== '(' && token !== '{')
      return token[0] <= '9' ? new Literal(new Whole(Number(token))) : new Name(numberOfName(token))
    const inner = this.sequence()
    this.expect(token === '(' ? ')' : '}')
    return inner
  }
}

const BUILTINS = {
  pair: (values) => new Pair(values[0], values[1]),
  head: (values) => values[0].head,
  tail: (values) => values[0].tail,
}

function run(round) {
  const parser = new Parser(PROGRAM)
  const program = parser.sequence()
  parser.expect('')
  const globals = new Scope(null, [], [])
  globals.define(numberOfName('nil'), nil)
  globals.define(numberOfName('round'), new Whole(round % 100))
  for (const [name, body] of Object.entries(BUILTINS)) globals.define(numberOfName(name), new Builtin(body))
  return program.evaluate(globals).number()
}

let total = 0
for (let round = 1; round <= Number(process.argv[2]); round++) total = (total * 7 + run(round)) % 1_000_003
console.log(`${total} ${nameNumbers.size}`)
