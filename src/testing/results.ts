/** How a program that was compiled to run its tests is told which one, and how it answers. See lib/testing. */

export const CHOSEN_TEST_VARIABLE = 'XXVM_TEST'

/** Not 0, or a test that `System.exit` cuts short would pass. */
const FINISHED_STATUS = 171

export interface Result {
  /** Why the test failed, in one line or more. Absent if it passed. */
  failure?: string
  /** What it wrote to either stream. */
  output: string
}

export type RunTest = (number: number) => Result

/** What is kept of a test's output. */
export const MOST_OUTPUT = 1 << 16

export function failureOfStatus(status: number): string | undefined {
  return status === FINISHED_STATUS ? undefined : `the program ended with status ${status} before the test had finished`
}
