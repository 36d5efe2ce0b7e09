#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

struct Value;
using Array = std::vector<Value>;
using Object = std::vector<std::pair<std::string, Value>>;

struct Value {
  std::variant<std::nullptr_t, bool, double, std::string, Array, Object> data;

  template <class T>
  const T& as() const { return std::get<T>(data); }

  const Value& operator[](std::string_view key) const {
    for (const auto& [name, value] : as<Object>()) {
      if (name == key) return value;
    }
    throw std::out_of_range("no such member");
  }
};

class Parser {
 public:
  explicit Parser(const std::string& text) : at(text.c_str()), end(at + text.size()) {}

  Value parseValue() {
    if (take('"')) return {parseString()};
    if (take('{')) return {parseObject()};
    if (take('[')) return {parseArray()};
    if (takeWord("true")) return {true};
    if (takeWord("false")) return {false};
    if (takeWord("null")) return {nullptr};
    double number;
    auto [next, error] = std::from_chars(at, end, number);
    if (error != std::errc()) throw std::runtime_error("expected a value");
    at = next;
    return {number};
  }

 private:
  const char *at, *end;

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

  std::string parseString() {
    std::string text;
    for (;;) {
      const char* start = at;
      while (*at != '"' && *at != '\\' && static_cast<unsigned char>(*at) >= ' ') at++;
      text.append(start, at - start);
      char stop = *at++;
      if (stop == '"') return text;
      if (stop != '\\') throw std::runtime_error("unfinished string");
      text += std::string_view("\"\\/\b\f\n\r\t").at(std::string_view("\"\\/bfnrt").find(*at++));
    }
  }

  Array parseArray() {
    Array items;
    if (take(']')) return items;
    items.reserve(4);
    do items.push_back(parseValue());
    while (take(','));
    expect(']');
    return items;
  }

  Object parseObject() {
    Object members;
    if (take('}')) return members;
    members.reserve(8);
    do {
      expect('"');
      std::string key = parseString();
      expect(':');
      members.emplace_back(std::move(key), parseValue());
    } while (take(','));
    expect('}');
    return members;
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
    Value document = Parser(text).parseValue();
    for (const Value& record : document.as<Array>()) {
      if (!record["sold"].as<bool>()) continue;
      total += record["price"].as<double>() * record["sizes"].as<Array>()[1].as<double>() +
               record["name"].as<std::string>().size();
    }
  }
  std::printf("%zu %.2f\n", text.size(), total);
}
