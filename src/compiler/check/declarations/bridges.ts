/**
 * A class can inherit one method by several ways. It then gets a bridge: an override of them all, which calls the one
 * body among them. So each class has a single last override of every method, and calls need no other rule.
 *
 *     class Entity { string name() { return "entity" } }
 *     interface Named { string name() }
 *     class Guard : Entity, Named {}      // as if it had: string name() { return base.name() }
 */
import { GENERATED } from '../generated/procedure.js'
import { block, directCall, moved, read, returning } from '../model/build.js'
import type { ClassType } from '../model/classes.js'
import type { Procedure } from '../model/program.js'
import { advice, error } from '../report.js'
import { contextOf, type Callable, type Checker } from '../state.js'
import { insideProcedure, requireProcedure } from './bodies.js'
import { hasRelease } from './measure.js'
import { isAbstractMethod, keepsResult } from './overrides.js'
import { plainInstance } from './signatures.js'

export const hasBody = ({ callable }: Procedure): boolean => !isAbstractMethod(callable!)

/** The method that the bridge is a copy of: the one with a body, or else one whose result suits all the others. */
function modelOf(checker: Checker, type: ClassType, methods: Procedure[]): Procedure {
  const context = contextOf(checker, type)
  const [body, second] = methods.filter(hasBody)
  if (!body)
    return methods.find(({ result }) => methods.every((each) => keepsResult(result, each.result))) ?? methods[0]
  const { name, visibility } = body.callable!
  if (second) {
    const message = `'${type.name}' inherits two bodies for '${name}', from '${body.owner!.name}' and '${second.owner!.name}', so it must override it`
    const chosen = (second.owner!.isInterface ? second : body).owner!.name
    error(context, type.span, message, advice(`an override can call one of them, as in '${chosen}.${name}(…)'`))
  } else if (visibility === 'private') {
    const wanted = methods.find((each) => each !== body)!
    error(context, type.span, `'${body.name}' is private, so it cannot be '${wanted.name}' for '${type.name}'`)
  }
  return body
}

export function addBridge(checker: Checker, type: ClassType, name: string, methods: Procedure[]): Procedure {
  const model = modelOf(checker, type, methods)
  const original = model.callable!.declaration!
  // Like any override that writes no defaults, it inherits them.
  const declaration = { ...original, parameters: original.parameters.map((each) => ({ ...each, default: undefined })) }
  const callable: Callable = { ...model.callable!, declaration, owner: type, instances: new Map(), shape: undefined }
  type.methods.set(name, [...(type.methods.get(name) ?? []), callable])
  const bridge = plainInstance(checker, callable)
  if (!hasBody(model)) return bridge

  // It has no lines of its own, so call stacks and the debugger pass over it.
  bridge.span = GENERATED
  bridge.body = block([], GENERATED)
  checker.procedures.push(bridge)
  requireProcedure(checker, model)
  checker.tasks.push(() => {
    const receiver = read(bridge.receiver!)
    const values = bridge.parameters.map(({ variable, type, isReference }) =>
      !isReference && hasRelease(checker, type) ? moved(variable) : read(variable),
    )
    const call = Object.assign(directCall(model, values, GENERATED, receiver), { direct: true })
    checker.possibleWrites.push({ context: insideProcedure(checker, bridge), place: receiver, method: model })
    bridge.body = returning(call)
  })
  return bridge
}
