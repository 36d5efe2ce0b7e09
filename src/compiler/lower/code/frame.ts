/** The state of lowering one of the program's procedures. */
import { positionOf, type Span } from '../../../source/source.js'
import type { JumpTarget, Procedure as Source, Variable } from '../../check/model/program.js'
import type { Address, Block, Procedure, Register, Site } from '../../ir/module.js'
import type { Analysis } from '../analysis/summaries.js'
import { Builder, type Datum } from '../builder.js'
import type { Lowering } from '../state.js'
import { WatchedVariables } from '../watcher.js'
import type { Cleanup } from './cleanups.js'
import type { Machine } from './generators.js'
import type { Storage } from './variables.js'

export function siteOf({ file, start }: Span, procedure: string): Site {
  // No message shows a line of the library, so none is worked out.
  return { path: file.path, line: file.library ? 0 : positionOf(file, start).line, procedure, library: file.library }
}

/** Where a jump goes, and how many cleanups are still due when it gets there. */
export interface Landing {
  block: Block
  depth: number
}

export class Frame extends Builder {
  readonly analysis: Analysis
  readonly variables: Map<Variable, Storage>
  readonly cleanups: Cleanup[] = []
  readonly landings = new Map<JumpTarget, { break: Landing; continue?: Landing; result?: Datum }>()
  /** The catches of each `try` around this point. */
  readonly handlers: Landing[] = []
  /** The return that others jump to when they have much to clean up, and the register for their result. */
  sharedReturn?: { block: Block; result?: Register }
  /** Where an aggregate result goes. */
  result?: Address
  /** In a default: the caller's token, which lambdas observe in place of one that would end too soon. */
  token?: Register
  /** In the body of a generator. */
  machine?: Machine
  /** Holds a thrown error while cleanups run. */
  error?: Register
  /** Where an error that nothing here catches ends up. */
  errorExit?: Block
  /** In a part of an expression that may be skipped: a block that the statement always runs before it. */
  beforeChoice?: Block
  private readonly sites = new Map<string, Site>()

  constructor(
    lowering: Lowering,
    procedure: Procedure,
    readonly source: Source,
  ) {
    super(lowering, procedure)
    this.analysis = lowering.analysis
    this.variables = lowering.watcher ? new WatchedVariables(this, lowering.watcher) : new Map()
  }

  /** What is emitted from here on comes from `span`. */
  at(span: Span): void {
    if (this.procedure.site.library) return
    const site = siteOf(span, this.procedure.name)
    if (site.line === this.site.line && site.path === this.site.path) return
    const key = `${site.line} ${site.path}`
    if (!this.sites.has(key)) this.sites.set(key, site)
    this.site = this.sites.get(key)!
  }
}
