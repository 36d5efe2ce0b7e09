// C++ has no labels; its idiom is to fill in a struct. No callee is inlined, and each result feeds the next call.
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <initializer_list>
#include <memory>
#include <utility>

#define CALLED __attribute__((noinline))

struct Given {
  int total = 0, amount = 0, extra = 3;
};

CALLED int add(int total, int amount, int extra = 3) { return total + amount + extra; }
CALLED int addGiven(const Given& given) { return given.total + given.amount + given.extra; }
CALLED int addWrapped(int total, int amount, int extra) { return add(total, amount, extra); }

template <typename... Arguments>
CALLED int addForwarded(Arguments&&... arguments) {
  return add(std::forward<Arguments>(arguments)...);
}

CALLED int addRest(std::initializer_list<int> values) {
  return values.begin()[0] + values.begin()[1] + values.begin()[2];
}

struct Adder {
  virtual ~Adder() = default;
  CALLED virtual int add(int total, int amount, int extra) const { return total + amount + extra; }
};

struct Subtracter : Adder {
  CALLED int add(int total, int amount, int extra) const override { return total - amount - extra; }
};

template <typename Call>
CALLED void timeForm(const char* form, int calls, Call call) {
  const auto start = std::chrono::steady_clock::now();
  int total = 0;
  for (int i = 0; i < calls; i++) total = call(total, i & 7);
  // The loop must not move past the second reading of the clock.
  asm volatile("" : "+r"(total) : : "memory");
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  std::printf("%s %.9f %d\n", form, taken.count(), total);
}

int main(int, char** argv) {
  const int calls = std::atoi(argv[1]), turns = std::atoi(argv[2]);
  const std::unique_ptr<Adder> adder = calls < 0 ? std::make_unique<Subtracter>() : std::make_unique<Adder>();
  const std::function<int(int, int, int)> value = calls < 0 ? addWrapped : add;
  for (int turn = 0; turn < turns; turn++) {
    timeForm("loop", calls, [](int total, int amount) { return total + amount + 3; });
    timeForm("positional", calls, [](int total, int amount) { return add(total, amount, 3); });
    timeForm("labelled", calls, [](int total, int amount) {
      Given given;
      given.total = total;
      given.amount = amount;
      given.extra = 3;
      return addGiven(given);
    });
    timeForm("defaulted", calls, [](int total, int amount) { return add(total, amount); });
    timeForm("virtual", calls, [&](int total, int amount) { return adder->add(total, amount, 3); });
    timeForm("proc", calls, [&](int total, int amount) { return value(total, amount, 3); });
    timeForm("wrapped", calls, [](int total, int amount) { return addWrapped(total, amount, 3); });
    timeForm("forwarded", calls, [](int total, int amount) { return addForwarded(total, amount, 3); });
    timeForm("rest", calls, [](int total, int amount) { return addRest({total, amount, 3}); });
  }
}
