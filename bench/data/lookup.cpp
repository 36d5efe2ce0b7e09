// The twin of lookup.xx, on std::optional and std::variant.
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

template <class... Cases> struct Match : Cases... { using Cases::operator()...; };
template <class... Cases> Match(Cases...) -> Match<Cases...>;

struct Missing {};
struct Count { int count; };
struct Level { double level; };
struct Labelled { std::string_view label; int count; };
using Reading = std::variant<Missing, Count, Level, Labelled>;

static std::optional<int> halve(int n) { return n % 2 == 0 ? std::optional(n / 2) : std::nullopt; }

static std::optional<Reading> read(int n, std::string_view label) {
  auto half = halve(n);
  if (!half) return n % 3 == 0 ? std::nullopt : std::optional<Reading>(Missing{});
  if (auto quarter = halve(*half); quarter && *quarter % 5 != 0) return Count{*quarter};
  if (*half % 3 == 0) return Level{*half * 0.5};
  return Labelled{label, halve(*half + 1).value_or(7)};
}

int main(int, char** arguments) {
  int rounds = std::atoi(arguments[1]);
  std::string label = "gauge " + std::to_string(rounds);
  long long total = 0;
  for (int n = 1; n <= rounds; n++) {
    auto reading = read(n, label);
    if (!reading) continue;
    total += std::visit(Match{
      [](Count each) { return each.count; },
      [](Level each) { return (int) each.level; },
      [](const Labelled& each) { return (int) each.label.size() + each.count; },
      [](Missing) { return 1; },
    }, *reading);
  }
  std::printf("%lld\n", total);
}
