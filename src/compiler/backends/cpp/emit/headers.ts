/** The C headers through which a host calls a library, or starts a whole program on a board. */
import { RUNTIME_FILES } from '../runtime.baked.js'
import { GENERATED_MARK } from './text.js'

/** A header stands alone, so it has its own copy of the board's struct. */
function headerText(prefix: string, introduction: string, freestanding: boolean, declarations: string): string {
  const guard = `XXVM_LIBRARY_${prefix.toUpperCase()}_H`
  return `/* ${GENERATED_MARK}: ${introduction} */
#ifndef ${guard}
#define ${guard}

#include <stdbool.h>
#include <stdint.h>
${freestanding ? `\n${RUNTIME_FILES['freestanding/board.h']}` : ''}
#ifdef __cplusplus
extern "C" {
#endif

${declarations}
#ifdef __cplusplus
}
#endif

#endif
`
}

export interface LibraryNames {
  prefix: string
  lastError: string
  /** Only a library for a board has it. */
  useBoard?: string
}

export function libraryHeader({ prefix, lastError, useBoard }: LibraryNames, prototypes: string): string {
  const capitals = prefix.toUpperCase()
  const introduction = `the exported procedures of a XieXie program.

   Each function returns ${capitals}_OK or another status below, and on success stores its result, unless the pointer
   for it is NULL. Strings are UTF-8 with a zero byte at the end. A string result ${useBoard ? 'lasts until the next call' : "is the caller's, to free()"}.
   The program's top level runs before the first call. ${useBoard ? 'Only one thread may call it' : 'Calls from several threads take turns'}.`
  const boardFunction = `/* Call this first. Calling it again starts the program afresh. */
void ${useBoard}(const xxvm_board* board);

`
  const declarations = `enum {
  ${capitals}_OK = 0,
  /* These two end the program and free its memory. The next call starts it again. */
  ${capitals}_RUNTIME_ERROR = 1,
  ${capitals}_EXITED = 2,
  /* The call came from one of the library's own extern procedures, and was not made. */
  ${capitals}_REENTERED = 3
};

${useBoard ? boardFunction : ''}/* Why this thread's last call failed, or "" if it did not. The text lasts until the thread's next call. */
const char* ${lastError}(void);

${prototypes}`
  return headerText(prefix, introduction, useBoard !== undefined, declarations)
}

export function programHeader(prefix: string): string {
  const declarations = `/* Runs the program from its start, and gives its exit status: 70 after a run-time error.
   \`arguments\` ends with NULL, or is NULL. */
int ${prefix}_run(const xxvm_board* board, char** arguments);
`
  return headerText(prefix, 'a XieXie program for a board with no operating system.', true, declarations)
}
