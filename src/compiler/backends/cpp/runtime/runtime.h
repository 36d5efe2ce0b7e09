// What a XieXie program needs in view while it is compiled: types, checks and the host's entry points.
// It includes no system header. That keeps builds quick, and keeps libc's macros away from the program's names.
#pragma once

#ifndef _FILE_OFFSET_BITS
#define _FILE_OFFSET_BITS 64
#endif

// Results have the same bits everywhere, an endless loop stays endless, and endless recursion overflows the stack.
// XX_FLAGS_GIVEN says that the command line has already asked for all three.
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif !defined(XX_FLAGS_GIVEN) && defined(__OPTIMIZE__)
#pragma GCC optimize("fp-contract=off", "no-finite-loops", "no-optimize-sibling-calls")
#endif

#if defined(__FAST_MATH__) || (__FLT_EVAL_METHOD__ != 0 && __FLT_EVAL_METHOD__ != 16)
#error "XieXie needs exact IEEE 754 arithmetic: leave out -ffast-math, and on 32-bit x86 add -msse2 -mfpmath=sse"
#endif

// These warnings judge the XieXie program, or paths that its run-time checks and owner counts rule out.
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Wunknown-warning-option"
#pragma GCC diagnostic ignored "-Warray-bounds"
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#pragma GCC diagnostic ignored "-Wtautological-compare"
#pragma GCC diagnostic ignored "-Wtype-limits"
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wunused-but-set-parameter"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Waddress"
#pragma GCC diagnostic ignored "-Waggressive-loop-optimizations"
#pragma GCC diagnostic ignored "-Wbool-compare"
#pragma GCC diagnostic ignored "-Wdangling-pointer"
#pragma GCC diagnostic ignored "-Wfree-nonheap-object"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wnonnull"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#pragma GCC diagnostic ignored "-Wstringop-overread"
#else
#pragma GCC diagnostic ignored "-Wnull-dereference"
#endif

#if defined(__SANITIZE_ADDRESS__)
#define XX_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define XX_SANITIZED
#endif
#endif

#define XX_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define XX_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define XX_NOINLINE __attribute__((noinline))
#define XX_OUTLINE [[maybe_unused]] static XX_NOINLINE
#define XX_RARE XX_OUTLINE __attribute__((cold))
#define XX_ALWAYS_INLINE static inline __attribute__((always_inline, artificial))

#if defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__)
#define XX_INLINE XX_ALWAYS_INLINE
#else
#define XX_INLINE static inline
#endif

// Before a call that cannot return, AddressSanitizer complains of a deep stack. So it is not told.
#if defined(XX_SANITIZED)
#define XX_FATAL XX_OUTLINE __attribute__((cold, no_sanitize_address))
#else
#define XX_FATAL XX_OUTLINE __attribute__((cold, noreturn))
#endif

#if defined(__clang__)
#define XX_RECURSIVE __attribute__((disable_tail_calls))
#else
#define XX_RECURSIVE
#endif

// Stands first in a #noinline procedure, whose calls must be made even if they have no effect.
#define XX_KEEP_CALLS __asm__ volatile("")

// Binds a declaration to a C symbol without declaring the C name, which libc's headers may declare differently.
#define XX_QUOTE(text) #text
#define XX_EXPAND_AND_QUOTE(text) XX_QUOTE(text)
#define XX_C_SYMBOL(name) __asm__(XX_EXPAND_AND_QUOTE(__USER_LABEL_PREFIX__) name)

using u32 = unsigned;
using i64 = long long;
using u64 = unsigned long long;
static_assert(sizeof(int) == 4 && sizeof(i64) == 8, "XieXie needs a 32-bit int and a 64-bit long long");

namespace xx {
namespace {

#if defined(XX_FREESTANDING)
constexpr bool isFreestanding = true;
#else
constexpr bool isFreestanding = false;
#endif

using Size = __SIZE_TYPE__;
using Address = __UINTPTR_TYPE__;
using SignedChar = signed char;
using UnsignedChar = unsigned char;
using UShort = unsigned short;

template <class Element, Size count>
using Array = Element[count];

#if defined(__OPTIMIZE__)
// A store through a character type could change anything, so bytes in memory get types of their own.
enum Byte : signed char {};
enum UByte : unsigned char {};

// One pointer may be seen as a base class here and a derived class there, so all are stored as one type.
template <class Target>
using Pointer = void*;
#else
using Byte = signed char;
using UByte = unsigned char;

template <class Target>
using Pointer = Target*;
#endif

// A line of the program: the line's number plus the firstSite of its file.
using Site = int;

struct SourceFile {
  const char* path;
  Site firstSite;
};

struct Program {
  int (*start)();
  // Gives the globals their first state again. Only a program that can be started twice has it.
  void (*clearGlobals)();
  // By ascending firstSite.
  const SourceFile* files;
  int fileCount;
  // Whether C code may print too, so that output must go through stdio to stay in order.
  bool sharesOutput;
};

// Run-time errors. None of these returns.

XX_FATAL void report(Site site, const char* kind, const void* details, Size size);
XX_FATAL void reportText(Site site, const char* kind, const char* details);
XX_FATAL void reportIndex(int index, int size, Site site);

[[noreturn]] XX_ALWAYS_INLINE void fault(Site site, const char* kind, const char* details) {
  reportText(site, kind, details);
  __builtin_unreachable();
}

[[noreturn]] XX_ALWAYS_INLINE void outOfMemory(Site site) { fault(site, "out of memory", "the allocation failed"); }

XX_INLINE void checkIndex(int index, int size, Site site) {
  if (XX_UNLIKELY(u32(index) >= u32(size))) {
    reportIndex(index, size, site);
    __builtin_unreachable();
  }
}

XX_INLINE void checkDivisor(bool isZero, Site site) {
  if (XX_UNLIKELY(isZero)) fault(site, "division by zero", "the divisor is 0");
}

XX_INLINE void checkPointer(const void* pointer, Site site) {
  if (XX_UNLIKELY(!pointer)) fault(site, "null pointer", "the pointer has no target");
}

// The stack. Below stackLimit lies a reserve for the calls that are not checked: those that are few and small.

Address stackLimit;

XX_INLINE Address stackPointer() {
  Address pointer;
#if defined(__x86_64__) && !defined(__ILP32__)
  __asm__("mov %%rsp, %0" : "=r"(pointer));
#elif defined(__aarch64__) || defined(__arm__)
  __asm__("mov %0, sp" : "=r"(pointer));
#else
  pointer = Address(__builtin_frame_address(0));
#endif
  return pointer;
}

XX_INLINE void checkStack(Site site) {
  if (XX_UNLIKELY(stackPointer() < stackLimit)) fault(site, "stack overflow", "too many nested calls");
}

// For a frame that the reserve cannot hold. Inlined, it could read the stack pointer before its caller has moved it.
XX_OUTLINE void checkStack(Site site, u64 bytes) {
  if (stackPointer() < stackLimit + bytes) fault(site, "stack overflow", "too many nested calls");
}

// The outside world, which platform.h leads to.

[[maybe_unused]] static int hostWrite(int handle, void* bytes, int from, int count);
[[maybe_unused]] static int hostRead(int handle, void* bytes, int at, int count);
[[maybe_unused]] static void hostFlush();
[[maybe_unused]] static int hostOpen(void* path, int mode);
[[maybe_unused]] static int hostClose(int handle);
[[maybe_unused]] static int hostFileKind(void* path);
[[maybe_unused]] static int hostRemove(void* path);
[[maybe_unused]] static int hostMakeDirectory(void* path);
[[maybe_unused]] static int hostText(int what, void* key, void* bytes, int room);
[[maybe_unused]] XX_ALWAYS_INLINE int hostService(int service, void* request);
[[maybe_unused]] static double hostClock(int which);
XX_FATAL void hostExit(int status);

#if defined(XX_LIBRARY)
[[maybe_unused]] static char* stringForHost(void* bytes, Site site);
#endif

}  // namespace
}  // namespace xx

#include "arithmetic.h"
#include "blocks.h"
#include "bytes.h"
#include "callbacks.h"
