// The operations on numbers for which C++ leaves a case undefined.
#pragma once

namespace xx {
namespace {

[[maybe_unused]] constexpr double infinity = __builtin_inf();
[[maybe_unused]] constexpr double notANumber = __builtin_nan("");

// The divisor is not 0. The minimum divided by -1 wraps.
XX_INLINE int divide(int a, int b) { return XX_UNLIKELY(b == -1) ? int(0u - u32(a)) : a / b; }
XX_INLINE int remainder(int a, int b) { return XX_UNLIKELY(b == -1) ? 0 : a % b; }
XX_INLINE i64 divide(i64 a, i64 b) { return XX_UNLIKELY(b == -1) ? i64(0u - u64(a)) : a / b; }
XX_INLINE i64 remainder(i64 a, i64 b) { return XX_UNLIKELY(b == -1) ? 0 : a % b; }

XX_INLINE int leadingZeros(int x) { return x == 0 ? 32 : __builtin_clz(u32(x)); }
XX_INLINE i64 leadingZeros(i64 x) { return x == 0 ? 64 : __builtin_clzll(u64(x)); }

// These truncate and saturate, and NaN gives 0. A float widens to a double exactly.

XX_INLINE int toInt(double x) {
  if (XX_LIKELY(__builtin_fabs(x) < 0x1p31)) return int(x);
  return x > 0 ? 0x7fffffff : x < 0 ? -0x7fffffff - 1 : 0;
}

XX_INLINE i64 toLong(double x) {
  if (XX_LIKELY(__builtin_fabs(x) < 0x1p63)) return i64(x);
  return x > 0 ? 0x7fffffffffffffff : x < 0 ? -0x7fffffffffffffff - 1 : 0;
}

XX_INLINE int toUInt(double x) { return x >= 0x1p32 ? -1 : x > 0 ? int(u32(x)) : 0; }
XX_INLINE i64 toULong(double x) { return x >= 0x1p64 ? -1 : x > 0 ? i64(u64(x)) : 0; }

XX_INLINE int addressBits(const void* pointer) { return int(Address(pointer)); }

template <class To, class From>
XX_INLINE To bitsAs(From from) {
  static_assert(sizeof(To) == sizeof(From), "only the type may change");
  To to;
  __builtin_memcpy(&to, &from, sizeof to);
  return to;
}

}  // namespace
}  // namespace xx
