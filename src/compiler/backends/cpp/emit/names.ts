/** C++ identifiers for the program's names: as close to them as C++ allows, and never the same twice in a scope. */

const KEYWORDS = `alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t
  class co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype
  default delete do double dynamic_cast else enum explicit export extern false float for friend goto if import inline
  int long module mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register
  reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast struct switch template
  this thread_local throw true try typedef typeid typename typeof union unsigned using virtual void volatile wchar_t
  while xor xor_eq`

/** Compilers predefine these in their GNU modes. Other macros come from headers, which the program never sees. */
const PREDEFINED = 'linux unix i386 mips sparc sun vector pixel MIPSEB MIPSEL NDEBUG WIN32 WIN64 WINNT'

const RUNTIME = 'xx u32 i64 u64'

const RESERVED = new Set(`${KEYWORDS} ${PREDEFINED} ${RUNTIME}`.split(/\s+/))

const LONGEST_NAME = 100

/** Other scripts become `u` and a code point; punctuation, as in `Box<int>.get`, becomes an underscore. */
export function identifierFor(name: string): string {
  const identifier = name
    .replace(/[^\0-\x7f]/gu, (character) => `_u${character.codePointAt(0)!.toString(16).padStart(4, '0')}_`)
    .slice(0, LONGEST_NAME)
    // C++ reserves leading and doubled underscores.
    .replace(/[^A-Za-z0-9]+/g, '_')
    .replace(/^_|_$/g, '')
  if (!/^[A-Za-z]/.test(identifier) || identifier.startsWith('XX_')) return `v${identifier}`
  return RESERVED.has(identifier) ? `${identifier}_` : identifier
}

export interface Scope {
  taken: Set<string>
  /** The last suffix tried for each name, so that a thousand uses of one name do not take a million steps. */
  suffixes: Map<string, number>
  /** Names from outside that this scope must not use. */
  avoids: (identifier: string) => boolean
}

export function newScope(avoids: Scope['avoids'] = () => false): Scope {
  return { taken: new Set(), suffixes: new Map(), avoids }
}

export function claimName(scope: Scope, name: string): string {
  const base = identifierFor(name)
  let identifier = base
  let suffix = scope.suffixes.get(base) ?? 1
  while (scope.taken.has(identifier) || scope.avoids(identifier)) identifier = `${base.replace(/_$/, '')}_${++suffix}`
  if (suffix > 1) scope.suffixes.set(base, suffix)
  scope.taken.add(identifier)
  return identifier
}

/**
 * The names of one program. Procedures and globals are named first, and a local may hide one that it does not use.
 * Types and constants are named as they are met, so they keep clear of every local and field so far, and the reverse.
 */
export interface Names {
  declared: Scope
  generated: Scope
  inner: Set<string>
}

export function newNames(): Names {
  const inner = new Set<string>()
  const declared: Scope = newScope((identifier) => generated.taken.has(identifier))
  const generated = newScope((identifier) => declared.taken.has(identifier) || inner.has(identifier))
  return { declared, generated, inner }
}

/** For the locals of a procedure or the fields of a struct. */
export function innerScope(names: Names, used: ReadonlySet<string> = new Set()): Scope {
  return newScope((identifier) => names.generated.taken.has(identifier) || used.has(identifier))
}

export function claimInnerName(names: Names, scope: Scope, name: string): string {
  const identifier = claimName(scope, name)
  names.inner.add(identifier)
  return identifier
}
