/** The result of `action`, or nothing if it throws. It is for work whose failure needs no explanation. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}
