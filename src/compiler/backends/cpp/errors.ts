/**
 * - `noCompiler`: there is no working compiler, or none for the target or the sanitizers.
 * - `usage`: the options make no sense.
 * - `input`: a file to link cannot be read.
 * - `output`: a result cannot be written.
 * - `link`: an `extern` has no definition, or what was given to link is faulty.
 * - `unsupported`: the program needs what its target lacks.
 * - `compiler`: the C++ compiler failed on the generated code.
 */
export type BuildErrorKind = 'noCompiler' | 'usage' | 'input' | 'output' | 'link' | 'unsupported' | 'compiler'

/** Its message is for the user, and may have several lines. */
export class BuildError extends Error {
  override name = 'BuildError'

  constructor(
    readonly kind: BuildErrorKind,
    message: string,
  ) {
    super(message)
  }
}

/** The error for those of a program's externs that C cannot supply, if there are any. */
export function unfitExterns(
  foreigns: { name: string; unfitForC?: string; site: { path: string; line: number } }[],
): BuildError | undefined {
  const lines = foreigns.flatMap(({ name, site, unfitForC }) =>
    unfitForC ? `${site.path}:${site.line}: C cannot supply the extern procedure '${name}': ${unfitForC}` : [],
  )
  const help =
    'help: C takes numbers, strings, extern classes, and arrays and objects of numbers with no base or derived class'
  return lines.length > 0 ? new BuildError('unsupported', [...lines, help].join('\n')) : undefined
}
