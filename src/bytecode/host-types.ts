/** The types that cross to a host, as XieXie spells them. */
import type { BytecodeProgram, Foreign, ForeignParameter, HostType } from './program.js'

/** Deeper values do not cross, which also refuses one that contains itself. */
export const MAX_DEPTH = 500

export function typeText(types: readonly HostType[], index: number): string {
  let suffixes = ''
  let type = types[index]
  for (let depth = 0; (type.kind === 'array' || type.kind === 'fixed') && depth < MAX_DEPTH; depth++) {
    suffixes = `[${type.kind === 'fixed' ? type.count : ''}]${suffixes}`
    type = types[type.element]
  }
  return ('name' in type ? type.name : type.kind) + suffixes
}

/** Whether the extern writes its result where its first parameter points. */
export const hasDestination = ({ result, resultHostType }: Foreign): boolean => !result && resultHostType !== undefined

/** An extern as it was declared. */
export function declarationOf({ hostTypes }: BytecodeProgram, foreign: Foreign) {
  const spell = ({ type, hostType }: Partial<ForeignParameter>) =>
    hostType === undefined ? (type ?? 'void') : typeText(hostTypes, hostType)
  return {
    parameters: foreign.parameters
      .slice(hasDestination(foreign) ? 1 : 0)
      .map((each) => ({ name: each.name, type: spell(each) })),
    result: spell({ type: foreign.result, hostType: foreign.resultHostType }),
  }
}

const lenders = new WeakMap<Foreign[], boolean>()

/** Whether the program may be called while the extern runs. C can keep a callback for a call of any other extern. */
export function mayCallBack({ foreigns }: BytecodeProgram, index: number): boolean {
  if (!lenders.has(foreigns))
    lenders.set(
      foreigns,
      foreigns.some(({ parameters }) => parameters.some(({ callback }) => callback)),
    )
  return foreigns[index].reentrant || lenders.get(foreigns)!
}
