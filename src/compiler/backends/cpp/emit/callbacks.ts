/** The C function that stands for a `proc` argument of an `extern`. */
import { layoutAt, type ScalarLayout } from '../../../ir/layout.js'
import type { Callback, CallbackValue, ForeignParameter } from '../../../ir/module.js'
import type { Context } from './context.js'
import { cTypeOf } from './foreign.js'
import { claimName } from './names.js'
import { rootCall } from './program.js'
import { stackCheckText, storeText } from './statements.js'
import { pathText, typeName } from './types.js'
import { postfix } from './values.js'

export interface Trampoline {
  name: string
  /** Its `xx::Callback`. */
  state: string
  definition: string
}

function passedType(context: Context, { hostType, isPointer, isWritable }: CallbackValue): string {
  const type = cTypeOf(context, hostType)
  return isPointer ? `${type}${isWritable ? '' : ' const'}*` : type
}

const resultTypeOf = (context: Context, { result }: Callback) => (result ? passedType(context, result) : 'void')

export function functionPointerType(context: Context, callback: Callback): string {
  const parameters = callback.parameters.map((value) => passedType(context, value))
  return `${resultTypeOf(context, callback)} (*)(${parameters.join(', ')})`
}

/** What C points to is copied into a frame and back, so the program never holds an address of C's. */
function definitionOf(context: Context, callback: Callback, name: string, state: string): string {
  const { frame: layout, parameters, result, enter } = callback
  const fresh = (wanted: string) => claimName(context.names.generated, wanted)
  const [frame, given, site] = [fresh('frame'), fresh('given'), `${state}.site`]
  const names = parameters.map(() => fresh('from_c'))
  const frameType = typeName(context.types, layout)
  const place = (field: number) => frame + pathText(context.types, layout, [field])
  const store = (field: number, text: string) =>
    storeText(context, layoutAt(layout, [field]) as ScalarLayout, postfix(place(field)), postfix(text))

  const copyIn = parameters.map(({ hostType, field, isPointer }, index) => {
    const value = names[index]
    if (hostType.kind === 'string') return store(field, `xx::stringFromC(${value}, ${site})`)
    if (!isPointer) return `__builtin_memcpy(&${place(field)}, &${value}, sizeof ${value});`
    return `xx::checkPointer(${value}, ${site}); __builtin_memcpy(&${place(field)}, ${value}, sizeof *${value});`
  })
  const copyOut = parameters.flatMap(({ field, isWritable }, index) =>
    isWritable ? `__builtin_memcpy(${names[index]}, &${place(field)}, sizeof *${names[index]});` : [],
  )
  const [check, call] = rootCall(context, enter, [{ ...postfix(`(&${frame})`), target: frameType }], site)
  const statements = [
    `${frameType} ${frame} = {};`,
    store(0, `${state}.closure`),
    ...copyIn,
    // C may be the only link in a recursion, and no other check sees that.
    `${check || `${stackCheckText(site, 0)} `}${call};`,
    ...copyOut,
    ...(result ? [`__builtin_memcpy(&${given}, &${place(result.field)}, sizeof ${given});`] : []),
  ]
  const resultType = resultTypeOf(context, callback)
  const declared = parameters.map((value, index) => `${passedType(context, value)} ${names[index]}`)
  return `static xx::Callback ${state};

static ${resultType} ${name}(${declared.join(', ')}) {
${result ? `  ${resultType} ${given} = {};\n` : ''}  xx::callBack(${state}, [&] {
${statements.map((text) => `    ${text}\n`).join('')}  });
${result ? `  return ${given};\n` : ''}}
`
}

export function trampolineOf(context: Context, parameter: ForeignParameter): Trampoline {
  let trampoline = context.trampolines.get(parameter)
  if (!trampoline) {
    const [name, state] = ['call', 'lent'].map((word) =>
      claimName(context.names.generated, `${word}_${parameter.name}`),
    )
    trampoline = { name, state, definition: definitionOf(context, parameter.callback!, name, state) }
    context.trampolines.set(parameter, trampoline)
  }
  return trampoline
}
