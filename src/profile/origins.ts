/** Which of the program's lines an instruction works for, and through which inlined call of the library. */
import { siteAt, type BytecodeProgram, type Site } from '../bytecode/program.js'

/** Where an instruction stands in the procedure that holds it. */
export interface Origin {
  /** The index of the innermost site that is not inlined library code. */
  site: number
  /** The index of a site in the library procedure that was called there, and inlined. */
  inlined?: number
}

export function originOf(program: BytecodeProgram, position: number): Origin {
  const { sites } = program
  const origin: Origin = { site: siteAt(program, position) }
  while (sites[origin.site].library && sites[origin.site].inlinedAt !== undefined)
    [origin.inlined, origin.site] = [origin.site, sites[origin.site].inlinedAt!]
  return origin
}

export const lineKeyOf = ({ path, line }: Site): string => `${line} ${path}`

/**
 * A mark is the number that the running code shows to the sampler, to say where in its procedure it is. There is one for
 * each line of the program and each library procedure inlined there. Code in the library's own procedures shows 0.
 */
export class Marks {
  readonly origins: (Origin | undefined)[] = [undefined]
  private readonly numbers = new Map<string, number>()

  constructor(private readonly program: BytecodeProgram) {}

  at(position: number): number {
    const { sites } = this.program
    const origin = originOf(this.program, position)
    if (sites[origin.site].library) return 0
    const key = `${origin.inlined === undefined ? '' : sites[origin.inlined].procedure}\n${lineKeyOf(sites[origin.site])}`
    if (!this.numbers.has(key)) this.numbers.set(key, this.origins.push(origin) - 1)
    return this.numbers.get(key)!
  }
}
