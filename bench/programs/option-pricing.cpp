#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <utility>

constexpr int months = 12;
constexpr double rate = 0.03, volatility = 0.25, strikes[] = {80, 100, 120};
static long long seed = 12345;

static double uniform() {
  seed = seed * 16807 % 2147483647;
  return double(seed) / 2147483647.0;
}

static std::pair<double, double> normals() {
  double radius = std::sqrt(-2 * std::log(uniform()));
  double angle = 2 * M_PI * uniform();
  return {radius * std::cos(angle), radius * std::sin(angle)};
}

static double afterMonth(double price, double shock) {
  double step = 1.0 / months;
  return price * std::exp((rate - volatility * volatility / 2) * step + volatility * std::sqrt(step) * shock);
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]);
  double plain[3] = {}, averaged[3] = {}, utility = 0;
  for (int year = 0; year < size; year++) {
    double price = 100, product = 1;
    for (int pair = 0; pair < months / 2; pair++) {
      auto [first, second] = normals();
      product *= price = afterMonth(price, first);
      product *= price = afterMonth(price, second);
    }
    double mean = std::pow(product, 1.0 / months);
    utility += std::pow(price, 0.3);
    for (int i = 0; i < 3; i++) {
      plain[i] += std::max(price - strikes[i], 0.0);
      averaged[i] += std::max(mean - strikes[i], 0.0);
    }
  }
  double discount = std::exp(-rate) / size;
  for (int i = 0; i < 3; i++) std::printf("%.4f %.4f\n", plain[i] * discount, averaged[i] * discount);
  std::printf("%.4f\n", utility / size);
}
