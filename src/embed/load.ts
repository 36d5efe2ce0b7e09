import { decodeProgram } from '../bytecode/file.js'
import { BytecodeError as DecodingError } from '../bytecode/program.js'
import { BytecodeError } from './errors.js'
import { programOf } from './program.js'
import type { Program } from './types.js'

/** Reads and verifies the contents of a `.xxb` file, or throws a `BytecodeError`. */
export function load(bytes: Uint8Array | ArrayBuffer): Program {
  if (bytes instanceof ArrayBuffer) return load(new Uint8Array(bytes))
  if (!(bytes instanceof Uint8Array)) throw new TypeError('the bytecode must be a Uint8Array or an ArrayBuffer')
  try {
    // The copy keeps later changes to the host's bytes from what has been verified.
    return programOf(decodeProgram(new Uint8Array(bytes)), [])
  } catch (error) {
    throw error instanceof DecodingError ? new BytecodeError(error.message) : error
  }
}
