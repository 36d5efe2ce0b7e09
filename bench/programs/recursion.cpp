#include <cstdio>
#include <cstdlib>

// Generated code is `inline` and keeps its last call a call. So does this, which lets g++ inline the recursion into
// itself and share the calls that repeat.
[[gnu::optimize("no-optimize-sibling-calls")]] static inline int fibonacci(int n) {
  if (n < 2) return n;
  return fibonacci(n - 1) + fibonacci(n - 2);
}

static inline int takeuchi(int x, int y, int z) {
  if (y >= x) return z;
  return takeuchi(takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y));
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]);
  std::printf("%d\n", fibonacci(size));
  std::printf("%d\n", takeuchi(size - 8, 18, 9));
}
