class Vector {
  constructor(x, y, z) {
    this.x = x
    this.y = y
    this.z = z
  }
  plus(other) {
    return new Vector(this.x + other.x, this.y + other.y, this.z + other.z)
  }
  minus(other) {
    return new Vector(this.x - other.x, this.y - other.y, this.z - other.z)
  }
  times(factor) {
    return new Vector(this.x * factor, this.y * factor, this.z * factor)
  }
  dot(other) {
    return this.x * other.x + this.y * other.y + this.z * other.z
  }
  unit() {
    return this.times(1 / Math.sqrt(this.dot(this)))
  }
}

function distanceTo(sphere, origin, direction) {
  const offset = sphere.centre.minus(origin)
  const along = offset.dot(direction)
  const inside = sphere.radius * sphere.radius - offset.dot(offset) + along * along
  return inside < 0 ? -1 : along - Math.sqrt(inside)
}

const light = new Vector(-1, 2, -1.5).unit()
const spheres = [{ centre: new Vector(0, -101, 5), radius: 100, colour: new Vector(0.8, 0.8, 0.8) }]

function nearest(origin, direction) {
  let sphere = null
  let distance = 1e30
  for (const candidate of spheres) {
    const found = distanceTo(candidate, origin, direction)
    if (found > 1e-6 && found < distance) {
      sphere = candidate
      distance = found
    }
  }
  return { sphere, distance }
}

function trace(origin, direction, bounces) {
  const { sphere, distance } = nearest(origin, direction)
  if (!sphere) return new Vector(0.2, 0.3, 0.5)
  const point = origin.plus(direction.times(distance))
  const normal = point.minus(sphere.centre).unit()
  let brightness = normal.dot(light)
  if (brightness < 0 || nearest(point, light).sphere) brightness = 0
  const colour = sphere.colour.times(0.1 + 0.6 * brightness)
  if (bounces === 0) return colour
  const mirrored = direction.minus(normal.times(2 * direction.dot(normal)))
  return colour.plus(trace(point, mirrored, bounces - 1).times(0.3))
}

const size = Number(process.argv[2])
for (let i = -1; i <= 1; i++) {
  spheres.push({ centre: new Vector(1.7 * i, 0, 4 + i), radius: 0.9, colour: new Vector(0.5 + 0.4 * i, 0.6, 0.3) })
}
const image = []
const eye = new Vector(0, 0, 0)
for (let row = 0; row < size; row++) {
  for (let column = 0; column < size; column++) {
    image.push(trace(eye, new Vector(column / size - 0.5, 0.5 - row / size, 0.8).unit(), 3))
  }
}
const total = image.reduce((sum, pixel) => sum.plus(pixel))
console.log(total.x.toFixed(4), total.y.toFixed(4), total.z.toFixed(4))
