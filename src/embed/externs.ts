/** Connects a script's `extern` procedures to the host's functions. */
import { declarationOf, hasDestination } from '../bytecode/host-types.js'
import type { Foreign, ForeignParameter } from '../bytecode/program.js'
import { readArgument, writeResult } from '../vm/foreign.js'
import type { ForeignAdapter, Foreigns } from '../vm/host.js'
import { missingForeigns } from '../vm/index.js'
import { EXCHANGE } from '../vm/layout.js'
import type { Machine } from '../vm/machine.js'
import { isPromise } from '../vm/waiting.js'
import { LinkError } from './errors.js'
import { readResult, writeValue } from './memory.js'
import type { Script } from './script.js'
import type { Extern } from './types.js'
import { findMisfit } from './values.js'

type Externs = Readonly<Record<string, Extern>>

/** The VM itself passes numbers, booleans and strings. */
const isSimple = ({ reentrant, resultHostType, parameters }: Foreign) =>
  !reentrant && resultHostType === undefined && parameters.every(({ hostType }) => hostType === undefined)

export function foreignsOf(script: Script, externs: Externs): Foreigns {
  const { foreigns } = script.program
  const isSupplied = (name: string) => Object.hasOwn(externs, name) && typeof externs[name] === 'function'
  const missing = missingForeigns(script.program, isSupplied)
  if (missing.length > 0) throw new LinkError(missing.map(({ name }) => name))
  for (const { name, parameters } of foreigns) {
    const written = parameters.find(({ passing }) => passing === 'write')
    // The host gets a copy, so its change would be lost.
    if (written)
      throw new TypeError(
        `only C can supply the extern procedure '${name}', whose parameter '${written.name}' is a changeable reference`,
      )
  }
  if (foreigns.every((foreign) => isSimple(foreign) && isSupplied(foreign.name))) return externs as Foreigns
  const adapter = new Adapter(script, externs)
  return Object.fromEntries(foreigns.map(({ name }) => [name, isSupplied(name) ? adapter : refuse(name)]))
}

/** Stands in for an optional extern that the host has left out. */
const refuse = (name: string) => (): never => {
  throw new LinkError([name])
}

/** Passes the values that calls from the host do, and lets a `#reentrant` extern call its script. */
class Adapter implements ForeignAdapter {
  constructor(
    private readonly script: Script,
    private readonly externs: Externs,
  ) {}

  call(machine: Machine, foreign: Foreign): unknown {
    const { script, externs } = this
    const values: unknown[] = []
    for (let place = hasDestination(foreign) ? 1 : 0; place < foreign.parameters.length; place++) {
      values.push(this.read(machine, foreign.parameters[place], EXCHANGE + 8 * place))
    }
    if (!foreign.reentrant) return externs[foreign.name](...(values as never[]))
    script.isOpen = true
    let result
    try {
      result = externs[foreign.name](...(values as never[]))
    } finally {
      script.isOpen = false
    }
    // The extern may have caught the error that ended the script in a callback.
    if (!script.ending) return result
    if (isPromise(result)) result.then(undefined, () => {})
    throw script.ending.error
  }

  finish(machine: Machine, foreign: Foreign, result: unknown, destination: number): void {
    const { script } = this
    const type = foreign.resultHostType
    if (type === undefined) return writeResult(machine, foreign, result)
    const misfit = findMisfit(script, type, result)
    if (misfit) {
      const wanted = declarationOf(script.program, foreign).result
      throw new TypeError(
        `the extern procedure '${foreign.name}' must return ${wanted}, but its result${misfit.where} ${misfit.problem}`,
      )
    }
    if (hasDestination(foreign)) machine.bytes.fill(0, destination, destination + sizeOf(script, type))
    writeValue(script, type, hasDestination(foreign) ? destination : EXCHANGE, result)
  }

  private read(machine: Machine, { type, hostType, isIndirect }: ForeignParameter, at: number): unknown {
    if (hostType === undefined) return readArgument(machine, type, at)
    const value = readResult(
      this.script,
      hostType,
      isIndirect ? machine.words[at >> 2] : at,
      'an argument of an extern',
    )
    if (value instanceof RangeError) throw value
    return value
  }
}

function sizeOf({ hostTypes }: Script, index: number): number {
  const type = hostTypes[index]
  return 'size' in type ? type.size : type.kind === 'fixed' ? type.count * type.elementSize : 0
}
