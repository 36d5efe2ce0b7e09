/** The types of the public API. They import nothing, so the shipped declarations need no other package. */

/** Lines and columns count from 1, columns in UTF-16 code units. The end is just past the last character. */
export interface Location {
  path: string
  line: number
  column: number
  endLine: number
  endColumn: number
}

export interface Diagnostic extends Location {
  severity: 'error' | 'warning'
  message: string
  notes: { message: string; location?: Location }[]
  /** A `fix` is an edit that follows the advice. */
  help: { message: string; fix?: Location & { replacement: string } }[]
  /** All of it as the command prints it, with the source line and without colour. */
  text: string
}

export type SourceText = string | Uint8Array

export interface CompileOptions {
  /** The name that messages show, and that imports are relative to. The default is `script.xx`. */
  path?: string
  /** The files that the source may import, by path, or a function that gives one. The disk is never read. */
  imports?: Record<string, SourceText> | ((path: string) => SourceText | undefined)
  /** How much code the source may expand to, in parts. */
  maxExpansion?: number
}

/** What crosses between JavaScript and XieXie. */
export type Value = boolean | number | bigint | string | Handle | null | Value[] | { [field: string]: Value }

/** What may be passed in. It is checked against the parameter's type; `undefined` stands for an omitted argument. */
export type Argument = boolean | number | bigint | string | object | null | undefined

export type LabelledArguments = Readonly<Record<string, Argument>>

/** A `T@` or a `proc` of the script's, which lives for as long as the host has a handle to it. */
export type Handle = ObjectHandle | ProcHandle

/** For a `using` declaration, where the compiler's library has those. */
type Usable = SymbolConstructor extends { dispose: infer Key extends symbol } ? Record<Key, () => void> : object

interface AnyHandle extends Usable {
  /** As XieXie writes it. */
  readonly type: string
  /** False once it has been disposed, or its instance has ended. */
  readonly alive: boolean
  /** Lets go of the object. A second time does nothing. */
  dispose(): void
}

/** Calls the object's methods as an instance calls procedures. */
export interface ObjectHandle extends AnyHandle, Pick<Instance, 'call' | 'callAsync'> {}

export interface ProcHandle extends AnyHandle {
  (...positional: Argument[]): Value | undefined
  call(positional?: readonly Argument[], labelled?: LabelledArguments): Value | undefined
  call(labelled: LabelledArguments): Value | undefined
  callAsync(
    positional?: readonly Argument[],
    labelled?: LabelledArguments,
    options?: CallOptions,
  ): Promise<Value | undefined>
  callAsync(labelled: LabelledArguments, options?: CallOptions): Promise<Value | undefined>
}

export interface Parameter {
  label: string
  /** Further labels, from `#alias` and `#formerly`. */
  aliases: string[]
  /** As XieXie writes it. */
  type: string
  kind: 'either' | 'named' | 'positional' | 'rest'
  /** The default's source text, if there is one. */
  defaultText?: string
}

export interface Signature {
  name: string
  parameters: Parameter[]
  /** The result's type, or `void`. */
  result: string
  /** The `///` comment. */
  documentation?: string
  /** For an extern that is marked `#reentrant`. */
  reentrant?: true
}

/**
 * Implements an `extern` procedure. It gets every argument by position, defaults filled in. In an
 * asynchronous call it may give a promise.
 */
export type Extern = (...values: never[]) => unknown

/** A function gets text; an object, such as a stream, gets the bytes. */
export type Output = ((text: string) => void) | { write(bytes: Uint8Array): unknown }

/** All of the input, or a function that gives the next piece, and `undefined` at the end. */
export type Input = string | Uint8Array | (() => string | Uint8Array | undefined)

/** An `AbortSignal`. */
export interface Signal {
  readonly aborted: boolean
  readonly reason: unknown
  addEventListener(type: 'abort', listener: () => void): void
}

export interface CallOptions {
  /** Ends a wait for an extern's promise, and the script with it. */
  signal?: Signal
}

export interface InstanceOptions extends CallOptions {
  /** Empty by default. */
  stdin?: Input
  /** The process's standard output by default, or a browser's console. */
  stdout?: Output
  /** Likewise its standard error. */
  stderr?: Output
  /** The variables that the script sees. None by default; `process.env` grants them all. */
  env?: Readonly<Record<string, string | undefined>>
  /** No files by default. `true` grants all that the process has; a folder, only what is inside it. */
  files?: boolean | { folder: string; readOnly?: boolean }
  /** Whether the script may start programs, which can do all that this process can. They get `env` as their variables. */
  processes?: boolean
  /** Whether the script may see this process's terminal and read keys from it. */
  terminal?: boolean
  externs?: Readonly<Record<string, Extern>>
  /** In bytes. */
  maxMemory?: number
  /** The budget of each run or call. */
  maxSteps?: number
  /** The milliseconds that each run or call may take, apart from its waits for promises. */
  maxTime?: number
  /** 64 by default. */
  maxOpenFiles?: number
  jit?: 'auto' | 'off' | 'always'
}

export interface RunOptions extends InstanceOptions {
  /** The command line that `main` gets. */
  args?: readonly string[]
}

export interface Program {
  /** None for a program loaded from bytecode. */
  readonly warnings: readonly Diagnostic[]
  /** What a host can call. Each overload has an entry. */
  readonly procedures: readonly Signature[]
  /** What the host must supply. */
  readonly externs: readonly Signature[]
  /** The contents of a `.xxb` file. */
  save(): Uint8Array
  /** Runs the whole program, as `xxvm run` does, and returns its exit status. */
  run(options?: RunOptions): number
  /** Runs the top-level statements, but not `main`, and keeps the globals for calls. */
  instantiate(options?: InstanceOptions): Instance
  /** The same as `run`, but an extern may give a promise. */
  runAsync(options?: RunOptions): Promise<number>
  /** The same as `instantiate`, for top-level statements that wait. */
  instantiateAsync(options?: InstanceOptions): Promise<Instance>
}

export interface Instance {
  /** False once it has been closed, or a call has ended the script. */
  readonly alive: boolean
  call(name: string, positional?: readonly Argument[], labelled?: LabelledArguments): Value | undefined
  call(name: string, labelled: LabelledArguments): Value | undefined
  /** The same as `call`, but an extern may give a promise. Such calls take turns. */
  callAsync(
    name: string,
    positional?: readonly Argument[],
    labelled?: LabelledArguments,
    options?: CallOptions,
  ): Promise<Value | undefined>
  callAsync(name: string, labelled: LabelledArguments, options?: CallOptions): Promise<Value | undefined>
  /** Ends the globals, running their `release`, and closes the script's files. */
  close(): void
}

/** One entry of a XieXie call stack. */
export interface StackFrame {
  procedure: string
  path: string
  line: number
}
