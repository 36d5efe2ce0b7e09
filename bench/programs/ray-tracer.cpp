#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

struct Vector {
  double x = 0, y = 0, z = 0;

  Vector operator+(Vector other) const { return {x + other.x, y + other.y, z + other.z}; }
  Vector operator-(Vector other) const { return {x - other.x, y - other.y, z - other.z}; }
  Vector operator*(double factor) const { return {x * factor, y * factor, z * factor}; }
  double dot(Vector other) const { return x * other.x + y * other.y + z * other.z; }
  Vector unit() const { return *this * (1.0 / std::sqrt(dot(*this))); }
};

struct Sphere {
  Vector centre;
  double radius;
  Vector colour;

  double distance(Vector origin, Vector direction) const {
    Vector offset = centre - origin;
    double along = offset.dot(direction);
    double inside = radius * radius - offset.dot(offset) + along * along;
    return inside < 0 ? -1 : along - std::sqrt(inside);
  }
};

struct Hit {
  const Sphere* sphere = nullptr;
  double distance = 1e30;
};

static const Vector light = Vector{-1, 2, -1.5}.unit();
static std::vector<Sphere> spheres;

static Hit nearest(Vector origin, Vector direction) {
  Hit hit;
  for (const Sphere& sphere : spheres) {
    double found = sphere.distance(origin, direction);
    if (found > 1e-6 && found < hit.distance) hit = {&sphere, found};
  }
  return hit;
}

static Vector trace(Vector origin, Vector direction, int bounces) {
  auto [sphere, distance] = nearest(origin, direction);
  if (!sphere) return {0.2, 0.3, 0.5};
  Vector point = origin + direction * distance;
  Vector normal = (point - sphere->centre).unit();
  double brightness = normal.dot(light);
  if (brightness < 0 || nearest(point, light).sphere) brightness = 0;
  Vector colour = sphere->colour * (0.1 + 0.6 * brightness);
  if (bounces == 0) return colour;
  return colour + trace(point, direction - normal * (2 * direction.dot(normal)), bounces - 1) * 0.3;
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]);
  spheres.push_back({{0, -101, 5}, 100, {0.8, 0.8, 0.8}});
  for (int i = -1; i <= 1; i++) spheres.push_back({{1.7 * i, 0, 4.0 + i}, 0.9, {0.5 + 0.4 * i, 0.6, 0.3}});
  std::vector<Vector> image;
  for (int row = 0; row < size; row++) {
    for (int column = 0; column < size; column++) {
      image.push_back(trace({}, Vector{double(column) / size - 0.5, 0.5 - double(row) / size, 0.8}.unit(), 3));
    }
  }
  Vector total;
  for (Vector pixel : image) total = total + pixel;
  std::printf("%.4f %.4f %.4f\n", total.x, total.y, total.z);
}
