/** `--link` for the commands that run a program on the VM. */
import type { BytecodeProgram } from '../bytecode/program.js'
import { linkForeigns } from '../link/index.js'
import type { Foreigns } from '../vm/host.js'
import { withToolchain } from './commands/build.js'

export const LINK_ON_VM = 'supply extern procedures from a C library, source or object, as for build (repeatable)'

/** Without `--link` nothing is loaded, whatever the program asks for. */
export async function foreignsFor(program: BytecodeProgram, link: string[] | undefined): Promise<Foreigns> {
  return link ? withToolchain(() => linkForeigns(program, link)) : {}
}
