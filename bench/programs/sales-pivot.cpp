#include <algorithm>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>
using std::string, std::string_view, std::to_string, std::vector;

static const char* regions[] = {"north", "south", "east", "west", "coast", "hills"};
static int seed = 5;

static int randomBelow(int below) {
  seed = (seed * 1021 + 24631) % 1048573;
  return seed % below;
}

static string makeRow() {
  string row = regions[randomBelow(6)];
  row.append(",item-").append(to_string(randomBelow(400))).append(",").append(to_string(randomBelow(9) + 1));
  row.append(",").append(to_string(randomBelow(200))).append(".").append(to_string(randomBelow(90) + 10));
  return row;
}

template <class Number>
static Number parse(string_view text) {
  Number number = 0;
  std::from_chars(text.begin(), text.end(), number);
  return number;
}

struct Summary {
  string key;
  size_t sales;
  double revenue, median;
};

static Summary summarize(const string& key, vector<double>& amounts) {
  double revenue = 0;
  for (double amount : amounts) revenue += amount;
  std::sort(amounts.begin(), amounts.end());
  return {key, amounts.size(), revenue, amounts[amounts.size() / 2]};
}

int main(int, char** argv) {
  vector<string> rows(std::atoi(argv[1]) * 100);
  std::generate(rows.begin(), rows.end(), makeRow);
  std::unordered_map<string, vector<double>> groups;
  vector<string_view> cells;
  for (string_view row : rows) {
    cells.clear();
    for (size_t from = 0, to; from < row.size(); from = to + 1) {
      to = std::min(row.find(',', from), row.size());
      cells.push_back(row.substr(from, to - from));
    }
    groups[string(cells[0]).append("/").append(cells[1])].push_back(parse<int>(cells[2]) * parse<double>(cells[3]));
  }
  vector<Summary> summaries;
  for (auto& [key, amounts] : groups) summaries.push_back(summarize(key, amounts));
  std::sort(summaries.begin(), summaries.end(), [](const Summary& a, const Summary& b) {
    return a.revenue > b.revenue || (a.revenue == b.revenue && a.key < b.key);
  });
  for (int i = 0; i < 20; i++) {
    const Summary& each = summaries[i];
    std::printf("%-16s %6zu %12.2f %.2f\n", each.key.c_str(), each.sales, each.revenue, each.median);
  }
  std::printf("%zu\n", summaries.size());
}
