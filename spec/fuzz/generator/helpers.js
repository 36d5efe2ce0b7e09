// Fixed declarations that generated code leans on. A program gets those that it names; each names only later ones.
export const HELPERS = {
  note: 'T note<pattern T>(T value) {\nprint(value)\nreturn value\n}',
  tick: 'T tick<pattern T>(int mark, T value) {\ntrace := trace * 31 + mark\nreturn value\n}',
  same: 'T same<pattern T>(T value) { return value }',
  opaque: '#noinline T opaque<pattern T>(T value) { return value }',
  exchange: 'void exchange<pattern T>(T& a, T& b) { a, b := b, a }',
  replaced: 'T replaced<pattern T>(T& place, T value) {\nT old := place\nplace := value\nreturn old\n}',
  boxed: 'T@ boxed<pattern T>(T value) { return new T(value) }',
  wrap: 'int wrap(int index, int size) { return (index & 0xFFFF) % size }',
  clip: 'string clip(string text) { return text.size() > 24 ? text.slice(text.size() - 24) : text }',
  Cell: 'class Cell<pattern T := int> { T value }',
  Countdown: 'class Countdown {\nint left\n(int value, bool ok) next() {\nleft--\nreturn (left, left >= 0)\n}\n}',
  Worse: 'class Worse : Failure { string[] notes }',
  Failure: 'class Failure : Error { int code }',
  graft:
    'void graft(Tree& tree, Tree branch) {\nif branch.height > 2 or tree.branches.size() > 1 { return }\n' +
    'tree.branches.append(branch)\ntree.height := Math.max(tree.height, branch.height + 1)\n}',
  Tree: 'class Tree {\nint value, height\nTree[] branches\n}',
  trace: 'int trace',
  alive: 'int alive',
}
