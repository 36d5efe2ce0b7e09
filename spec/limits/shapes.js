// Programs of the kind that other programs write. Each shape has the `size` that must work, and makes the source and the
// output for any size.
const range = (count) => [...Array(count).keys()]
const each = (count, make, separator = '\n') => range(count).map(make).join(separator)
const triangle = (count) => (count * (count - 1)) / 2

// The optimiser cannot know this 1, so it cannot fold the whole program away.
const ONE = 'int one := System.arguments().size() + 1\n'

export const SHAPES = {
  'terms in a sum': {
    size: 10_000,
    source: (size) => `${ONE}print(${each(size, (index) => `one * ${index}`, ' + ')})`,
    output: triangle,
  },
  'terms in a condition': {
    size: 1000,
    source: (size) => `${ONE}print(${each(size, (index) => `one = ${size - index}`, ' or ')})`,
    output: () => true,
  },
  'joined strings': {
    size: 1000,
    source: (size) => `${ONE}string a := "\\(one)"\nprint((${each(size, () => 'a', ' + ')}).size())`,
    output: (size) => size,
  },
  'else ifs': {
    size: 2000,
    source: (size) => `${ONE}${each(size, (index) => `if one = ${size - index} { print(${index}) }`, ' else ')}`,
    output: (size) => size - 1,
  },
  'cases in a switch': {
    size: 1000,
    source: (size) =>
      `${ONE}int x\nswitch one * 7 {\n${each(size, (index) => `case ${index * 7}: x := ${index + 5}`)}\n}\nprint(x)`,
    output: () => 6,
  },
  locals: {
    size: 5000,
    source: (size) =>
      `${ONE}void main() {\n${each(size, (index) => `int v${index} := one * ${index}`)}\none--\n` +
      `${each(size, (index) => `one += v${index}`)}\nprint(one)\n}`,
    output: triangle,
  },
  'locals that own memory, between calls that may throw': {
    size: 1000,
    source: (size) =>
      `${ONE}#noinline string make(int n) {\nif n < 0 { throw new Error() }\nreturn "\\(one)"\n}\n` +
      `void main() {\nint total\n${each(size, (index) => `string v${index} := make(${index})`)}\n` +
      `${each(size, (index) => `total += v${index}.size()`)}\nprint(total)\n}`,
    output: (size) => size,
  },
  parameters: {
    size: 255,
    source: (size) =>
      `${ONE}#noinline int f(${each(size, (index) => `int p${index}`, ', ')}) { return p1 - p0 + ${each(size, (index) => `p${index}`, ' + ')} }\n` +
      `print(f(${each(size, (index) => `p${size - 1 - index}: one * ${size - 1 - index}`, ', ')}))`,
    output: (size) => triangle(size) + 1,
  },
  'elements in a literal': {
    size: 100_000,
    source: (size) => `long[] items := {${each(size, String, ', ')}}\nprint(items.sum())`,
    output: triangle,
  },
  'entries in a map literal': {
    size: 1000,
    source: (size) =>
      `Map<string, int> map := {${each(size, (index) => `"k${index}": ${index}`, ', ')}}\nprint(map.values().sum())`,
    output: triangle,
  },
  'procedures in a chain of calls': {
    size: 1000,
    source: (size) =>
      `${ONE}${each(size, (index) => `int f${index}(int x) { return f${index + 1}(x + ${index}) }`)}\nint f${size}(int x) { return x }\nprint(f0(one - 1))`,
    output: triangle,
  },
}

/** For each limit, a program that goes to any `size`, and the words that refuse it past the limit. */
export const LIMITED = {
  'nested brackets': {
    within: 250,
    past: [300, 100_000],
    source: (size) => `${ONE}print(${'(one + '.repeat(size - 1)}one${')'.repeat(size - 1)})`,
    refusal: 'the nesting limit is 256',
  },
  'nested blocks': {
    within: 250,
    past: [300, 100_000],
    source: (size) => `${ONE}int n\n${'if one > 0 { n++\n'.repeat(size)}${'}\n'.repeat(size)}print(n)`,
    refusal: 'the nesting limit is 256',
  },
  parameters: {
    within: 1024,
    past: [1025],
    source: (size) =>
      `int f(${each(size, (index) => `int p${index} := ${index + 1}`, ', ')}) { return p${size - 1} }\nprint(f())`,
    refusal: 'too many parameters: the limit is 1024',
  },
  'unrolled rounds': {
    within: 4096,
    past: [4160, 1 << 30],
    source: (size) =>
      `${ONE}int n\n#unroll for i : 1 .. 64 {\n#unroll for j : 1 .. ${size / 64} { n += one }\n}\nprint(n)`,
    refusal: 'the limit is 4096',
  },
  'nested instantiations': {
    within: 64,
    past: [65],
    source: (size) =>
      `${each(size, (index) => `int f${index}<pattern T>(T x) { return ${index + 1 < size ? `f${index + 1}(x)` : 'x'} + 1 }`)}\nprint(f0(0))`,
    refusal: 'more than 64 deep',
  },
  'base classes': {
    within: 256,
    past: [257, 2000],
    source: (size) =>
      `class C0 { int n := ${size} }\n${each(size, (index) => `class C${index + 1} : C${index} {}`)}\nprint(C${size}().n)`,
    refusal: 'too many bases above it: the limit is 256',
  },
  'bytes of source': {
    within: 1 << 24,
    past: [(1 << 24) + 1],
    source: (size) => `print(${size})\n//`.padEnd(size, '.'),
    refusal: 'the limit for a source file is 16 MiB',
  },
  'bytes in a value': {
    within: 1 << 20,
    past: [2 ** 30 + 1],
    source: (size) => `ubyte[${size}] bytes\nbytes[${size - 1}] := 1\nprint(bytes.size() * bytes[${size - 1}])`,
    refusal: 'too large',
  },
}
