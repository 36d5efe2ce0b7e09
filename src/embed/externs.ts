/** Connects a script's `extern` procedures to the host's functions. */
import type { ForeignProcedure } from '../vm/host.js'
import { missingForeigns } from '../vm/index.js'
import { LinkError } from './errors.js'
import type { Script } from './script.js'
import type { Extern } from './types.js'

export function foreignsOf(
  script: Script,
  externs: Readonly<Record<string, Extern>>,
): Record<string, ForeignProcedure> {
  const missing = missingForeigns(script.program, externs)
  if (missing.length > 0) throw new LinkError(missing.map(({ name }) => name))
  return externs as Record<string, ForeignProcedure>
}
