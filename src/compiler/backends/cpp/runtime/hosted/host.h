// The host calls on files and texts, for any operating system. src/compiler/ir/primitives.ts in xxvm specifies them.
#pragma once

#include "heap.h"
#include "output.h"
#include "services.h"
#include "system.h"

namespace xx {
namespace {

#if defined(XX_LIBRARY)

// A library closes these when an error ends its program.
struct {
  int handles[1024];
  Size count;
} openFiles;

static inline void noteOpen(int handle) {
  if (openFiles.count < sizeof openFiles.handles / sizeof(int)) openFiles.handles[openFiles.count++] = handle;
}

static inline void noteClosed(int handle) {
  for (Size index = 0; index < openFiles.count; index++) {
    if (openFiles.handles[index] == handle) openFiles.handles[index] = openFiles.handles[--openFiles.count];
  }
}

void releaseEverything() {
  while (openFiles.count > 0) hostClose(openFiles.handles[0]);
  reply.clear();
  freeEverything();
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

#else

static inline void noteOpen(int) {}
static inline void noteClosed(int) {}
void releaseEverything() {}

#endif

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
  if (handle == 0) {
    hostFlush();
    restoreTerminal();
  }
  return readSome(handle, charactersOf(bytes) + at, Size(count));
}

int hostOpen(void* path, int mode) {
  Name name(path);
  int handle = name.isValid ? openFile(name.text, OpenMode(mode)) : -badName;
  if (handle >= 0) noteOpen(handle);
  return handle;
}

int hostClose(int handle) {
  noteClosed(handle);
  return closeFile(handle);
}

int hostFileKind(void* path) {
  Name name(path);
  FileFacts facts;
  int result = name.isValid ? examineFile(name.text, true, facts) : -badName;
  return result < 0 ? result : facts.kind == directoryFile ? 2 : 1;
}

int hostRemove(void* path) {
  Name name(path);
  return name.isValid ? removeFile(name.text) : -badName;
}

int hostMakeDirectory(void* path) {
  Name name(path);
  return name.isValid ? makeDirectory(name.text) : -badName;
}

static inline int gatherText(int what, void* key, Text& text) {
  if (what == argumentsText) {
    for (char** word = arguments; word && *word; word++) text.addField(*word);
    return 0;
  }
  Name name(key);
  if (what == directoryText) return name.isValid ? listDirectory(name.text, text) : -badName;
  return name.isValid && !strchr(name.text, '=') ? readVariable(name.text, text) : -notFound;
}

static inline int handOver(const PlainText& text, void* bytes, int room) {
  if (text.failed) return -other;
  if (text.size <= Size(room)) memcpy(bytes, text.text(), text.size);
  return int(text.size);
}

int hostText(int what, void* key, void* bytes, int room) {
  if (what == replyText) {
    int size = handOver(reply, bytes, room);
    if (size <= room) reply.clear();
    return size;
  }
  Text text;
  int result = gatherText(what, key, text);
  return result < 0 ? result : handOver(text, bytes, room);
}

double hostClock(int which) { return readClock(which == 0); }

}  // namespace
}  // namespace xx
