#include <cstdio>
#include <cstdlib>
#include <unordered_map>

static int seed = 1;

static int nextRandom() { return seed = (seed * 1021 + 24631) % 1048573; }

int main(int, char** argv) {
  int size = std::atoi(argv[1]), removed = 0, found = 0, total = 0;
  std::unordered_map<int, int> stock;
  for (int order = 1; order <= size; order++) {
    int item = (nextRandom() + order) % 50000 * 7919;
    int& amount = stock[item];
    amount += order % 5;
    if (amount > 6) {
      stock.erase(item);
      removed++;
    }
    if (stock.count(item + 7919)) found++;
  }
  for (const auto& entry : stock) total += entry.second;
  std::printf("%zu %d %d %d\n", stock.size(), removed, found, total);
}
