// Bytes that the runtime gathers for the program. They are outside its heap, so a lack of memory is an error code.
#pragma once

#include <stdlib.h>
#include <string.h>

namespace xx {
namespace {

// It has no destructor, so that a global one costs nothing. A zero byte always follows its last.
struct PlainText {
  // A string can hold no more.
  static constexpr Size largest = 0x7fffffff;

  // Makes room for `count` more bytes at `end()`.
  bool reserve(Size count) {
    if (failed || count > largest - size) return !(failed = true);
    if (size + count < capacity) return true;
    Size wanted = size + count + 1 + size / 2;
    char* larger = static_cast<char*>(realloc(bytes, wanted));
    if (!larger) return !(failed = true);
    bytes = larger;
    capacity = wanted;
    return true;
  }

  char* end() { return bytes + size; }
  const char* text() const { return size > 0 ? bytes : ""; }

  // Takes in bytes that were written at `end()`.
  void advance(Size count) { bytes[size += count] = 0; }

  void add(const char* text, Size count) {
    if (!reserve(count)) return;
    memcpy(end(), text, count);
    advance(count);
  }

  void add(const char* text) { add(text, strlen(text)); }

  // A field is a text with its zero byte.
  void addField(const char* text) { add(text, strlen(text) + 1); }

  void addNumberField(i64 value) {
    char digits[24] = {};
    formatInteger(digits, 0, value, true);
    addField(digits);
  }

  void clear() {
    free(bytes);
    *this = {};
  }

  char* bytes = nullptr;
  Size size = 0, capacity = 0;
  bool failed = false;
};

struct Text : PlainText {
  Text() = default;
  Text(const Text&) = delete;
  ~Text() { free(bytes); }
};

}  // namespace
}  // namespace xx
