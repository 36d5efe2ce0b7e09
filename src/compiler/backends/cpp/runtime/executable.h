// Runs a program as a process of its own. It is included after the program, which so never sees libc's macros.
#pragma once

#include <signal.h>

#include "host.h"

#if defined(XX_SANITIZED)
// Cycles and objects owned by hand may outlive a correct program, so leaks are looked for only on request.
extern "C" __attribute__((used, visibility("default"))) const char* __asan_default_options() {
  return "detect_leaks=0:allocator_may_return_null=1:detect_stack_use_after_return=0";
}
#endif

namespace xx {
namespace {

void writeErrorText(const char* text, Size size) { writeAll(2, text, size); }

void noteOpenFile(int, bool) {}

void endProgram(int status, bool failed) {
  if (failed) writeError("\n");
  if (running->sharesOutput) fflush(nullptr);
  _exit(status);
}

// `words` are the program's arguments, with a null pointer after the last.
static inline int runProgram(const Program& program, char** words) {
  running = &program;
  arguments = words;
  // A write that fails must give an error, not a signal.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  static int status;
  if (!runOnLargeStack([] { status = running->start(); })) outOfMemory(1);
  hostFlush();
  return status & 255;
}

}  // namespace
}  // namespace xx
