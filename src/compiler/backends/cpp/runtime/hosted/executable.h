// Runs a program as a process of its own.
#pragma once

#include "../platform.h"

#if defined(XX_SANITIZED)
// Cycles and objects owned by hand may outlive a correct program, so leaks are looked for only on request.
extern "C" __attribute__((used, visibility("default"))) const char* __asan_default_options() {
  return "detect_leaks=0:allocator_may_return_null=1:detect_stack_use_after_return=0";
}
#endif

namespace xx {
namespace {

void writeErrorText(const char* text, Size size) { writeAll(2, text, size); }

void endProgram(int status, bool failed) {
  if (failed) writeError("\n");
  if (running->sharesOutput) fflush(nullptr);
  restoreTerminal();
  leaveProcess(status);
}

static inline void refuseLeaks() {
  Size count = countBlocksInUse();
  if (count == 0) return;
  char text[48];
  snprintf(text, sizeof text, "leak: %llu block%s", static_cast<unsigned long long>(count), count == 1 ? "" : "s");
  writeError(text);
  endProgram(runtimeErrorStatus, true);
}

// `words` are the program's arguments, with a null pointer after the last.
static inline int runProgram(const Program& program, char** words) {
  running = &program;
  arguments = words;
  static int status;
  if (!runOnProgramStack([] { status = running->start(); })) outOfMemory(1);
  hostFlush();
  if (checksLeaks) refuseLeaks();
  restoreTerminal();
  return status & 255;
}

// Gives the arguments, without the program's name.
static inline char** startProcess(char** words) {
  words = prepareProcess(words);
  return *words ? words + 1 : words;
}

}  // namespace
}  // namespace xx
