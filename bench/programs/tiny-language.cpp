#include <cctype>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>
using std::make_shared, std::make_unique, std::string, std::string_view, std::vector;

static const string_view programText = R"~(
let fib = fn(n) if n < 2 then n else fib(n - 1) + fib(n - 2);
let range = fn(from, to) if from < to then pair(from, range(from + 1, to)) else nil;
let map = fn(f, list) if list then pair(f(head(list)), map(f, tail(list))) else nil;
let keep = fn(f, list) if list then
    if f(head(list)) then pair(head(list), keep(f, tail(list))) else keep(f, tail(list)) else nil;
let fold = fn(f, sum, list) if list then fold(f, f(sum, head(list)), tail(list)) else sum;
let primes = fn(list) if list then pair(head(list), primes(keep(fn(n) n % head(list), tail(list)))) else nil;
let times = fn(factor) fn(n) n * factor;
let total = 0;
let step = 0;
while step < 2000 do { set total = (total * 31 + step) % 65521; set step = step + 1 };
fold(fn(a, b) a + b, total + fib(15), map(times(round), primes(range(2, 150)))))~";

struct Value;
struct Scope;
using Shared = std::shared_ptr<Value>;
using SharedScope = std::shared_ptr<Scope>;

struct Value {
  virtual ~Value() = default;
  virtual bool isTrue() const { return true; }
  virtual int number() const { throw std::runtime_error("a number is needed"); }
  virtual Shared call(vector<Shared>) const { throw std::runtime_error("a function is needed"); }
};

struct Nil : Value {
  bool isTrue() const override { return false; }
};

struct Number : Value {
  int value;
  explicit Number(int value) : value(value) {}
  bool isTrue() const override { return value != 0; }
  int number() const override { return value; }
};

struct Pair : Value {
  Shared head, tail;
  Pair(Shared head, Shared tail) : head(std::move(head)), tail(std::move(tail)) {}
};

struct Builtin : Value {
  Shared (*body)(vector<Shared>&);
  explicit Builtin(decltype(body) body) : body(body) {}
  Shared call(vector<Shared> values) const override { return body(values); }
};

static const Shared nil = make_shared<Nil>();

struct Scope {
  SharedScope parent;
  const vector<int>& names;
  vector<Shared> values;
  Scope(SharedScope parent, const vector<int>& names, vector<Shared> values)
      : parent(std::move(parent)), names(names), values(std::move(values)) {}

  Shared& find(int name) {
    for (size_t i = 0; i < names.size(); i++) {
      if (names[i] == name) return values[i];
    }
    if (!parent) throw std::runtime_error("unknown name");
    return parent->find(name);
  }
};

static vector<int> globalNames;

static void define(Scope& globals, int name, Shared value) {
  globalNames.push_back(name);
  globals.values.push_back(std::move(value));
}

struct Node {
  virtual ~Node() = default;
  virtual Shared evaluate(const SharedScope& scope) const = 0;
};
using Tree = std::unique_ptr<Node>;

struct Literal : Node {
  Shared value;
  Shared evaluate(const SharedScope&) const override { return value; }
};

struct Name : Node {
  int name;
  Shared evaluate(const SharedScope& scope) const override { return scope->find(name); }
};

struct Binary : Node {
  char symbol;
  Tree left, right;
  Shared evaluate(const SharedScope& scope) const override {
    int a = left->evaluate(scope)->number(), b = right->evaluate(scope)->number();
    switch (symbol) {
      case '+': return make_shared<Number>(a + b);
      case '-': return make_shared<Number>(a - b);
      case '*': return make_shared<Number>(a * b);
      case '%': return make_shared<Number>(a % b);
      default: return make_shared<Number>(a < b);
    }
  }
};

struct Choice : Node {
  Tree condition, ifTrue, ifFalse;
  Shared evaluate(const SharedScope& scope) const override {
    return (condition->evaluate(scope)->isTrue() ? ifTrue : ifFalse)->evaluate(scope);
  }
};

struct Loop : Node {
  Tree condition, body;
  Shared evaluate(const SharedScope& scope) const override {
    while (condition->evaluate(scope)->isTrue()) body->evaluate(scope);
    return nil;
  }
};

struct Binding : Node {
  bool isNew;
  int name;
  Tree value;
  Shared evaluate(const SharedScope& scope) const override {
    Shared result = value->evaluate(scope);
    if (isNew) define(*scope, name, result);
    else scope->find(name) = result;
    return result;
  }
};

struct Sequence : Node {
  vector<Tree> steps;
  Shared evaluate(const SharedScope& scope) const override {
    Shared result;
    for (const Tree& step : steps) result = step->evaluate(scope);
    return result;
  }
};

struct Function : Node {
  vector<int> parameters;
  Tree body;
  Shared evaluate(const SharedScope& scope) const override;
};

struct Closure : Value {
  const Function& function;
  SharedScope scope;
  Closure(const Function& function, SharedScope scope) : function(function), scope(std::move(scope)) {}
  Shared call(vector<Shared> values) const override {
    return function.body->evaluate(make_shared<Scope>(scope, function.parameters, std::move(values)));
  }
};

Shared Function::evaluate(const SharedScope& scope) const { return make_shared<Closure>(*this, scope); }

struct Call : Node {
  Tree callee;
  vector<Tree> arguments;
  Shared evaluate(const SharedScope& scope) const override {
    Shared function = callee->evaluate(scope);
    vector<Shared> values;
    values.reserve(arguments.size());
    for (const Tree& argument : arguments) values.push_back(argument->evaluate(scope));
    return function->call(std::move(values));
  }
};

static std::unordered_map<string_view, int> nameNumbers;

static int numberOfName(string_view name) { return nameNumbers.emplace(name, int(nameNumbers.size())).first->second; }

class Parser {
 public:
  explicit Parser(string_view text) {
    for (size_t next = 0; next < text.size();) {
      size_t start = next++;
      if (text[start] <= ' ') continue;
      while (std::isalnum(text[start]) && next < text.size() && std::isalnum(text[next])) next++;
      tokens.push_back(text.substr(start, next - start));
    }
    tokens.push_back("");
  }

  Tree sequence(string_view end) {
    auto node = make_unique<Sequence>();
    do node->steps.push_back(expression());
    while (accept(";"));
    expect(end);
    return node;
  }

 private:
  vector<string_view> tokens;
  size_t at = 0;

  bool accept(string_view token) { return tokens[at] == token && ++at; }

  void expect(string_view token) {
    if (!accept(token)) throw std::runtime_error("expected " + string(token));
  }

  Tree after(string_view token) {
    expect(token);
    return expression();
  }

  Tree expression() {
    if (bool isNew = accept("let"); isNew || accept("set")) {
      auto node = make_unique<Binding>();
      node->isNew = isNew, node->name = numberOfName(tokens[at++]), node->value = after("=");
      return node;
    }
    if (accept("if")) {
      auto node = make_unique<Choice>();
      node->condition = expression(), node->ifTrue = after("then"), node->ifFalse = after("else");
      return node;
    }
    if (accept("while")) {
      auto node = make_unique<Loop>();
      node->condition = expression(), node->body = after("do");
      return node;
    }
    if (!accept("fn")) return binary(0);
    auto node = make_unique<Function>();
    expect("(");
    do node->parameters.push_back(numberOfName(tokens[at++]));
    while (accept(","));
    node->body = after(")");
    return node;
  }

  Tree binary(int level) {
    static const string_view levels[] = {"<", "+-", "*%"};
    if (level == 3) return calls();
    Tree left = binary(level + 1);
    while (tokens[at].size() == 1 && levels[level].find(tokens[at]) != string::npos) {
      auto node = make_unique<Binary>();
      node->symbol = tokens[at++][0], node->left = std::move(left), node->right = binary(level + 1);
      left = std::move(node);
    }
    return left;
  }

  Tree calls() {
    Tree callee = primary();
    while (accept("(")) {
      auto node = make_unique<Call>();
      node->callee = std::move(callee);
      do node->arguments.push_back(expression());
      while (accept(","));
      expect(")");
      callee = std::move(node);
    }
    return callee;
  }

  Tree primary() {
    string_view token = tokens[at++];
    if (token == "(" || token == "{") return sequence(token == "(" ? ")" : "}");
    if (token[0] <= '9') {
      auto node = make_unique<Literal>();
      node->value = make_shared<Number>(std::atoi(token.data()));
      return node;
    }
    auto node = make_unique<Name>();
    node->name = numberOfName(token);
    return node;
  }
};

static Shared makePair(vector<Shared>& values) { return make_shared<Pair>(std::move(values[0]), std::move(values[1])); }
static Shared headOf(vector<Shared>& values) { return static_cast<Pair&>(*values[0]).head; }
static Shared tailOf(vector<Shared>& values) { return static_cast<Pair&>(*values[0]).tail; }

static int run(int round) {
  Tree program = Parser(programText).sequence("");
  globalNames.clear();
  auto globals = make_shared<Scope>(nullptr, globalNames, vector<Shared>());
  define(*globals, numberOfName("nil"), nil);
  define(*globals, numberOfName("round"), make_shared<Number>(round % 100));
  define(*globals, numberOfName("pair"), make_shared<Builtin>(makePair));
  define(*globals, numberOfName("head"), make_shared<Builtin>(headOf));
  define(*globals, numberOfName("tail"), make_shared<Builtin>(tailOf));
  int result = program->evaluate(globals)->number();
  globals->values.clear();
  return result;
}

int main(int, char** argv) {
  int total = 0;
  for (int round = 1; round <= std::atoi(argv[1]); round++) total = (total * 7 + run(round)) % 1000003;
  std::printf("%d %zu\n", total, nameNumbers.size());
}
