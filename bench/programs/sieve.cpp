#include <cstdio>
#include <cstdlib>
#include <vector>

static int countPrimes(std::vector<char>& composite, int limit) {
  composite.assign(limit + 1, false);
  int count = 0;
  for (int n = 2; n <= limit; n++) {
    if (composite[n]) continue;
    count++;
    for (int multiple = n + n; multiple <= limit; multiple += n) composite[multiple] = true;
  }
  return count;
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]), total = 0;
  std::vector<char> composite;
  for (int round = 1; round <= size; round++) total += countPrimes(composite, 200000 + round);
  std::printf("%d\n", total);
}
