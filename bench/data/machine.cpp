// The twin of machine.xx, on std::variant. A text is shared between its copies, as a XieXie string is.
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <string>
#include <variant>
#include <vector>

template <class... Cases> struct Match : Cases... { using Cases::operator()...; };
template <class... Cases> Match(Cases...) -> Match<Cases...>;

using Text = std::shared_ptr<const std::string>;
using Value = std::variant<std::monostate, long long, double, Text>;

struct Push { Value value; };
struct Load { int slot; };
struct Store { int slot; };
struct Add {};
struct Divide {};
struct Less {};
struct JumpUnless { int target; };
struct Jump { int target; };
struct Halt {};
using Instruction = std::variant<Push, Load, Store, Add, Divide, Less, JumpUnless, Jump, Halt>;

static double realOf(const Value& value) {
  return std::visit(Match{
    [](long long whole) { return (double) whole; },
    [](double real) { return real; },
    [](const Text& text) { return (double) text->size(); },
    [](std::monostate) { return 0.0; },
  }, value);
}

static Value add(const Value& left, const Value& right) {
  auto a = std::get_if<long long>(&left), b = std::get_if<long long>(&right);
  if (a && b) return *a + *b;
  return realOf(left) + realOf(right);
}

static Value run(const std::vector<Instruction>& code) {
  std::vector<Value> stack, slots(2);
  auto pop = [&] {
    Value top = std::move(stack.back());
    stack.pop_back();
    return top;
  };
  int at = 0;
  for (bool running = true; running;) {
    std::visit(Match{
      [&](const Push& push) { stack.push_back(push.value); },
      [&](Load load) { stack.push_back(slots[load.slot]); },
      [&](Store store) { slots[store.slot] = pop(); },
      [&](Add) { Value right = pop(); stack.back() = add(stack.back(), right); },
      [&](Divide) { Value right = pop(); stack.back() = realOf(stack.back()) / realOf(right); },
      [&](Less) { Value right = pop(); stack.back() = realOf(stack.back()) < realOf(right) ? 1LL : 0LL; },
      [&](JumpUnless jump) {
        Value top = pop();
        if (auto whole = std::get_if<long long>(&top); whole && *whole == 0) at = jump.target;
      },
      [&](Jump jump) { at = jump.target; },
      [&](Halt) { running = false; },
    }, code[at++]);
  }
  return slots[1];
}

int main(int, char** arguments) {
  long long terms = std::atoll(arguments[1]);
  std::vector<Instruction> code = {
    Push{0LL}, Store{0},
    Load{0}, Push{terms}, Less{}, JumpUnless{17},
    Load{0}, Push{1LL}, Add{}, Store{0},
    Load{1}, Push{std::make_shared<const std::string>("three")}, Load{0}, Divide{}, Add{}, Store{1},
    Jump{2}, Halt{},
  };
  std::printf("%lld\n", (long long) (realOf(run(code)) * 1000000));
}
