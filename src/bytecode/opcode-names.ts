/** A file names the opcodes that it uses, so an older release can say which one it lacks. */
import { opcodeNamed, type Opcode } from './opcodes.js'
import { BytecodeError } from './program.js'

export function opcodeOfFile(name: string): Opcode {
  const opcode = opcodeNamed(name)
  if (opcode) return opcode
  throw new BytecodeError(
    `the opcode ${JSON.stringify(name.slice(0, 40))} is unknown: the file may be from a newer xxvm`,
  )
}
