#include <cstdio>
#include <cstdlib>
#include <utility>
#include <vector>

constexpr int length = 10;

static int countFlips(std::vector<int>& stack) {
  int flips = 0;
  while (stack[0] != 0) {
    for (int low = 0, high = stack[0]; low < high; low++, high--) std::swap(stack[low], stack[high]);
    flips++;
  }
  return flips;
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]);
  std::vector<int> order(length), stack(length), swaps(length);
  for (int i = 0; i < length; i++) order[i] = i;
  int most = 0, total = 0;
  for (int round = 0; round < size; round++) {
    for (int i = 0; i < length; i++) stack[i] = order[i];
    int flips = countFlips(stack);
    total += flips;
    if (flips > most) most = flips;

    int level = 1;
    while (level < length && swaps[level] == level) swaps[level++] = 0;
    if (level == length) break;
    std::swap(order[level], order[level % 2 == 0 ? 0 : swaps[level]]);
    swaps[level]++;
  }
  std::printf("%d %d\n", most, total);
}
