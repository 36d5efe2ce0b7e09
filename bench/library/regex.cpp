#include <chrono>
#include <cstdio>
#include <fstream>
#include <regex>
#include <string>
#include <vector>

int main(int count, char** words) {
  std::ifstream log(words[1]);
  std::string text;
  std::vector<std::string> lines;
  for (std::string line; std::getline(log, line); lines.push_back(line)) text += line + '\n';
  for (int at = 2; at < count; at++) {
    auto start = std::chrono::steady_clock::now();
    std::regex regex(words[at], std::regex::optimize);
    long total = 0;
    for (std::sregex_iterator match(text.begin(), text.end(), regex), end; match != end; ++match) total += match->length();
    for (const auto& line : lines) total += std::regex_search(line, regex);
    std::printf("%ld %f\n", total, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
}
