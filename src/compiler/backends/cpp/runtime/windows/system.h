// Windows 7 and later, through MinGW. This file has the process, its clocks, its threads and its stack.
#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
// An escape leaves only the program's own frames, which have nothing to clean up.
#define __USE_MINGW_SETJMP_NON_SEH

#include <fcntl.h>
#include <io.h>
#include <setjmp.h>
#include <windows.h>

#include "../hosted/system.h"
#include "files.h"
#include "processes.h"
#include "streams.h"
#include "text.h"

#define XX_PREPARE_ESCAPE(escape) setjmp(escape)
#define XX_ESCAPE(escape) longjmp(escape, 1)

// The C library's own reading of the command line, in UTF-16.
extern "C" int __wgetmainargs(int* count, wchar_t*** words, wchar_t*** variables, int expandsWildcards, int* mode);

namespace xx {
namespace {

using Escape = jmp_buf;

struct Lock {
  void take() { AcquireSRWLockExclusive(&lock); }
  void give() { ReleaseSRWLockExclusive(&lock); }

  SRWLOCK lock = SRWLOCK_INIT;
};

constexpr char systemName[] = "windows";

// C's main gets the words in the system's code page, which loses most characters.
char** prepareProcess(char** narrowWords) {
  // Otherwise C's stdout would turn each LF into CRLF.
  _setmode(1, _O_BINARY);
  allowEscapeSequences(1);
  allowEscapeSequences(2);
  int count = 0, mode = 0;
  wchar_t **wideWords, **variables;
  if (__wgetmainargs(&count, &wideWords, &variables, 0, &mode) < 0) return narrowWords;
  char** words = static_cast<char**>(calloc(Size(count) + 1, sizeof(char*)));
  if (!words) return narrowWords;
  for (int index = 0; index < count; index++) {
    PlainText word;
    addNarrowed(word, wideWords[index]);
    words[index] = const_cast<char*>(word.text());
  }
  return words;
}

void leaveProcess(int status) { ExitProcess(UINT(status)); }

u64 memoryOfMachine() {
  MEMORYSTATUSEX memory = {};
  memory.dwLength = sizeof memory;
  return GlobalMemoryStatusEx(&memory) ? memory.ullAvailPageFile - memory.ullAvailPageFile / 8 : ~u64(0);
}

void expectUse(void*, Size) {}

int readVariable(const char* name, Text& value) {
  WideText wideName, wideValue;
  auto read = [&](wchar_t* text, DWORD room) { return GetEnvironmentVariableW(wideName.text(), text, room); };
  if (!wideName.add(name) || !wideValue.addAnswer(read)) return -notFound;
  addNarrowed(value, wideValue.text());
  return 0;
}

double readClock(bool steady) {
  if (!steady) {
    FILETIME now;
    GetSystemTimeAsFileTime(&now);
    return double(microsecondsOf(now)) / 1e6;
  }
  LARGE_INTEGER ticks, perSecond;
  QueryPerformanceCounter(&ticks);
  QueryPerformanceFrequency(&perSecond);
  return double(ticks.QuadPart) / double(perSecond.QuadPart);
}

// Sleep may wake early, by up to a tick of the system's clock.
void sleepFor(i64 microseconds) {
  Deadline deadline(microseconds);
  while (int left = deadline.millisecondsLeft()) Sleep(DWORD(left));
}

i64 zoneOffsetAt(i64 secondsSince1970) {
  i64 ticks = secondsSince1970 * 10000000 + ticksBefore1970;
  FILETIME moment = {DWORD(ticks), DWORD(ticks >> 32)}, shifted;
  SYSTEMTIME universal, local;
  TIME_ZONE_INFORMATION zone;
  bool isKnown = ticks >= 0 && FileTimeToSystemTime(&moment, &universal) &&
                 GetTimeZoneInformationForYear(universal.wYear, nullptr, &zone) &&
                 SystemTimeToTzSpecificLocalTime(&zone, &universal, &local) && SystemTimeToFileTime(&local, &shifted);
  return isKnown ? microsecondsOf(shifted) / 1000000 - secondsSince1970 : 0;
}

// The program's stack is a fiber's. Windows checks unwinding against the bounds of a stack, so it must know of the switch.
struct {
  void* fiber;
  void* caller;
  Size size;
  void (*task)();
} programStack;

static inline void WINAPI serveTasks(void*) {
  stackLimit = stackPointer() - programStack.size + stackReserve;
  for (;;) {
    programStack.task();
    SwitchToFiber(programStack.caller);
  }
}

bool runOnProgramStack(void (*task)()) {
  for (Size size = largestStack; !programStack.fiber; size /= 2) {
    if (size < smallestStack) return false;
    programStack.size = size;
    programStack.fiber = CreateFiberEx(0, size, FIBER_FLAG_FLOAT_SWITCH, serveTasks, nullptr);
  }
  bool wasFiber = IsThreadAFiber();
  programStack.caller = wasFiber ? GetCurrentFiber() : ConvertThreadToFiberEx(nullptr, FIBER_FLAG_FLOAT_SWITCH);
  if (!programStack.caller) return false;
  programStack.task = task;
  SwitchToFiber(programStack.fiber);
  if (!wasFiber) ConvertFiberToThread();
  return true;
}

}  // namespace
}  // namespace xx

#include "../hosted/host.h"
