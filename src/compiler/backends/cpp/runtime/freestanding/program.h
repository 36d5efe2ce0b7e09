// Runs a whole program on a board, and returns to the board's own code however the program ends.
#pragma once

#include "../platform.h"

namespace xx {
namespace {

Escape wayOut;
int finalStatus;

void writeErrorText(const char* text, Size size) {
  if (size > 0) board->write(2, text, size);
}

void endProgram(int status, bool failed) {
  if (failed) writeError("\n");
  finalStatus = status;
  XX_ESCAPE(wayOut);
}

XX_OUTLINE void startProgram() {
  checkStack(1);
  finalStatus = running->start() & 255;
}

// `words` are the program's arguments, with a null pointer after the last. It may itself be null.
XX_OUTLINE int runProgram(const Program& program, const xxvm_board* given, char** words) {
  running = &program;
  arguments = words;
  useBoard(given);
  if (program.clearGlobals) program.clearGlobals();
  if (XX_PREPARE_ESCAPE(wayOut) == 0) startProgram();
  return finalStatus;
}

}  // namespace
}  // namespace xx
