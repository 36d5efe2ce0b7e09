#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>
using Matrix = std::vector<std::vector<double>>;

static int seed = 3;

static int randomBelow(int below) {
  seed = (seed * 1021 + 24631) % 1048573;
  return seed % below;
}

static Matrix makeChain(int size) {
  Matrix chain(size, std::vector<double>(size));
  for (auto& row : chain) {
    double total = 0;
    for (int j = 0; j < size; j++) total += row[j] = 1.0 + randomBelow(100) * (j % 7);
    for (double& each : row) each /= total;
  }
  return chain;
}

static Matrix product(const Matrix& a, const Matrix& b) {
  size_t size = a.size();
  Matrix c(size, std::vector<double>(size));
  for (size_t i = 0; i < size; i++) {
    for (size_t k = 0; k < size; k++) {
      double f = a[i][k];
      for (size_t j = 0; j < size; j++) c[i][j] += f * b[k][j];
    }
  }
  return c;
}

static double distance(const Matrix& a, const Matrix& b) {
  double total = 0;
  for (size_t i = 0; i < a.size(); i++) {
    for (size_t j = 0; j < a.size(); j++) total += std::abs(a[i][j] - b[i][j]);
  }
  return total;
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]);
  Matrix chain = makeChain(size);
  for (int round = 1; round <= 5; round++) {
    Matrix squared = product(chain, chain);
    std::printf("%d %.6f\n", round, distance(chain, squared));
    chain = std::move(squared);
  }
  std::printf("%.6f\n", *std::max_element(chain[0].begin(), chain[0].end()) * size);
}
