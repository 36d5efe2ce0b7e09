// Runs a program inside a host, one call at a time.
#pragma once

#include "platform.h"

// Only a host that can throw has these, and only a throw needs them. A host in C must link without them.
#if defined(__cpp_exceptions) && defined(__ELF__)
__asm__(".weak __gxx_personality_v0, __cxa_begin_catch, _ZSt9terminatev");
#endif

namespace xx {
namespace {

// As in the library's own header.
enum CallStatus { succeeded, runtimeError, exited, reentered };

struct Message {
  Size size;
  char text[isFreestanding ? 160 : 4096];
};

XX_PER_THREAD Message lastMessage;
XX_PER_THREAD bool isInsideCall;

Lock libraryLock;
bool hasStarted;

// The call in progress. It may run on a thread other than the caller's.
struct {
  void (*body)(void* context);
  void* context;
  Message* message;
  CallStatus status;
  Escape escape;
} current;

static inline void append(Message& message, const char* text, Size size) {
  Size room = sizeof message.text - 1 - message.size;
  if (size > room) size = room;
  __builtin_memcpy(message.text + message.size, text, size);
  message.size += size;
  message.text[message.size] = 0;
}

void writeErrorText(const char* text, Size size) { append(*current.message, text, size); }

void endProgram(int status, bool failed) {
  if (!failed) {
    writeError("the program exited with status ");
    writeError(Decimal(status).text());
  }
  current.status = failed ? runtimeError : exited;
  XX_ESCAPE(current.escape);
}

XX_OUTLINE void runCurrentCall() {
  isInsideCall = true;
  if (XX_PREPARE_ESCAPE(current.escape) == 0) {
    if (!hasStarted) running->start();
    hasStarted = true;
    current.body(current.context);
    current.status = succeeded;
  }
  isInsideCall = false;
}

// Holds the library for one call. It is an object so that it also lets go when an extern's C++ exception passes by.
struct Turn {
  Turn() { libraryLock.take(); }

  ~Turn() {
    // An error can strike in the middle of any change, so nothing that the program had built can be trusted afterwards.
    if (current.status != succeeded) {
      releaseEverything();
      running->clearGlobals();
      callbacks = {};
      hasStarted = isInsideCall = false;
    }
    restoreTerminal();
    libraryLock.give();
  }
};

XX_OUTLINE CallStatus runCall(const Program& program, void (*body)(void*), void* context) {
  if (isInsideCall) return reentered;
  lastMessage.size = 0;
  lastMessage.text[0] = 0;
  Turn turn;
  running = &program;
  current.body = body;
  current.context = context;
  current.message = &lastMessage;
  current.status = runtimeError;
  if (!runOnProgramStack(runCurrentCall)) writeError("out of memory: there is no room for the stack");
  return current.status;
}

template <class Body>
static inline int callExport(const Program& program, Body body) {
  return runCall(program, [](void* context) { (*static_cast<Body*>(context))(); }, &body);
}

#if defined(XX_FREESTANDING)
// What the program had built lay in the old heap, so it starts again.
static inline void moveToBoard(const Program& program, const xxvm_board* given) {
  if (isInsideCall) return;
  useBoard(given);
  releaseEverything();
  program.clearGlobals();
  hasStarted = false;
}
#endif

static inline const char* lastErrorText() {
  return isInsideCall ? "the library was called from one of its own extern procedures" : lastMessage.text;
}

}  // namespace
}  // namespace xx
