import type { Statement } from '../model/program.js'

/** Whether control can reach the statement's end. */
export function canComplete(statement: Statement): boolean {
  switch (statement.kind) {
    case 'return':
    case 'give':
    case 'throw':
    case 'break':
    case 'continue':
      return false
    case 'block':
      return statement.statements.every(canComplete)
    case 'if':
      return (
        !statement.otherwise ||
        canComplete(statement.otherwise) ||
        statement.branches.some(({ body }) => canComplete(body))
      )
    case 'loop': {
      const { target, condition, testFirst, body } = statement
      return (
        target.broken === true ||
        (condition !== undefined && (testFirst || target.continued === true || canComplete(body)))
      )
    }
    case 'switch': {
      const { target, cases, otherwise, exhaustive } = statement
      return (
        target.broken === true ||
        (otherwise ? canComplete(otherwise) : !exhaustive) ||
        cases.some(({ body }) => canComplete(body))
      )
    }
    case 'try':
      return canComplete(statement.body) || statement.catches.some(({ body }) => canComplete(body))
    case 'evaluate': {
      const { value } = statement
      return (
        value.kind !== 'call' ||
        !value.callee.span.file.library ||
        !['fault', 'hostExit', 'System.exit'].includes(value.callee.name)
      )
    }
    default:
      return true
  }
}
