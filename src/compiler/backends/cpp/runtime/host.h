// The outside world, through POSIX: output, files, arguments, clocks and the text of run-time errors.
#pragma once

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "heap.h"

namespace xx {
namespace {

// An executable and a library differ in these.
static void writeErrorText(const char* text, Size size);
XX_FATAL void endProgram(int status, bool failed);
static void noteOpenFile(int handle, bool isOpen);

const Program* running;
char** arguments;

constexpr int runtimeErrorStatus = 70;

// The causes that the standard library has words for.
enum HostError {
  other = 1,
  notFound,
  denied,
  isDirectory,
  notDirectory,
  noSpace,
  notEmpty,
  tooManyOpen,
  badName,
  readOnly,
  exists,
};

static inline int lastError() {
  switch (errno) {
    case ENOENT: return -notFound;
    case EACCES: case EPERM: return -denied;
    case EISDIR: return -isDirectory;
    case ENOTDIR: return -notDirectory;
    case ENOSPC: case EDQUOT: case EFBIG: return -noSpace;
    case ENOTEMPTY: return -notEmpty;
    case EMFILE: case ENFILE: return -tooManyOpen;
    case ENAMETOOLONG: case ELOOP: return -badName;
    case EROFS: return -readOnly;
    case EEXIST: return -exists;
    default: return -other;
  }
}

// After a failed read or write. A handle that another process left non-blocking is waited for.
static inline bool shouldRetry(int handle, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd waited = {handle, event, 0};
  poll(&waited, 1, -1);
  return true;
}

XX_OUTLINE bool writeAll(int handle, const char* text, Size size) {
  while (size > 0) {
    ssize_t written = write(handle, text, size);
    if (written < 0 && !shouldRetry(handle, POLLOUT)) return false;
    if (written > 0) text += written, size -= Size(written);
  }
  return true;
}

// Standard output.

struct {
  Size used;
  // 0 unless text may simply be added to `text`.
  Size room;
  bool isTerminal;
  char text[1 << 16];
} output;

static inline bool tryToFlush() {
  if (running->sharesOutput) return fflush(stdout) == 0;
  Size size = output.used;
  output.used = 0;
  return writeAll(1, output.text, size);
}

XX_OUTLINE void writeError(const char* text) { writeErrorText(text, strlen(text)); }

XX_FATAL void outputFailed() {
  if (errno == EPIPE) endProgram(0, false);
  const char* cause = lastError() == -noSpace ? "no space left on the device" : "input or output failed";
  writeError("error: cannot write to standard output: ");
  writeError(cause);
  endProgram(runtimeErrorStatus, true);
}

void hostFlush() {
  if (!tryToFlush()) outputFailed();
}

XX_OUTLINE int writeSlowly(int handle, const char* text, Size size) {
  if (handle != 1) {
    if (handle == 2) hostFlush();
    return writeAll(handle, text, size) ? 0 : lastError();
  }
  if (running->sharesOutput) {
    if (fwrite(text, 1, size, stdout) != size) outputFailed();
    return 0;
  }
  if (output.room == 0 && !output.isTerminal) {
    output.isTerminal = isatty(1);
    if (!output.isTerminal) output.room = sizeof output.text;
  }
  if (output.used + size > sizeof output.text) hostFlush();
  if (size > sizeof output.text) {
    if (!writeAll(1, text, size)) outputFailed();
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

void hostExit(int status) {
  hostFlush();
  endProgram(status & 255, false);
  __builtin_unreachable();
}

// Run-time errors.

void report(Site site, const char* kind, const void* details, Size size) {
  tryToFlush();
  const SourceFile* file = running->files + running->fileCount - 1;
  while (file > running->files && file->firstSite > site) file--;
  char middle[80];
  snprintf(middle, sizeof middle, ":%d: runtime error: %s%s", site - file->firstSite, kind, size > 0 ? ": " : "");
  writeError(file->path);
  writeError(middle);
  writeErrorText(static_cast<const char*>(details), size);
  endProgram(runtimeErrorStatus, true);
}

void reportText(Site site, const char* kind, const char* details) { report(site, kind, details, strlen(details)); }

void reportIndex(int index, int size, Site site) {
  char details[48];
  snprintf(details, sizeof details, "index %d, size %d", index, size);
  reportText(site, "index out of range", details);
}

// Files.

// A path or a variable's name as C wants it. One that is too long or holds a zero byte names nothing.
struct Name {
  explicit Name(void* bytes) {
    Size size = u32(length(bytes));
    isValid = size < sizeof text && !memchr(bytes, 0, size);
    if (!isValid) return;
    memcpy(text, bytes, size);
    text[size] = 0;
  }

  bool isValid;
  char text[4096];
};

int hostRead(int handle, void* bytes, int at, int count) {
  if (handle == 0) hostFlush();
  for (;;) {
    ssize_t size = read(handle, charactersOf(bytes) + at, Size(count));
    if (size >= 0) return int(size);
    if (!shouldRetry(handle, POLLIN)) return lastError();
  }
}

int hostOpen(void* path, int mode) {
  Name name(path);
  if (!name.isValid) return -badName;
  int flags = mode == 0 ? O_RDONLY : O_WRONLY | O_CREAT | (mode == 1 ? O_TRUNC : O_APPEND);
  int handle = open(name.text, flags | O_CLOEXEC, 0666);
  if (handle >= 0 && handle <= 2) {
    // A standard stream was closed, and its number must not come to mean this file.
    int low = handle;
    handle = fcntl(low, F_DUPFD_CLOEXEC, 3);
    close(low);
  }
  if (handle < 0) return lastError();
  noteOpenFile(handle, true);
  return handle;
}

int hostClose(int handle) {
  noteOpenFile(handle, false);
  return close(handle) == 0 || errno == EINTR ? 0 : lastError();
}

int hostFileKind(void* path) {
  Name name(path);
  if (!name.isValid) return -badName;
  struct stat facts;
  if (stat(name.text, &facts) != 0) return lastError();
  return S_ISDIR(facts.st_mode) ? 2 : 1;
}

int hostRemove(void* path) {
  Name name(path);
  if (!name.isValid) return -badName;
  return remove(name.text) == 0 ? 0 : lastError();
}

int hostMakeDirectory(void* path) {
  Name name(path);
  if (!name.isValid) return -badName;
  return mkdir(name.text, 0777) == 0 ? 0 : lastError();
}

int hostText(int what, void* key, void* bytes, int room) {
  Size total = 0;
  auto add = [&](const char* text, Size size) {
    if (total + size <= Size(room)) memcpy(charactersOf(bytes) + total, text, size);
    total += size;
  };
  if (what == 0) {
    for (char** word = arguments; word && *word; word++) add(*word, strlen(*word) + 1);
    return int(total);
  }
  Name name(key);
  if (what == 2) {
    const char* value = name.isValid && !strchr(name.text, '=') ? getenv(name.text) : nullptr;
    if (!value) return -notFound;
    add(value, strlen(value));
    return int(total);
  }
  if (!name.isValid) return -badName;
  DIR* directory = opendir(name.text);
  if (!directory) return lastError();
  while (const dirent* entry = readdir(directory)) {
    const char* text = entry->d_name;
    if (strcmp(text, ".") != 0 && strcmp(text, "..") != 0) add(text, strlen(text) + 1);
  }
  closedir(directory);
  return total > 0x7fffffff ? -other : int(total);
}

double hostClock(int which) {
  timespec now = {};
  clock_gettime(which == 0 ? CLOCK_MONOTONIC : CLOCK_REALTIME, &now);
  return double(now.tv_sec) + double(now.tv_nsec) / 1e9;
}

}  // namespace
}  // namespace xx
