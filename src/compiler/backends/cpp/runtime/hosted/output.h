// Standard output, which is buffered here unless C code may print too.
#pragma once

#include "system.h"

namespace xx {
namespace {

struct {
  Size used;
  // 0 unless text may simply be added to `text`.
  Size room;
  bool isTerminal;
  char text[1 << 16];
} output;

int tryToFlush() {
  if (running->sharesOutput) return flushShared();
  Size size = output.used;
  output.used = 0;
  return writeAll(1, output.text, size);
}

XX_FATAL void outputFailed(int error) {
  if (error == -closedPipe) leaveProgram(0, false);
  writeError("error: cannot write to standard output: ");
  writeError(error == -noSpace ? "no space left on the device" : "input or output failed");
  leaveProgram(runtimeErrorStatus, true);
}

static inline void checkOutput(int result) {
  if (result < 0) outputFailed(result);
}

void hostFlush() { checkOutput(tryToFlush()); }

XX_OUTLINE int writeSlowly(int handle, const char* text, Size size) {
  if (handle != 1) {
    if (handle == 2) hostFlush();
    int result = writeAll(handle, text, size);
    return result == -closedPipe ? -other : result;
  }
  if (running->sharesOutput) {
    checkOutput(writeShared(text, size));
    return 0;
  }
  if (output.room == 0 && !output.isTerminal) {
    output.isTerminal = isTerminal(1);
    if (!output.isTerminal) output.room = sizeof output.text;
  }
  if (output.used + size > sizeof output.text) hostFlush();
  if (size > sizeof output.text) {
    checkOutput(writeAll(1, text, size));
    return 0;
  }
  memcpy(output.text + output.used, text, size);
  output.used += size;
  if (output.isTerminal && memchr(text, '\n', size)) hostFlush();
  return 0;
}

XX_NOINLINE int hostWrite(int handle, void* bytes, int from, int count) {
  const char* text = charactersOf(bytes) + from;
  Size used = output.used;
  if (handle != 1 || used + Size(count) > output.room) return writeSlowly(handle, text, Size(count));
  output.used = used + Size(count);
  memcpy(output.text + used, text, Size(count));
  return 0;
}

}  // namespace
}  // namespace xx
