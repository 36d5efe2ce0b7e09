import { encodeProgram } from '../bytecode/file.js'
import { declarationOf, typeText } from '../bytecode/host-types.js'
import type { BytecodeProgram, Export, Foreign } from '../bytecode/program.js'
import { callablesOf, isCallable } from './callables.js'
import { instantiate, instantiateAsync, runWhole, runWholeAsync } from './instance.js'
import type { Diagnostic, Program, Signature } from './types.js'

function signatureOf({ name, parameters, result, documentation }: Export, { hostTypes }: BytecodeProgram): Signature {
  return {
    name,
    parameters: parameters.map(({ labels: [label, ...aliases], typeText: type, kind, defaultText }) => ({
      label,
      aliases,
      type,
      kind,
      ...(defaultText !== undefined && { defaultText }),
    })),
    result: result ? typeText(hostTypes, result.type) : 'void',
    ...(documentation && { documentation }),
  }
}

function externSignatureOf(foreign: Foreign, program: BytecodeProgram): Signature {
  const { parameters, result } = declarationOf(program, foreign)
  return {
    name: foreign.name,
    parameters: parameters.map(({ name: label, type }) => ({ label, aliases: [], type, kind: 'positional' })),
    result,
    ...(foreign.reentrant && { reentrant: true }),
  }
}

export function programOf(bytecode: BytecodeProgram, warnings: Diagnostic[]): Program {
  const callables = callablesOf(bytecode)
  return {
    warnings,
    procedures: bytecode.exports.filter(isCallable).map((each) => signatureOf(each, bytecode)),
    externs: bytecode.foreigns.map((each) => externSignatureOf(each, bytecode)),
    save: () => encodeProgram(bytecode),
    run: (options = {}) => runWhole(bytecode, callables, options),
    runAsync: (options = {}) => runWholeAsync(bytecode, callables, options),
    instantiate: (options = {}) => instantiate(bytecode, callables, options),
    instantiateAsync: (options = {}) => instantiateAsync(bytecode, callables, options),
  }
}
