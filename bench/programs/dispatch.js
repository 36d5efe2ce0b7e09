class Circle {
  constructor(radius) {
    this.radius = radius
  }
  area() {
    return 3.14159 * this.radius * this.radius
  }
  grow(amount) {
    this.radius += amount
  }
}

class Square {
  constructor(side) {
    this.side = side
  }
  area() {
    return this.side * this.side
  }
  grow(amount) {
    this.side += amount
  }
}

class Rectangle {
  constructor(width, height) {
    this.width = width
    this.height = height
  }
  area() {
    return this.width * this.height
  }
  grow(amount) {
    this.width += amount
  }
}

class Triangle extends Rectangle {
  area() {
    return 0.5 * this.width * this.height
  }
}

function makeShape(n) {
  const length = 1 + (n % 10)
  switch (((n * 7) % 11) % 4) {
    case 0:
      return new Circle(length)
    case 1:
      return new Square(length)
    case 2:
      return new Rectangle(length, 2)
    default:
      return new Triangle(length, 3)
  }
}

function main(size) {
  const shapes = Array.from({ length: 300_000 }, (_, n) => makeShape(n))
  let total = 0
  for (let round = 0; round < size; round++) {
    for (const shape of shapes) {
      shape.grow(0.125)
      total += shape.area()
    }
  }
  console.log(total.toFixed(2))
}

main(Number(process.argv[2]))
