// As the fast C++ parsers do, this keeps all values in one array, and unescapes strings in its own copy of the text.
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

enum class Kind { Null, False, True, Number, String, Array, Object };

// Its parts follow it. An object's are names and values by turns.
struct Value {
  Kind kind;
  unsigned span = 1;
  double number = 0;
  std::string_view text{};

  const Value* first() const { return this + 1; }
  const Value* after() const { return this + span; }

  const Value& operator[](std::string_view key) const {
    for (const Value* name = first(); name != after(); name = name->after()->after()) {
      if (name->text == key) return *name->after();
    }
    throw std::out_of_range("no such member");
  }
};

class Document {
 public:
  explicit Document(const std::string& source) : text(source), at(text.data()), end(at + text.size()) {
    values.reserve(text.size() / 6);
    parseValue();
  }

  const Value& root() const { return values[0]; }

 private:
  std::string text;
  char *at, *end;
  std::vector<Value> values;

  bool take(char c) {
    while (*at == ' ' || *at == '\n' || *at == '\r' || *at == '\t') at++;
    if (*at != c) return false;
    at++;
    return true;
  }

  void expect(char c) {
    if (!take(c)) throw std::runtime_error(std::string("expected ") + c);
  }

  bool takeWord(std::string_view word) {
    if (std::string_view(at, end - at).substr(0, word.size()) != word) return false;
    at += word.size();
    return true;
  }

  void parseValue() {
    if (take('"')) return parseString();
    if (take('{')) return parseParts(Kind::Object, '}');
    if (take('[')) return parseParts(Kind::Array, ']');
    if (takeWord("true")) return values.push_back({Kind::True});
    if (takeWord("false")) return values.push_back({Kind::False});
    if (takeWord("null")) return values.push_back({Kind::Null});
    double number;
    auto [next, error] = std::from_chars(at, end, number);
    if (error != std::errc()) throw std::runtime_error("expected a value");
    at += next - at;
    values.push_back({Kind::Number, 1, number});
  }

  void parseString() {
    char *start = at, *out = at;
    for (char c; (c = *at++) != '"'; *out++ = c) {
      if (static_cast<unsigned char>(c) < ' ') throw std::runtime_error("unfinished string");
      if (c == '\\') c = std::string_view("\"\\/\b\f\n\r\t").at(std::string_view("\"\\/bfnrt").find(*at++));
    }
    values.push_back({Kind::String, 1, 0, {start, size_t(out - start)}});
  }

  void parseParts(Kind kind, char closer) {
    size_t index = values.size();
    values.push_back({kind});
    if (take(closer)) return;
    do {
      if (kind == Kind::Object) expect('"'), parseString(), expect(':');
      parseValue();
    } while (take(','));
    expect(closer);
    values[index].span = unsigned(values.size() - index);
  }
};

int main(int, char** argv) {
  std::string text = "[";
  for (int id = 0; id < 2000; id++) {
    char record[200];
    std::snprintf(record, sizeof record,
                  R"({"id": %d, "name": "part \"%d\"", "price": %d.25, "sold": %s, )"
                  R"("sizes": [%d, %d, %d], "maker": {"city": "Turin", "note": null}})",
                  id, id * 7, id % 90, id % 3 == 0 ? "true" : "false", id % 5, id % 7, id % 11);
    text.append(id > 0 ? ",\n" : "").append(record);
  }
  text += "]";

  double total = 0;
  for (int round = std::atoi(argv[1]); round > 0; round--) {
    Document document(text);
    const Value& records = document.root();
    for (const Value* record = records.first(); record != records.after(); record = record->after()) {
      if ((*record)["sold"].kind != Kind::True) continue;
      total += (*record)["price"].number * (*record)["sizes"].first()->after()->number + (*record)["name"].text.size();
    }
  }
  std::printf("%zu %.2f\n", text.size(), total);
}
