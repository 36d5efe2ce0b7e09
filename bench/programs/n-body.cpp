#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

constexpr int count = 7;
static std::vector<double> x, y, z, vx, vy, vz, mass;

static void addBody(double distance, double speed, double tilt, double weight) {
  x.push_back(distance);
  y.push_back(0);
  z.push_back(distance * tilt);
  vx.push_back(0);
  vy.push_back(speed);
  vz.push_back(0);
  mass.push_back(weight);
}

static void advance(double step) {
  for (int i = 0; i < count; i++) {
    for (int j = i + 1; j < count; j++) {
      double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
      double squared = dx * dx + dy * dy + dz * dz;
      double pull = step / (squared * std::sqrt(squared));
      double onI = mass[j] * pull, onJ = mass[i] * pull;
      vx[i] -= dx * onI;
      vy[i] -= dy * onI;
      vz[i] -= dz * onI;
      vx[j] += dx * onJ;
      vy[j] += dy * onJ;
      vz[j] += dz * onJ;
    }
  }
  for (int i = 0; i < count; i++) {
    x[i] += step * vx[i];
    y[i] += step * vy[i];
    z[i] += step * vz[i];
  }
}

static double energy() {
  double total = 0;
  for (int i = 0; i < count; i++) {
    total += 0.5 * mass[i] * (vx[i] * vx[i] + vy[i] * vy[i] + vz[i] * vz[i]);
    for (int j = i + 1; j < count; j++) {
      double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
      total -= mass[i] * mass[j] / std::sqrt(dx * dx + dy * dy + dz * dz);
    }
  }
  return total;
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]);
  addBody(0, 0, 0, 40);
  for (int i = 1; i < count; i++) {
    double distance = 1.5 * i * i;
    addBody(distance, std::sqrt(40 / distance), 0.01 * i, 0.002 * i);
  }
  std::printf("%.9f\n", energy());
  for (int round = 0; round < size; round++) advance(0.005);
  std::printf("%.9f\n", energy());
}
