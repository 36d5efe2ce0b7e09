// Answers a question a line with GCC's __float128. A quad is written as its two halves, a double or a float as its bits.
#include <quadmath.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <limits>

using quad = __float128;
using Bits = unsigned long long;

static char word[20000];

static bool readWord() { return scanf("%19999s", word) == 1; }

static bool is(const char* name) { return strcmp(word, name) == 0; }

static Bits readBits() { return readWord() ? strtoull(word, nullptr, 10) : 0; }

template <typename To, typename From> static To reinterpret(From from) {
  To to;
  memcpy(&to, &from, sizeof to);
  return to;
}

static quad readQuad() {
  unsigned __int128 high = readBits();
  return reinterpret<quad>(high << 64 | readBits());
}

static void writeQuad(quad x) {
  auto bits = reinterpret<unsigned __int128>(x);
  x != x ? puts("nan") : printf("%llu %llu", Bits(bits >> 64), Bits(bits)) && putchar('\n');
}

template <typename Integer> static Integer saturated(quad x) {
  using Limits = std::numeric_limits<Integer>;
  return x != x ? 0 : x <= Limits::min() ? Limits::min() : x >= Limits::max() ? Limits::max() : Integer(x);
}

static void writeConversions(quad x) {
  if (x == x) printf("%llu %u ", reinterpret<Bits>(double(x)), reinterpret<uint32_t>(float(x)));
  printf("%lld %llu %d %u %d\n", saturated<long long>(x), saturated<Bits>(x), saturated<int>(x), saturated<unsigned>(x),
         saturated<signed char>(x));
}

// libquadmath's sqrtq may be one unit off; the C library's is correctly rounded.
extern "C" quad sqrtf128(quad);

static void writeArithmetic() {
  quad a = readQuad(), b = readQuad();
  const quad results[] = {a + b, a - b, a * b, a / b, fmodq(a, b), sqrtf128(a), floorq(a), ceilq(a), roundq(a)};
  for (quad result : results) writeQuad(result);
  printf("%d %d %d\n", a < b, a <= b, a == b);
  writeConversions(a);
}

/** Reads a function's name, its arguments and a result, and writes the result's error in units in the last place. */
static void writeError() {
  static const struct {
    const char* name;
    quad (*apply)(quad);
  } functions[] = {{"exp", expq},   {"log", logq},   {"log2", log2q}, {"log10", log10q}, {"sin", sinq},
                   {"cos", cosq},   {"tan", tanq},   {"asin", asinq}, {"acos", acosq},   {"atan", atanq},
                   {"sinh", sinhq}, {"cosh", coshq}, {"tanh", tanhq}, {"cbrt", cbrtq}};
  readWord();
  quad (*unary)(quad) = nullptr;
  for (auto function : functions) unary = is(function.name) ? function.apply : unary;
  auto binary = is("pow") ? powq : is("atan2") ? atan2q : hypotq;
  double x = reinterpret<double>(readBits()), y = reinterpret<double>(readBits());
  double result = reinterpret<double>(readBits());
  quad exact = unary ? unary(x) : binary(x, y);
  double nearest = double(exact);
  if (exact != exact || exact == 0 || isinfq(nearest)) {
    bool agrees = exact != exact ? result != result : reinterpret<Bits>(result) == reinterpret<Bits>(nearest);
    puts(agrees ? "0" : "Infinity");
    return;
  }
  int exponent = ilogbq(exact);
  printf("%.4f\n", double(scalbnq(fabsq(result - exact), 52 - (exponent < -1022 ? -1022 : exponent))));
}

int main() {
  while (readWord()) {
    if (is("arithmetic")) {
      writeArithmetic();
    } else if (is("error")) {
      writeError();
    } else if (is("widen")) {
      Bits bits = readBits();
      const quad results[] = {quad((long long)bits), quad(bits), quad(reinterpret<double>(bits))};
      for (quad result : results) writeQuad(result);
    } else if (is("parse")) {
      readWord();
      writeQuad(strtoflt128(word, nullptr));
    } else {
      const char* format = is("fixed") ? "%.*Qf" : "%.*Qe";
      quad x = readQuad();
      int digits = int(readBits());
      quadmath_snprintf(word, sizeof word, format, digits, x);
      puts(word);
    }
  }
}
