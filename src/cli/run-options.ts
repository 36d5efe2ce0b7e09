/** The options of `xxvm run`. Commander's help is built from this table, and a well-formed line is read without it. */

export interface RunOptions {
  jit?: 'auto' | 'off' | 'always'
  maxMemory?: number
  maxSteps?: number
  maxTime?: number
  leaks?: boolean
  optimize?: boolean
  denyWarnings?: boolean
  link?: string[]
  watch?: boolean
}

export interface RunLine {
  file: string
  /** The program's own arguments. */
  words: string[]
  options: RunOptions
  /** The VM's memory, if it has been reserved ahead. */
  reserved?: WebAssembly.Memory
}

export interface RunOption {
  flag: string
  key: keyof RunOptions
  description: string
  /** Absent for a switch. `read` gives `undefined` for text that is not what it `expects`. */
  value?: { name: string; expects: string; read: (text: string) => string | number | undefined }
}

export function readCount(text: string): number | undefined {
  const count = /^\d+(_\d+)*(e\d+)?$/.test(text) ? Number(text.replaceAll('_', '')) : 0
  return count > 0 ? Math.min(count, Number.MAX_SAFE_INTEGER) : undefined
}

function readSize(text: string): number | undefined {
  const [, digits = '', unit] = /^(.*?)(?:([KMG])(?:i?B)?)?$/i.exec(text) ?? []
  const count = readCount(digits)
  return count && unit ? count * 1024 ** ('KMG'.indexOf(unit.toUpperCase()) + 1) : count
}

export const DENY_WARNINGS: RunOption = {
  flag: '--deny-warnings',
  key: 'denyWarnings',
  description: 'fail if the program has a warning, as for an error',
}

export const RUN_OPTIONS: readonly RunOption[] = [
  {
    flag: '--jit',
    key: 'jit',
    description: 'when to translate bytecode to WebAssembly: auto (once it is hot; the default), off or always',
    value: {
      name: 'mode',
      expects: 'auto, off or always',
      read: (text) => (['auto', 'off', 'always'].includes(text) ? text : undefined),
    },
  },
  {
    flag: '--max-memory',
    key: 'maxMemory',
    description: 'stop with "out of memory" past this size, such as 1000000 or 64M',
    value: { name: 'bytes', expects: 'a positive number of bytes, such as 1000000 or 64M', read: readSize },
  },
  {
    flag: '--max-steps',
    key: 'maxSteps',
    description: 'stop with "step limit" after this many calls and loop rounds',
    value: { name: 'count', expects: 'a positive whole number', read: readCount },
  },
  {
    flag: '--max-time',
    key: 'maxTime',
    description: 'stop with "time limit" after running for this many milliseconds',
    value: { name: 'milliseconds', expects: 'a positive whole number of milliseconds', read: readCount },
  },
  { flag: '--leaks', key: 'leaks', description: 'list what is still allocated at exit, by type' },
  { flag: '--no-optimize', key: 'optimize', description: 'skip the optimiser' },
  DENY_WARNINGS,
]

/** The options that only commander acts on. Here they serve to tell where the file stands in a line. */
const SLOW_OPTIONS: readonly RunOption[] = [
  { flag: '--watch', key: 'watch', description: '' },
  { flag: '--link', key: 'link', description: '', value: { name: 'input', expects: '', read: (text) => text } },
]

/** The file that the words would run, if they came after `run`. */
export const fileToRun = (words: readonly string[]): string | undefined =>
  readRunLine(words, [...RUN_OPTIONS, ...SLOW_OPTIONS])?.file

/** Reads the words after `run`. Gives `undefined` for a line that needs commander: help, a slow option or a mistake. */
export function readRunLine(words: readonly string[], known = RUN_OPTIONS): RunLine | undefined {
  const options: Record<string, string | number | boolean> = {}
  let at = 0
  while (at < words.length && words[at].startsWith('-') && words[at] !== '-') {
    const word = words[at++]
    if (word === '--') break
    const equals = word.indexOf('=')
    const flag = equals < 0 ? word : word.slice(0, equals)
    const option = known.find((each) => each.flag === flag)
    if (!option || (!option.value && equals >= 0)) return undefined
    const value = option.value
      ? option.value.read(equals < 0 ? (words[at++] ?? '') : word.slice(equals + 1))
      : !flag.startsWith('--no-')
    if (value === undefined) return undefined
    options[option.key] = value
  }
  return at < words.length ? { file: words[at], words: words.slice(at + 1), options } : undefined
}
