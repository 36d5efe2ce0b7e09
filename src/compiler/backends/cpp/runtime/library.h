// Runs a program inside a host, one call at a time. It is included after the program, which so never sees libc's macros.
#pragma once

#include <pthread.h>
#include <setjmp.h>

#include "host.h"

namespace xx {
namespace {

// As in the library's own header.
enum CallStatus { succeeded, runtimeError, exited, reentered };

struct Message {
  Size size;
  char text[4096];
};

thread_local Message lastMessage;
thread_local bool isInsideCall;

pthread_mutex_t libraryLock = PTHREAD_MUTEX_INITIALIZER;
bool hasStarted;
bool openFiles[1024];

// The call in progress. It may run on a thread other than the caller's.
struct {
  void (*body)(void* context);
  void* context;
  Message* message;
  CallStatus status;
  jmp_buf escape;
} current;

static inline void append(Message& message, const char* text, Size size) {
  Size room = sizeof message.text - 1 - message.size;
  if (size > room) size = room;
  memcpy(message.text + message.size, text, size);
  message.size += size;
  message.text[message.size] = 0;
}

void writeErrorText(const char* text, Size size) { append(*current.message, text, size); }

void noteOpenFile(int handle, bool isOpen) {
  if (Size(handle) < sizeof openFiles) openFiles[handle] = isOpen;
}

void endProgram(int status, bool failed) {
  if (!failed) {
    char text[48];
    snprintf(text, sizeof text, "the program exited with status %d", status);
    writeError(text);
  }
  current.status = failed ? runtimeError : exited;
  _longjmp(current.escape, 1);
}

// An error can strike in the middle of any change, so nothing that the program had built can be trusted afterwards.
static inline void forgetProgram() {
  for (int handle = 0; Size(handle) < sizeof openFiles; handle++) {
    if (openFiles[handle]) hostClose(handle);
  }
  freeEverything();
  running->clearGlobals();
  hasStarted = false;
}

static inline void runCurrentCall() {
  isInsideCall = true;
  if (_setjmp(current.escape) == 0) {
    if (!hasStarted) running->start();
    hasStarted = true;
    current.body(current.context);
  } else {
    forgetProgram();
  }
  isInsideCall = false;
}

static inline CallStatus refuse(CallStatus status, const char* reason) {
  append(lastMessage, reason, strlen(reason));
  return status;
}

XX_OUTLINE CallStatus runCall(const Program& program, void (*body)(void*), void* context) {
  if (isInsideCall) return reentered;
  lastMessage.size = 0;
  lastMessage.text[0] = 0;
  pthread_mutex_lock(&libraryLock);
  running = &program;
  current.body = body;
  current.context = context;
  current.message = &lastMessage;
  current.status = succeeded;
  bool ran = runOnLargeStack(runCurrentCall);
  CallStatus status = ran ? current.status : refuse(runtimeError, "out of memory: there is no room for the stack");
  pthread_mutex_unlock(&libraryLock);
  return status;
}

template <class Body>
static inline int callExport(const Program& program, Body body) {
  return runCall(program, [](void* context) { (*static_cast<Body*>(context))(); }, &body);
}

static inline const char* lastErrorText() {
  return isInsideCall ? "the library was called from one of its own extern procedures" : lastMessage.text;
}

// The host frees it.
char* stringForHost(void* bytes, Site site) {
  Size size = u32(length(bytes));
  char* text = static_cast<char*>(malloc(size + 1));
  if (!text) outOfMemory(site);
  memcpy(text, bytes, size);
  text[size] = 0;
  return text;
}

}  // namespace
}  // namespace xx
