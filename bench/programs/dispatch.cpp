#include <cstdio>
#include <cstdlib>
#include <memory>
#include <vector>

struct Shape {
  virtual ~Shape() = default;
  virtual double area() const = 0;
  virtual void grow(double amount) = 0;
};

struct Circle : Shape {
  double radius;
  explicit Circle(double radius) : radius(radius) {}
  double area() const override { return 3.14159 * radius * radius; }
  void grow(double amount) override { radius += amount; }
};

struct Square : Shape {
  double side;
  explicit Square(double side) : side(side) {}
  double area() const override { return side * side; }
  void grow(double amount) override { side += amount; }
};

struct Rectangle : Shape {
  double width, height;
  Rectangle(double width, double height) : width(width), height(height) {}
  double area() const override { return width * height; }
  void grow(double amount) override { width += amount; }
};

struct Triangle : Rectangle {
  using Rectangle::Rectangle;
  double area() const override { return 0.5 * width * height; }
};

static std::unique_ptr<Shape> makeShape(int n) {
  double length = 1.0 + n % 10;
  switch (n * 7 % 11 % 4) {
    case 0: return std::make_unique<Circle>(length);
    case 1: return std::make_unique<Square>(length);
    case 2: return std::make_unique<Rectangle>(length, 2.0);
    default: return std::make_unique<Triangle>(length, 3.0);
  }
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]);
  std::vector<std::unique_ptr<Shape>> shapes;
  for (int n = 0; n < 300000; n++) shapes.push_back(makeShape(n));
  double total = 0;
  for (int round = 0; round < size; round++) {
    for (const auto& shape : shapes) {
      shape->grow(0.125);
      total += shape->area();
    }
  }
  std::printf("%.2f\n", total);
}
