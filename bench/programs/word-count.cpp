#include <algorithm>
#include <cctype>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <unordered_map>
#include <vector>

static const char* syllables[] = {"ka", "Lo", "mi", "ren", "Tu", "sha", "o", "vin", "de", "Pa", "qui", "zo"};
static int seed = 1;

static int randomBelow(int below) {
  seed = (seed * 1021 + 24631) % 1048573;
  return seed % below;
}

static std::string makeLine() {
  std::string line;
  for (int word = 0; word < 12; word++) {
    if (word > 0) line += ' ';
    for (int left = randomBelow(4); left >= 0; left--) line += syllables[randomBelow(12)];
  }
  return line;
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]);
  std::vector<std::string> lines(5000);
  std::generate(lines.begin(), lines.end(), makeLine);
  std::unordered_map<std::string, int> counts;
  for (int round = 0; round < size; round++) {
    for (std::string line : lines) {
      for (char& c : line) c = std::tolower(static_cast<unsigned char>(c));
      for (size_t from = 0; from < line.size();) {
        size_t to = std::min(line.find(' ', from), line.size());
        counts[line.substr(from, to - from)]++;
        from = to + 1;
      }
    }
  }
  std::string commonest;
  int most = 0;
  for (const auto& [word, count] : counts) {
    if (count > most || (count == most && word < commonest)) commonest = word, most = count;
  }
  std::printf("%zu %s %d\n", counts.size(), commonest.c_str(), most);
}
