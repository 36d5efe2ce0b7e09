// Reading and writing on Windows. Files and pipes take bytes as they are; a console takes and gives UTF-16.
#pragma once

#include <errno.h>

#include "files.h"

namespace xx {
namespace {

// Older headers lack the names of these modes.
constexpr DWORD showsEscapeSequences = 0x4, sendsEscapeSequences = 0x200;

bool isTerminal(int handle) {
  DWORD mode;
  return handle <= 2 && GetConsoleMode(handleOf(handle), &mode);
}

static inline void allowEscapeSequences(int handle) {
  DWORD mode;
  if (GetConsoleMode(handleOf(handle), &mode)) SetConsoleMode(handleOf(handle), mode | showsEscapeSequences);
}

// How many bytes at the end begin a character and do not finish it.
static inline Size unfinishedBytes(const char* text, Size size) {
  for (Size count = 1; count <= 3 && count <= size; count++) {
    unsigned char byte = static_cast<unsigned char>(text[size - count]);
    if ((byte & 0xc0) != 0x80) return count < (byte >= 0xf0 ? 4u : byte >= 0xe0 ? 3u : byte >= 0xc0 ? 2u : 1u) ? count : 0;
  }
  return 0;
}

static inline int writeConsole(int handle, const char* text, Size size) {
  // A write may stop in the middle of a character, whose start then waits here for the next.
  static struct {
    char bytes[2048];
    Size size;
  } waiting[3];
  auto& pending = waiting[handle];
  while (size > 0) {
    Size room = sizeof pending.bytes - pending.size, taken = size < room ? size : room;
    memcpy(pending.bytes + pending.size, text, taken);
    pending.size += taken, text += taken, size -= taken;
    Size whole = pending.size - unfinishedBytes(pending.bytes, pending.size);
    WideText wide;
    wide.add(pending.bytes, whole, 0);
    memmove(pending.bytes, pending.bytes + whole, pending.size -= whole);
    DWORD written;
    if (whole > 0 && !WriteConsoleW(handleOf(handle), wide.text(), DWORD(wide.size()), &written, nullptr)) return lastError();
  }
  return 0;
}

XX_NOINLINE int writeAll(int handle, const char* text, Size size) {
  if (size > 0 && isTerminal(handle)) return writeConsole(handle, text, size);
  for (DWORD written; size > 0; text += written, size -= written) {
    if (!WriteFile(handleOf(handle), text, DWORD(size < 1 << 24 ? size : 1 << 24), &written, nullptr)) return lastError();
  }
  return 0;
}

static inline int errorOfStdio() { return errno == ENOSPC ? -noSpace : errno == EPIPE ? -closedPipe : lastError(); }

int flushShared() { return fflush(stdout) == 0 ? 0 : errorOfStdio(); }

// stdio would show UTF-8 in the console's code page.
int writeShared(const char* text, Size size) {
  static int kind;
  if (kind == 0) kind = isTerminal(1) ? 1 : 2;
  if (kind == 1) return flushShared(), writeConsole(1, text, size);
  return fwrite(text, 1, size, stdout) == size ? 0 : errorOfStdio();
}

// What has been typed and not yet read.
struct {
  PlainText text;
  Size taken;
  // The first half of a character beyond U+FFFF.
  wchar_t highHalf;

  void add(wchar_t unit) {
    wchar_t pair[] = {highHalf, unit};
    bool isHigh = unit >= 0xd800 && unit < 0xdc00;
    if (!isHigh) addNarrowed(text, highHalf ? pair : pair + 1, highHalf ? 2 : 1);
    highHalf = isHigh ? unit : 0;
  }

  int take(char* to, Size room) {
    Size count = text.size - taken < room ? text.size - taken : room;
    memcpy(to, text.text() + taken, count);
    if ((taken += count) == text.size) text.clear(), taken = 0;
    return int(count);
  }
} typed;

static inline int readConsole(char* text, Size room) {
  while (typed.text.size == 0 && !typed.text.failed) {
    wchar_t line[1024];
    DWORD count;
    if (!ReadConsoleW(handleOf(0), line, 1024, &count, nullptr)) return lastError();
    // Ctrl+Z at the start of a line ends the input.
    if (count == 0 || line[0] == 0x1a) return 0;
    for (DWORD index = 0; index < count; index++) typed.add(line[index]);
  }
  return typed.take(text, room);
}

int readSome(int handle, char* text, Size room) {
  if (isTerminal(handle)) return readConsole(text, room);
  DWORD count;
  if (ReadFile(handleOf(handle), text, DWORD(room < 1 << 24 ? room : 1 << 24), &count, nullptr)) return int(count);
  return GetLastError() == ERROR_BROKEN_PIPE || GetLastError() == ERROR_HANDLE_EOF ? 0 : lastError();
}

// Keys.

DWORD modeBeforeKeys;

static inline BOOL WINAPI restoreOnBreak(DWORD) {
  if (terminalRestorer) SetConsoleMode(handleOf(0), modeBeforeKeys);
  return FALSE;
}

static inline void leaveKeyMode() {
  SetConsoleMode(handleOf(0), modeBeforeKeys);
  terminalRestorer = nullptr;
}

static inline void enterKeyMode() {
  if (terminalRestorer || !GetConsoleMode(handleOf(0), &modeBeforeKeys)) return;
  static bool isWatching;
  if (!isWatching) isWatching = SetConsoleCtrlHandler(restoreOnBreak, TRUE) && atexit(restoreTerminal) == 0;
  terminalRestorer = leaveKeyMode;
  DWORD mode = modeBeforeKeys & ~DWORD(ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT);
  if (!SetConsoleMode(handleOf(0), mode | sendsEscapeSequences)) SetConsoleMode(handleOf(0), mode);
}

// A console is also ready for a released key or a moved mouse, so its events are read, and not its text.
static inline int readConsoleKeys(const Deadline& deadline, char* text, Size room) {
  enterKeyMode();
  while (typed.text.size == 0 && !typed.text.failed) {
    int left = deadline.millisecondsLeft();
    DWORD waited = WaitForSingleObject(handleOf(0), DWORD(left)), count;
    if (waited == WAIT_TIMEOUT && left == 0) return -timedOut;
    if (waited == WAIT_TIMEOUT) continue;
    INPUT_RECORD events[64];
    if (!ReadConsoleInputW(handleOf(0), events, 64, &count)) return lastError();
    for (DWORD index = 0; index < count; index++) {
      const KEY_EVENT_RECORD& key = events[index].Event.KeyEvent;
      if (events[index].EventType != KEY_EVENT || !key.bKeyDown || !key.uChar.UnicodeChar) continue;
      // Enter gives what a POSIX terminal gives.
      typed.add(key.uChar.UnicodeChar == L'\r' ? L'\n' : key.uChar.UnicodeChar);
    }
  }
  return typed.take(text, room);
}

int readKeys(i64 microseconds, char* text, Size room) {
  Deadline deadline(microseconds);
  if (isTerminal(0)) return readConsoleKeys(deadline, text, room);
  // There is no waiting for a pipe, only looking. The look fails at its end, and on a file.
  for (DWORD ready; microseconds >= 0 && PeekNamedPipe(handleOf(0), nullptr, 0, nullptr, &ready, nullptr) && !ready;) {
    if (deadline.millisecondsLeft() == 0) return -timedOut;
    Sleep(1);
  }
  return readSome(0, text, room);
}

}  // namespace
}  // namespace xx
