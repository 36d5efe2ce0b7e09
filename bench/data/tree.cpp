// The twin of tree.xx, on std::variant and std::optional.
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <optional>
#include <variant>

template <class... Cases> struct Match : Cases... { using Cases::operator()...; };
template <class... Cases> Match(Cases...) -> Match<Cases...>;

struct Expression;
using Owner = std::unique_ptr<Expression>;
using Result = std::optional<long long>;

struct Number { long long value; };
struct Input {};
struct Negate { Owner operand; };
struct Add { Owner left, right; };
struct Divide { Owner left, right; };
struct Choose { Owner condition, yes, no; };

struct Expression {
  std::variant<Number, Input, Negate, Add, Divide, Choose> member;

  Result evaluate(long long input) const {
    return std::visit(Match{
      [&](const Number& number) -> Result { return number.value; },
      [&](const Input&) -> Result { return input; },
      [&](const Negate& negate) -> Result {
        if (auto value = negate.operand->evaluate(input)) return -*value;
        return std::nullopt;
      },
      [&](const Add& add) -> Result {
        if (auto a = add.left->evaluate(input))
          if (auto b = add.right->evaluate(input)) return *a + *b;
        return std::nullopt;
      },
      [&](const Divide& divide) -> Result {
        if (auto a = divide.left->evaluate(input))
          if (auto b = divide.right->evaluate(input); b && *b != 0) return *a / *b;
        return std::nullopt;
      },
      [&](const Choose& choose) -> Result {
        if (choose.condition->evaluate(input).value_or(0) > 0) return choose.yes->evaluate(input);
        return choose.no->evaluate(input).value_or(1);
      },
    }, member);
  }
};

template <class Member> static Owner make(Member member) { return Owner(new Expression{std::move(member)}); }

static Owner grow(int depth, unsigned& seed) {
  seed = seed * 1664525 + 1013904223;
  unsigned pick = seed >> 24;
  if (depth == 0) return pick % 2 == 0 ? make(Number{pick}) : make(Input{});
  auto next = [&] { return grow(depth - 1, seed); };
  switch (pick % 8) {
    case 0: return make(Negate{next()});
    case 1: return make(Divide{next(), grow(0, seed)});
    case 2: case 3: return make(Choose{next(), next(), next()});
    default: return make(Add{next(), next()});
  }
}

int main(int, char** arguments) {
  int rounds = std::atoi(arguments[1]);
  unsigned seed = 1;
  Owner tree = grow(9, seed);
  long long total = 0;
  for (int input = 1; input <= rounds; input++) total += tree->evaluate(input).value_or(-1);
  std::printf("%lld\n", total);
}
