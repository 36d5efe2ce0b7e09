// Short programs that ask for a great deal of code. Each makes its source for any size, and has a size that must compile.
const each = (count, make, separator = '\n') => Array.from({ length: count }, (_, index) => make(index)).join(separator)

const doubling = (size, last) =>
  each(size, (n) => `int f${n}<int N>(int x) { return f${n + 1}<N * 2>(x) + f${n + 1}<N * 2 + 1>(x) }`) +
  `\nint f${size}<int N>(int x) { ${last} }\nprint(f0<1>(1))`

export const EXPANSIONS = {
  'unrolled procedures': {
    within: 2,
    past: 400,
    source: (size) => `int t\n${each(size, (n) => `void f${n}() { #unroll for i : 1 .. 256 { t += i * t } }`)}`,
  },
  instances: { within: 4, past: 30, source: (size) => doubling(size, 'return x') },
  'forwarded arguments': {
    within: 4,
    past: 40,
    source: (size) =>
      `int t\nvoid f0(int... all) {}\n${each(size, (n) => `void f${n + 1}(...) { f${n}(..., ...) }`)}\nf${size}(t)`,
  },
  defaults: {
    within: 20,
    past: 250,
    source: (size) => `int t\nvoid f(${each(size, (n) => `int p${n} := t`, ', ')}) {}\n${each(size, () => 'f()')}`,
  },
  fields: {
    within: 20,
    past: 500,
    source: (size) => `class Wide { string ${each(size, (n) => `f${n}`, ', ')} }\n${each(size, () => 'Wide()')}`,
  },
  'constant strings': {
    within: 12,
    past: 40,
    source: (size) => `const s0 := "text"\n${each(size, (n) => `const s${n + 1} := s${n} + s${n}`)}`,
  },
  'strings in pattern arguments': {
    within: 8,
    past: 40,
    source: (size) =>
      `${each(size, (n) => `int f${n}<string S>() { return f${n + 1}<(S + S)>() }`)}\n` +
      `int f${size}<string S>() { return S.size() }\nprint(f0<"text">())`,
  },
  'constant arrays': {
    within: 8,
    past: 40,
    source: (size) => `const a0 := {1, 2}\n${each(size, (n) => `const a${n + 1} := {a${n}, a${n}}`)}`,
  },
  'nested results': {
    within: 4,
    past: 40,
    source: (size) =>
      `${each(size, (n) => `void f${n}<pattern T>() { f${n + 1}<(T a, T b)>() }`)}\n` +
      `void f${size}<pattern T>() { T value }\nf0<int>()`,
  },
  'types that a host is told of': {
    within: 4,
    past: 40,
    source: (size) =>
      `class C0 {}\n${each(size, (n) => `class C${n + 1} { C${n} a, b }`)}\nvoid take(C${size} value) {}`,
  },
}

/** Little to check, and much to lower: each `return` ends all the locals. */
export const manyExits = (rounds) =>
  `void f(string text) {\n${each(14, (n) => `string s${n} := text + text`)}\n` +
  `#unroll for i : 1 .. ${rounds} { if text.size() = i { return }; if i = 0 { return } }\n}`
