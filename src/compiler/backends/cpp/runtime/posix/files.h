// Files, directories and streams on POSIX.
#pragma once

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../hosted/system.h"

namespace xx {
namespace {

XX_RARE int errorOf(int code) {
  switch (code) {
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
    case EXDEV: return -otherDevice;
    case EPIPE: return -closedPipe;
    default: return -other;
  }
}

static inline int lastError() { return errorOf(errno); }

// For a call that gives 0 or sets errno.
static inline int outcomeOf(int result) { return result == 0 ? 0 : lastError(); }

// After a failed read or write. A handle that another process left non-blocking is waited for.
static inline bool shouldRetry(int handle, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd waited = {handle, event, 0};
  poll(&waited, 1, -1);
  return true;
}

// If a standard stream was closed, its number must not come to mean something else.
static inline int aboveStandardStreams(int handle) {
  if (handle < 0 || handle > 2) return handle;
  int moved = fcntl(handle, F_DUPFD_CLOEXEC, 3);
  close(handle);
  return moved;
}

int openFile(const char* path, OpenMode mode) {
  int writing = mode == forReplacing ? O_TRUNC : mode == forAppending ? O_APPEND : O_EXCL;
  int flags = mode == forReading ? O_RDONLY : O_WRONLY | O_CREAT | writing;
  int handle = aboveStandardStreams(open(path, flags | O_CLOEXEC, 0666));
  return handle < 0 ? lastError() : handle;
}

int closeFile(int handle) { return close(handle) == 0 || errno == EINTR ? 0 : lastError(); }

int readSome(int handle, char* text, Size room) {
  for (;;) {
    ssize_t size = read(handle, text, room);
    if (size >= 0) return int(size);
    if (!shouldRetry(handle, POLLIN)) return lastError();
  }
}

XX_NOINLINE int writeAll(int handle, const char* text, Size size) {
  while (size > 0) {
    ssize_t written = write(handle, text, size);
    if (written < 0 && !shouldRetry(handle, POLLOUT)) return lastError();
    if (written > 0) text += written, size -= Size(written);
  }
  return 0;
}

int writeShared(const char* text, Size size) { return fwrite(text, 1, size, stdout) == size ? 0 : lastError(); }

int flushShared() { return outcomeOf(fflush(stdout)); }

int examineFile(const char* path, bool followsLinks, FileFacts& facts) {
  struct stat found;
  if ((followsLinks ? stat(path, &found) : lstat(path, &found)) != 0) return lastError();
#if defined(__APPLE__)
  const timespec& modified = found.st_mtimespec;
#else
  const timespec& modified = found.st_mtim;
#endif
  mode_t mode = found.st_mode;
  facts.kind = S_ISREG(mode) ? regularFile : S_ISDIR(mode) ? directoryFile : S_ISLNK(mode) ? linkFile : otherFile;
  facts.size = found.st_size;
  facts.modified = i64(modified.tv_sec) * 1000000 + modified.tv_nsec / 1000;
  facts.permissions = int(mode & 0777);
  return 0;
}

int removeFile(const char* path) { return outcomeOf(remove(path)); }

int renameFile(const char* from, const char* to) { return outcomeOf(rename(from, to)); }

int setPermissions(const char* path, int permissions) { return outcomeOf(chmod(path, mode_t(permissions))); }

int makeDirectory(const char* path) { return outcomeOf(mkdir(path, 0777)); }

int makeTemporaryDirectory(Text& path) {
  const char* parent = getenv("TMPDIR");
  if (!parent || !*parent) parent = "/tmp";
  Size size = strlen(parent);
  while (size > 0 && parent[size - 1] == '/') size--;
  path.add(parent, size);
  path.add("/xx-XXXXXX");
  return path.failed ? -other : mkdtemp(path.bytes) ? 0 : lastError();
}

int listDirectory(const char* path, Text& names) {
  DIR* directory = opendir(path);
  if (!directory) return lastError();
  while (const dirent* entry = readdir(directory)) {
    if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) names.addField(entry->d_name);
  }
  closedir(directory);
  return 0;
}

int findRealPath(const char* path, Text& real) {
  char* found = realpath(path, nullptr);
  if (!found) return lastError();
  real.add(found);
  free(found);
  return 0;
}

}  // namespace
}  // namespace xx
