/** Run-time errors, from the instruction that raises one to the text that reports it. */
import { FAULT_KINDS, siteAt, type BytecodeProgram } from '../bytecode/program.js'
import { decodeUtf8 } from '../portable/text.js'
import { bytesOf } from './bytes.js'
import type { Machine } from './machine.js'
import { Stop, type Reason, type StopKind } from './stop.js'

export interface Frame {
  procedure: string
  path: string
  line: number
}

export interface Fault {
  kind: StopKind
  details: string
  path: string
  line: number
  /** The program's own calls, innermost first. */
  stack: Frame[]
  /** The number of calls left out of the middle of `stack`. */
  omitted: number
}

/** A long stack keeps this many calls at each end. */
const KEPT_FRAMES = 10
const MAX_DETAILS = 1 << 24
const MAX_TRAIL = 1 << 20

/** For a look-up along a deep stack, where the same few calls come again and again. */
export function remembering(find: (key: number) => number): (key: number) => number {
  const found = new Map<number, number>()
  return (key) => found.get(key) ?? found.set(key, find(key)).get(key)!
}

/** The `fail` opcode. */
export function failure(machine: Machine, kind: number, details: number, trail: number): Stop {
  const { words, program } = machine
  const first = (trail >> 2) + 1
  const numbers = trail > 0 ? words.subarray(first, first + Math.min(Math.max(words[first - 1], 0), MAX_TRAIL)) : []
  const sites = Array.from(numbers, (number) => program.trailSites[number]).filter((site) => site !== undefined)
  return new Stop({
    kind: 'fault',
    fault: FAULT_KINDS[kind],
    details: decodeUtf8(bytesOf(machine, details).subarray(0, MAX_DETAILS)),
    trail: sites.length > 0 ? sites : undefined,
  })
}

export function describeFault(
  program: BytecodeProgram,
  { fault, details, trail }: Extract<Reason, { kind: 'fault' }>,
  positions: readonly number[],
): Fault {
  const { sites, procedures, entry } = program
  const calls = trail ?? positions.map(remembering((position) => siteAt(program, position)))
  // How many of the program's own calls each site stands for. With that, the middle of a deep stack need not be walked.
  const counts = new Int32Array(sites.length)
  sites.forEach(({ library, inlinedAt }, index) => {
    counts[index] = (library ? 0 : 1) + (inlinedAt === undefined ? 0 : counts[inlinedAt])
  })
  const total = calls.reduce((sum, site) => sum + counts[site], 0)
  const omitted = total > 2 * KEPT_FRAMES + 1 ? total - 2 * KEPT_FRAMES : 0
  const stack: Frame[] = []
  let passed = 0
  for (const call of calls) {
    const end = passed + counts[call]
    if (passed >= KEPT_FRAMES && end <= KEPT_FRAMES + omitted) passed = end
    for (let index = call; passed < end; index = sites[index].inlinedAt!) {
      const { procedure, path, line, library } = sites[index]
      if (library) continue
      if (passed < KEPT_FRAMES || passed >= KEPT_FRAMES + omitted) stack.push({ procedure, path, line })
      passed++
    }
  }
  const { path, line } = stack[0] ?? sites[procedures[entry].site]
  return { kind: fault, details, path, line, stack, omitted }
}

export function renderFault({ kind, details, path, line, stack, omitted }: Fault): string {
  const calls = stack.map((frame) => `  at ${frame.procedure} (${frame.path}:${frame.line})\n`)
  if (omitted > 0) calls.splice(KEPT_FRAMES, 0, `  ... ${omitted} more calls\n`)
  return `${path}:${line}: runtime error: ${kind}${details && `: ${details}`}\n${calls.join('')}`
}
