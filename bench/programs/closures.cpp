#include <cstdio>
#include <cstdlib>
#include <functional>
#include <vector>

using Step = std::function<int(int)>;

static Step makeAdder(int amount) {
  return [amount](int x) { return x + amount; };
}

static Step makeCounter() {
  return [calls = 0](int x) mutable { return x + ++calls; };
}

static Step compose(Step first, Step second) {
  return [first = std::move(first), second = std::move(second)](int x) { return second(first(x)); };
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]), value = 0;
  for (int round = 1; round <= size; round++) {
    std::vector<Step> steps;
    for (int i = 0; i < 100000; i++) steps.push_back(compose(makeAdder(i % 100 + round), makeCounter()));
    for (int pass = 0; pass < 10; pass++) {
      for (const Step& step : steps) value = step(value) % 1000003;
    }
  }
  std::printf("%d\n", value);
}
