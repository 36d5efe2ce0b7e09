#include <cstdio>
#include <cstdlib>
#include <string>

static const std::string names[] = {"bolt", "washer", "hinge", "bracket", "rivet"};

static std::string makeTable(int number) {
  std::string text = "<table>\n";
  for (int row = 0; row < 1000; row++) {
    text.append("<tr id=\"").append(std::to_string(number)).append("-").append(std::to_string(row));
    text.append("\"><td>").append(names[row % 5]).append("</td><td>");
    text.append(std::to_string(row * number)).append("</td><td>");
    for (int star = 0; star <= row % 7; star++) text += '*';
    text += "</td></tr>\n";
  }
  text += "</table>\n";
  return text;
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]), length = 0, checksum = 0;
  for (int number = 1; number <= size; number++) {
    std::string text = makeTable(number);
    length += text.size();
    for (size_t i = 0; i < text.size(); i += 101) checksum = (checksum * 31 + text[i]) % 1000003;
  }
  std::printf("%d %d\n", length, checksum);
}
