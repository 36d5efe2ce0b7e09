/** `#test` procedures, and the end of a program that runs one of them in place of `main`. */
import type { Declaration, Statement as Node } from '../../syntax/tree.js'
import { callLibrary } from '../calls/call.js'
import { hasAttribute } from '../declarations/attributes.js'
import { isTemplate, plainInstance } from '../declarations/signatures.js'
import { directCall, evaluate, returning } from '../model/build.js'
import type { Procedure, Program } from '../model/program.js'
import { ERROR, VOID } from '../model/types.js'
import { advice, error } from '../report.js'
import type { Callable, Context, Unit } from '../state.js'
import { GENERATED } from './procedure.js'

export const isTest = ({ declaration }: Callable): boolean => !!declaration && hasAttribute(declaration, 'test')

function refuseTestMethods(context: Context, node: Node | Declaration): void {
  for (const member of node.kind === 'class' ? node.members : []) {
    if (member.kind === 'procedure' && hasAttribute(member, 'test'))
      error(context, member.name, `the test '${member.name.text}' must be outside any class`)
  }
}

/** The file's tests, in the order in which they are written. */
export function checkTests(context: Context, { scope, parsed }: Unit): Procedure[] {
  for (const node of parsed.statements) refuseTestMethods(context, node)
  const callables = [...scope.symbols.values()].flatMap((symbol) =>
    symbol.kind === 'procedures' ? symbol.callables.filter(isTest) : [],
  )
  return callables
    .sort((a, b) => a.span.start - b.span.start)
    .flatMap((callable) => {
      const { name, span, declaration } = callable
      const test = isTemplate(callable) || declaration!.isExtern ? undefined : plainInstance(context.checker, callable)
      if (test?.parameters.length === 0 && test.result === VOID) return [test]
      if (test?.result !== ERROR && !declaration!.damaged) {
        const help = advice(`write '#test void ${name}() { … }'`)
        error(context, span, `the test '${name}' must be a plain procedure with no parameters and no result`, help)
      }
      return []
    })
}

/** The library learns from the runner which test to run, and tells it that the test has finished. */
export function callChosenTest(context: Context, tests: Procedure[]): Pick<Program, 'prologue' | 'epilogue'> {
  const span = GENERATED
  const cases = tests.map((test, number) => ({
    values: [number],
    tests: [],
    body: evaluate(directCall(test, [], span)),
  }))
  const subject = callLibrary(context, 'chosenTest', [], span)
  return {
    prologue: [],
    epilogue: [
      { kind: 'switch', target: {}, subject, cases, exhaustive: false, span },
      returning(callLibrary(context, 'finishedStatus', [], span)),
    ],
  }
}
