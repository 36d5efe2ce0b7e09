// The program's text is UTF-8, and that of Windows is UTF-16.
#pragma once

#include <wchar.h>
#include <windows.h>

#include "../hosted/system.h"

namespace xx {
namespace {

class WideText {
 public:
  const wchar_t* text() const { return size() > 0 ? reinterpret_cast<const wchar_t*>(memory.bytes) : L""; }
  wchar_t* writable() { return reinterpret_cast<wchar_t*>(memory.bytes); }
  Size size() const { return memory.size / sizeof(wchar_t); }
  bool failed() const { return memory.failed; }

  void add(const wchar_t* text, Size count) {
    if (!reserve(count)) return;
    wmemcpy(writable() + size(), text, count);
    advance(count);
  }

  void add(const wchar_t* text) { add(text, wcslen(text)); }

  // Fails on bytes that are not UTF-8, unless `flags` is 0.
  bool add(const char* text, Size count, DWORD flags = MB_ERR_INVALID_CHARS) {
    if (!reserve(count)) return false;
    int made = count == 0 ? 0 : MultiByteToWideChar(CP_UTF8, flags, text, int(count), writable() + size(), int(count));
    advance(Size(made));
    return made > 0 || count == 0;
  }

  bool add(const char* text) { return add(text, strlen(text)); }

  // For the many calls that give their text's length, or the room that it needs, or 0 with an error.
  template <class Ask>
  bool addAnswer(Ask ask) {
    for (DWORD room = MAX_PATH; reserve(room);) {
      SetLastError(0);
      DWORD count = ask(writable() + size(), room);
      if (count < room) return advance(count), count > 0 || GetLastError() == 0;
      room = count + 1;
    }
    return false;
  }

  void shorten(Size count) {
    memory.size = 0;
    if (memory.bytes) advance(count);
  }

 private:
  bool reserve(Size count) { return memory.reserve((count + 1) * sizeof(wchar_t)); }

  void advance(Size count) {
    memory.size += count * sizeof(wchar_t);
    writable()[size()] = 0;
  }

  Text memory;
};

static inline void addNarrowed(PlainText& narrow, const wchar_t* text, Size count) {
  if (count == 0 || !narrow.reserve(3 * count)) return;
  narrow.advance(Size(WideCharToMultiByte(CP_UTF8, 0, text, int(count), narrow.end(), int(3 * count), nullptr, nullptr)));
}

static inline void addNarrowed(PlainText& narrow, const wchar_t* text) { addNarrowed(narrow, text, wcslen(text)); }

}  // namespace
}  // namespace xx
