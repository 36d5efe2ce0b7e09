// Bulk work on the bytes of strings, and strings on their way to and from C.
#pragma once

namespace xx {
namespace {

XX_INLINE char* charactersOf(void* bytes) { return static_cast<char*>(bytes); }

template <class Word>
XX_INLINE Word readWord(const char* at) {
  Word word;
  __builtin_memcpy(&word, at, sizeof word);
  return word;
}

static inline int compareBytes(void* a, int aFrom, void* b, int bFrom, int count) {
  int order = __builtin_memcmp(charactersOf(a) + aFrom, charactersOf(b) + bFrom, u32(count));
  return (order > 0) - (order < 0);
}

static inline __attribute__((pure)) int equalBytes(void* a, void* b) {
  return length(a) == length(b) && (a == b || __builtin_memcmp(a, b, u32(length(a))) == 0);
}

static inline int findByte(void* bytes, int from, int to, int value) {
  if (from >= to) return -1;
  const void* found = __builtin_memchr(charactersOf(bytes) + from, value, u32(to - from));
  return found ? int(static_cast<const char*>(found) - charactersOf(bytes)) : -1;
}

// Sixteen bytes side by side. Where the processor has no such registers, the compiler works on them one by one.
typedef unsigned char Lanes __attribute__((vector_size(16)));
constexpr int laneCount = isFreestanding ? 0 : sizeof(Lanes);

// Only the places that have the right first and last byte are compared in full.
static inline __attribute__((pure)) int findBytes(void* bytes, int from, void* sought) {
  const char *text = charactersOf(bytes), *wanted = charactersOf(sought);
  int span = length(sought) - 1, to = length(bytes) - span;
  for (int at = from; at < to;) {
    int end = to;
    if (laneCount > 0 && to - at >= laneCount) {
      Lanes first, last;
      __builtin_memcpy(&first, text + at, sizeof first);
      __builtin_memcpy(&last, text + at + span, sizeof last);
      auto matches = (first == (unsigned char)wanted[0]) & (last == (unsigned char)wanted[span]);
      const char* found = reinterpret_cast<const char*>(&matches);
      end = at + laneCount;
      if ((readWord<u64>(found) | readWord<u64>(found + 8)) == 0) at = end;
    }
    for (; at < end; at++) {
      bool mayMatch = text[at] == wanted[0] && text[at + span] == wanted[span];
      if (mayMatch && __builtin_memcmp(text + at, wanted, u32(span)) == 0) return at;
    }
  }
  return -1;
}

static inline __attribute__((pure)) int findNonAscii(void* bytes) {
  const char* text = charactersOf(bytes);
  int at = 0, size = length(bytes);
  while (size - at >= 8 && (readWord<u64>(text + at) & 0x8080808080808080) == 0) at += 8;
  while (at < size && (text[at] & 0x80) == 0) at++;
  return at;
}

static inline void copyOtherCase(void* target, void* source, int count, int firstLetter) {
  unsigned char *to = static_cast<unsigned char*>(target), *from = static_cast<unsigned char*>(source);
  unsigned char first = static_cast<unsigned char>(firstLetter);
  int at = 0;
  for (; laneCount > 0 && count - at >= laneCount; at += laneCount) {
    Lanes codes;
    __builtin_memcpy(&codes, from + at, sizeof codes);
    codes ^= Lanes(codes - first < 26) & 32;
    __builtin_memcpy(to + at, &codes, sizeof codes);
  }
  for (; at < count; at++) to[at] = from[at] ^ (static_cast<unsigned char>(from[at] - first) < 26 ? 32 : 0);
}

// Compiled code has no quicker way to an elementary function than the library's own.
XX_INLINE double shortcut(int, void*, void*, double, double) { return __builtin_nan(""); }

XX_INLINE u64 stir(u64 hash, u64 word) {
  hash = (hash ^ word) * 0x9e3779b97f4a7c15;
  return hash ^ hash >> 32;
}

// The last word overlaps the one before it, so that no loop runs byte by byte.
static inline __attribute__((pure)) int hashBytes(void* bytes) {
  const char* text = charactersOf(bytes);
  u32 size = u32(length(bytes));
  u64 hash = size * 0xd6e8feb86659fd93;
  u64 last = 0;
  if (size >= 8) {
    for (u32 at = 0; at + 8 < size; at += 8) hash = stir(hash, readWord<u64>(text + at));
    last = readWord<u64>(text + size - 8);
  } else if (size >= 4) {
    last = u64(readWord<u32>(text)) << 32 | readWord<u32>(text + size - 4);
  } else if (size > 0) {
    const unsigned char* few = static_cast<unsigned char*>(bytes);
    last = u32(few[0] << 16 | few[size / 2] << 8 | few[size - 1]);
  }
  return int(stir(stir(hash, last), 0));
}

XX_INLINE int findHash(void* heads, void* links, int hash) {
  if (length(heads) == 0) return -1;
  int slot = static_cast<int*>(heads)[u32(hash) % u32(length(heads))];
  while (slot >= 0) {
    const char* link = charactersOf(links) + 8 * Size(slot);
    if (readWord<int>(link) == hash) break;
    slot = readWord<int>(link + 4);
  }
  return slot;
}

XX_OUTLINE int formatInteger(void* bytes, int at, i64 value, int isSigned) {
  char* first = charactersOf(bytes) + at;
  bool negative = isSigned && value < 0;
  u64 rest = negative ? 0 - u64(value) : u64(value);
  int digits = 1;
  for (u64 power = 10; digits < 20 && rest >= power; power *= 10) digits++;
  if (negative) *first++ = '-';
  char* end = first + digits;
  for (; rest >= 100; rest /= 100) {
    u32 pair = u32(rest % 100);
    *--end = char('0' + pair % 10);
    *--end = char('0' + pair / 10);
  }
  *--end = char('0' + u32(rest) % 10);
  if (rest >= 10) *--end = char('0' + u32(rest) / 10);
  return digits + negative;
}

// A copy of a string with a zero byte after it, for the length of one call into C.
class CString {
 public:
  CString(void* bytes, Site site) : text(newBuffer<char>(int(u32(length(bytes)) + 1), site)) {
    __builtin_memcpy(text, bytes, u32(length(bytes)));
    text[length(bytes)] = 0;
  }
  CString(const CString&) = delete;
  ~CString() { freeBlock(text); }

  char* const text;
};

// A null pointer gives the empty string.
static inline void* stringFromC(const char* text, Site site) {
  Size size = text ? __builtin_strlen(text) : 0;
  char* bytes = newBuffer<char>(size > 0x7fffffff ? -1 : int(size), site);
  if (text) __builtin_memcpy(bytes, text, size);
  setLength(bytes, int(size));
  return bytes;
}

}  // namespace
}  // namespace xx
