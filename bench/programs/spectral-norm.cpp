#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <vector>

using Vector = std::vector<double>;

static double entry(int row, int column) {
  int diagonal = row + column;
  return 1.0 / (diagonal * (diagonal + 1) / 2 + row + 1);
}

static Vector multiply(const Vector& vector, bool transposed) {
  int size = vector.size();
  Vector product(size);
  for (int i = 0; i < size; i++) {
    double sum = 0;
    if (transposed) {
      for (int j = 0; j < size; j++) sum += entry(j, i) * vector[j];
    } else {
      for (int j = 0; j < size; j++) sum += entry(i, j) * vector[j];
    }
    product[i] = sum;
  }
  return product;
}

static double dot(const Vector& a, const Vector& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

int main(int, char** argv) {
  Vector current(std::atoi(argv[1]), 1.0), previous;
  for (int round = 0; round < 20; round++) {
    previous = current;
    current = multiply(multiply(previous, false), true);
  }
  std::printf("%.9f\n", std::sqrt(dot(current, previous) / dot(previous, previous)));
}
