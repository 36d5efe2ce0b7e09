#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>
using std::string, std::string_view, std::to_string;

static const char* pages[] = {"/", "/index.html", "/Docs/Install", "/docs/tour", "/api/items", "/API/users", "/img/logo.png"};
static const char* agents[] = {
    "Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/128.0",
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/126.0",
    "Mozilla/5.0 (compatible; ExampleBot/2.1; +http://example.com/bot.html)",
    "curl/8.5.0",
};
static const int statuses[] = {200, 200, 200, 200, 304, 404, 500};
static int seed = 7;

static int randomBelow(int below) {
  seed = (seed * 1021 + 24631) % 1048573;
  return seed % below;
}

static void addLine(string& log) {
  log.append("10.0.").append(to_string(randomBelow(4))).append(".").append(to_string(randomBelow(250)));
  log.append("|GET ").append(pages[randomBelow(7)]);
  if (randomBelow(3) == 0) log.append("?id=").append(to_string(randomBelow(1000)));
  log.append(" HTTP/1.1|").append(to_string(statuses[randomBelow(7)])).append("|").append(to_string(randomBelow(9000)));
  log.append("|").append(agents[randomBelow(4)]).append("\n");
}

static std::vector<string_view> split(string_view text, char separator) {
  std::vector<string_view> parts;
  parts.reserve(8);
  for (size_t from = 0; from < text.size();) {
    size_t to = std::min(text.find(separator, from), text.size());
    parts.push_back(text.substr(from, to - from));
    from = to + 1;
  }
  return parts;
}

static string lowered(string_view text) {
  string lower(text);
  for (char& c : lower) c += c >= 'A' && c <= 'Z' ? 32 : 0;
  return lower;
}

static int numberIn(string_view text) {
  int number = 0;
  std::from_chars(text.begin(), text.end(), number);
  return number;
}

static const char* browserOf(string_view agent) {
  string lower = lowered(agent);
  if (lower.find("bot") != string::npos) return "robot";
  if (lower.find("firefox") != string::npos) return "firefox";
  return lower.find("chrome") != string::npos ? "chrome" : "other";
}

struct Tally {
  int hits = 0;
  long long bytes = 0;
};

int main(int, char** argv) {
  string log;
  for (int left = std::atoi(argv[1]) * 100; left > 0; left--) addLine(log);
  std::map<string, Tally> byPage;
  std::map<string_view, int> byBrowser;
  std::unordered_set<string_view> visitors;
  int failures = 0;
  for (string_view line : split(log, '\n')) {
    auto fields = split(line, '|');
    string page = lowered(split(fields[1], ' ')[1]);
    Tally& tally = byPage[page.substr(0, page.find('?'))];
    tally.hits++;
    tally.bytes += numberIn(fields[3]);
    if (numberIn(fields[2]) >= 400) failures++;
    byBrowser[browserOf(fields[4])]++;
    visitors.insert(fields[0]);
  }
  for (const auto& [page, tally] : byPage) std::printf("%s %d %lld\n", page.c_str(), tally.hits, tally.bytes);
  for (const auto& [browser, count] : byBrowser) std::printf("%s %d\n", browser.data(), count);
  std::printf("%zu %d\n", visitors.size(), failures);
}
