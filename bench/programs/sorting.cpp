#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <vector>

struct Player {
  int id, score;
};

static int seed = 1;

static int nextRandom() { return seed = (seed * 1021 + 24631) % 1048573; }

int main(int, char** argv) {
  int size = std::atoi(argv[1]);
  std::vector<int> numbers;
  std::vector<Player> players;
  for (int id = 0; id < size; id++) {
    numbers.push_back(nextRandom());
    players.push_back({id, nextRandom() % 5000});
  }
  std::sort(numbers.begin(), numbers.end());
  std::sort(players.begin(), players.end(),
            [](Player a, Player b) { return a.score != b.score ? a.score > b.score : a.id < b.id; });
  int checksum = 0;
  for (int i = 0; i < size; i++) checksum = (checksum * 31 + numbers[i] + players[i].id) % 1000003;
  std::printf("%d\n", checksum);
}
