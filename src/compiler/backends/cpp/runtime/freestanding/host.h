// A board with no operating system. It has one thread, no files and no processes, and buffers no output.
#pragma once

#include "heap.h"

#define XX_PER_THREAD

// The compiler's own pair needs no C library, but clang has it for few processors.
#if !defined(__clang__) || defined(__arm__) || defined(__i386__) || defined(__x86_64__)
#define XX_ESCAPE_TYPE void* [5]
#define XX_PREPARE_ESCAPE(escape) __builtin_setjmp(escape)
#define XX_ESCAPE(escape) __builtin_longjmp(escape, 1)
#else
#include <setjmp.h>
#define XX_ESCAPE_TYPE jmp_buf
#define XX_PREPARE_ESCAPE(escape) setjmp(escape)
#define XX_ESCAPE(escape) longjmp(escape, 1)
#endif

namespace xx {
namespace {

using Escape = XX_ESCAPE_TYPE;

struct Lock {
  void take() {}
  void give() {}
};

static inline void restoreTerminal() {}

// For the frames that no check has counted: the emitter's SMALL_STACK lets 256 bytes go, and the rest is the runtime's.
constexpr Size stackReserve = 640;

static inline void useBoard(const xxvm_board* given) {
  // The host's own may be a local variable.
  static xxvm_board kept;
  board = &(kept = *given);
  stackLimit = Address(board->stack_limit) + stackReserve;
  clearHeap();
}

bool runOnProgramStack(void (*task)()) {
  if (!board || stackPointer() < stackLimit) return false;
  task();
  return true;
}

int tryToFlush() { return 0; }

void hostFlush() {}

int hostWrite(int handle, void* bytes, int from, int count) {
  if (count > 0) board->write(handle, charactersOf(bytes) + from, Size(count));
  return 0;
}

int hostRead(int, void* bytes, int at, int count) {
  return board->read ? int(board->read(charactersOf(bytes) + at, Size(count))) : 0;
}

double hostClock(int which) { return board->clock ? board->clock(which == 0) : 0; }

// xxvm refuses to build a program that can reach these.
int hostOpen(void*, int) { return -notGranted; }
int hostClose(int) { return 0; }
int hostFileKind(void*) { return -notGranted; }
int hostRemove(void*) { return -notGranted; }
int hostMakeDirectory(void*) { return -notGranted; }

// Kept for hostText.
struct {
  const char* bytes;
  int size;
} reply;

static inline int replyWith(const char* field) {
  reply = {field, int(__builtin_strlen(field)) + 1};
  return 0;
}

static inline int serveSleep(void* request) {
  if (!board->clock) return -notGranted;
  double microseconds = 0;
  for (const char* digit = charactersOf(request); *digit; digit++) microseconds = 10 * microseconds + (*digit - '0');
  for (double end = hostClock(0) + microseconds / 1e6; hostClock(0) < end;) continue;
  return 0;
}

static inline int serveKeys() {
  static char keys[8];
  reply = {keys, hostRead(0, keys, 0, sizeof keys)};
  return 0;
}

XX_ALWAYS_INLINE int hostService(int service, void* request) {
  reply = {"", 0};
  switch (service) {
    case platformService: return replyWith("none");
    case sleepService: return serveSleep(request);
    case zoneOffsetService: case isTerminalService: return replyWith("0");
    case readKeysService: return serveKeys();
    default: return -notGranted;
  }
}

int hostText(int what, void*, void* bytes, int room) {
  int total = 0;
  auto add = [&](const char* text, int size) {
    if (total + size <= room) __builtin_memcpy(charactersOf(bytes) + total, text, Size(size));
    total += size;
  };
  if (what == replyText) add(reply.bytes, reply.size);
  else if (what != argumentsText) return what == variableText ? -notFound : -notGranted;
  else for (char** word = arguments; word && *word; word++) add(*word, int(__builtin_strlen(*word)) + 1);
  return total;
}

#if defined(XX_LIBRARY)

// There may be no `free` for the host to call, so a string result stays the program's, until there is another.
char* stringResult;

char* stringForHost(void* bytes, Site site) {
  if (stringResult) freeBlock(stringResult);
  stringResult = newBuffer<char>(int(u32(length(bytes)) + 1), site);
  __builtin_memcpy(stringResult, bytes, u32(length(bytes)));
  stringResult[length(bytes)] = 0;
  return stringResult;
}

void releaseEverything() {
  stringResult = nullptr;
  if (board) clearHeap();
}

#else

void releaseEverything() {}

#endif

}  // namespace
}  // namespace xx
