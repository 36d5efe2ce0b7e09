// The calls that POSIX and Windows each define. Text is UTF-8 and ends in a zero byte. An int is 0, a handle or a count,
// or else a negated HostError. Handles 0, 1 and 2 are the standard streams.
//
// Each also defines `systemName`, a `Lock` with `take` and `give`, and an `Escape` with XX_PREPARE_ESCAPE and XX_ESCAPE.
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

#define XX_PER_THREAD thread_local
#define XX_SYSTEM [[maybe_unused]] static

namespace xx {
namespace {

// The process.

// Readies a process that is the program's own, and gives the words of its command line. `words` are those of C's main.
XX_SYSTEM char** prepareProcess(char** words);
// Ends the process at once.
[[noreturn]] XX_SYSTEM void leaveProcess(int status);
// The most that the heap may take.
XX_SYSTEM u64 memoryOfMachine();
// Says that the memory is about to be filled, so that the system may supply it in large pages.
XX_SYSTEM void expectUse(void* start, Size size);
XX_SYSTEM int readVariable(const char* name, Text& value);

// Time.

// Seconds on a steady clock, or since 1970.
XX_SYSTEM double readClock(bool steady);
XX_SYSTEM void sleepFor(i64 microseconds);
// The seconds that local time is ahead of UTC at a moment.
XX_SYSTEM i64 zoneOffsetAt(i64 secondsSince1970);

// Files and streams.

enum OpenMode { forReading, forReplacing, forAppending, forCreating };
enum FileKind { regularFile = 1, directoryFile, linkFile, otherFile };

struct FileFacts {
  FileKind kind;
  i64 size;
  // Microseconds since 1970.
  i64 modified;
  int permissions;
};

XX_SYSTEM int openFile(const char* path, OpenMode mode);
XX_SYSTEM int closeFile(int handle);
// Reads what is there. The count is 0 only at the end.
XX_SYSTEM int readSome(int handle, char* text, Size room);
XX_SYSTEM int writeAll(int handle, const char* text, Size size);
// These two go by way of C's `stdout`.
XX_SYSTEM int writeShared(const char* text, Size size);
XX_SYSTEM int flushShared();
XX_SYSTEM int examineFile(const char* path, bool followsLinks, FileFacts& facts);
XX_SYSTEM int removeFile(const char* path);
XX_SYSTEM int renameFile(const char* from, const char* to);
XX_SYSTEM int setPermissions(const char* path, int permissions);
XX_SYSTEM int makeDirectory(const char* path);
XX_SYSTEM int makeTemporaryDirectory(Text& path);
// Adds a field for each name.
XX_SYSTEM int listDirectory(const char* path, Text& names);
XX_SYSTEM int findRealPath(const char* path, Text& real);

// The terminal.

XX_SYSTEM bool isTerminal(int handle);
// Reads standard input with no wait for a line end, and with no echo. A negative timeout is none.
XX_SYSTEM int readKeys(i64 microseconds, char* text, Size room);

// Set while `readKeys` has left the terminal changed. As a pointer, it costs nothing in a program that reads no keys.
void (*volatile terminalRestorer)();

static inline void restoreTerminal() {
  if (auto restore = terminalRestorer) restore();
}

// Other programs.

// A run of texts that each end in a zero byte.
struct Words {
  const char* first;
  int count;
};

struct Command {
  // In microseconds; negative for none.
  i64 timeout;
  bool captures;
  // Empty for this process's own.
  const char* directory;
  Words words;
  // Each is NAME=value, and is added to this process's environment.
  Words variables;
  const char* input;
  Size inputSize;
};

struct Completion {
  int status = 0;
  Text output, errors;

  bool isTooLarge() const { return output.failed || errors.failed || output.size + errors.size > Text::largest - 64; }
};

XX_SYSTEM int runCommand(const Command& command, Completion& completion);

// The milliseconds until a timeout, rounded up: -1 if there is none, and 0 once it has passed.
class Deadline {
 public:
  explicit Deadline(i64 microseconds) : end(microseconds < 0 ? -1 : readClock(true) + double(microseconds) / 1e6) {}

  int millisecondsLeft() const {
    if (end < 0) return -1;
    double left = (end - readClock(true)) * 1000;
    return left <= 0 ? 0 : left > 1e9 ? 1000000000 : int(left) + 1;
  }

 private:
  double end;
};

// The stack.

#if defined(XX_SANITIZED) && defined(__LP64__)
constexpr Size largestStack = Size(512) << 20;
#else
constexpr Size largestStack = Size(256) << 20;
#endif
constexpr Size stackReserve = Size(2) << 20;
constexpr Size smallestStack = 2 * stackReserve;

}  // namespace
}  // namespace xx
