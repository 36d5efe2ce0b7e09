#include <cctype>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>
using std::string, std::string_view, std::vector;

static const string_view syllables[] = {"an", "te", "ri", "o", "mul", "ber", "is", "qua", "the", "ing"};
constexpr int width = 60;
static int seed = 11;

static int randomBelow(int below) {
  seed = (seed * 1021 + 24631) % 1048573;
  return seed % below;
}

static string makeParagraph() {
  string text;
  for (int word = 0; word < 120; word++) {
    for (int left = randomBelow(3); left >= 0; left--) text += syllables[randomBelow(10)];
    int mark = randomBelow(20);
    text += mark == 0 ? ". " : mark == 1 ? " -- " : mark == 2 ? " ,  " : " ";
  }
  return text;
}

static string replaced(string_view text, string_view old, string_view with) {
  string result;
  size_t from = 0;
  for (size_t at; (at = text.find(old, from)) != string::npos; from = at + old.size())
    result.append(text.substr(from, at - from)).append(with);
  return result.append(text.substr(from));
}

static vector<string> tidyWords(const string& paragraph) {
  string text = replaced(replaced(paragraph, " ,", ","), " -- ", "; ");
  vector<string> words;
  bool startsSentence = true;
  for (size_t from = 0, to; (from = text.find_first_not_of(' ', from)) != string::npos; from = to) {
    to = text.find(' ', from);
    string& word = words.emplace_back(text, from, to - from);
    if (startsSentence) word[0] = char(std::toupper(word[0]));
    startsSentence = word.back() == '.';
  }
  return words;
}

static string justified(const vector<string>& words, int letters) {
  int gaps = int(words.size()) - 1;
  string line = words[0];
  line.reserve(width);
  for (int i = 1; i <= gaps; i++) line.append((width - letters) / gaps + (i <= (width - letters) % gaps), ' ').append(words[i]);
  return line;
}

static string joined(const vector<string>& parts, char separator) {
  string text;
  for (const string& part : parts) text.append(part).push_back(separator);
  text.pop_back();
  return text;
}

int main(int, char** argv) {
  vector<string> lines;
  for (int left = std::atoi(argv[1]); left > 0; left--) {
    vector<string> pending;
    int letters = 0;
    for (const string& word : tidyWords(makeParagraph())) {
      if (letters + pending.size() + word.size() > width) {
        lines.push_back(justified(pending, letters));
        pending.clear();
        letters = 0;
      }
      pending.push_back(word);
      letters += int(word.size());
    }
    lines.push_back(joined(pending, ' '));
  }
  string page = joined(lines, '\n');
  int found = 0;
  for (size_t at = 0; (at = page.find("theing", at)) != string::npos; at += 6) found++;
  std::printf("%s\n%s\n%zu %zu %d\n", lines[0].c_str(), lines[lines.size() - 2].c_str(), lines.size(), page.size(), found);
}
