const count = 7
const [x, y, z, vx, vy, vz, mass] = [[], [], [], [], [], [], []]

function addBody(distance, speed, tilt, weight) {
  x.push(distance)
  y.push(0)
  z.push(distance * tilt)
  vx.push(0)
  vy.push(speed)
  vz.push(0)
  mass.push(weight)
}

function advance(step) {
  for (let i = 0; i < count; i++) {
    for (let j = i + 1; j < count; j++) {
      const dx = x[i] - x[j]
      const dy = y[i] - y[j]
      const dz = z[i] - z[j]
      const squared = dx * dx + dy * dy + dz * dz
      const pull = step / (squared * Math.sqrt(squared))
      const onI = mass[j] * pull
      const onJ = mass[i] * pull
      vx[i] -= dx * onI
      vy[i] -= dy * onI
      vz[i] -= dz * onI
      vx[j] += dx * onJ
      vy[j] += dy * onJ
      vz[j] += dz * onJ
    }
  }
  for (let i = 0; i < count; i++) {
    x[i] += step * vx[i]
    y[i] += step * vy[i]
    z[i] += step * vz[i]
  }
}

function energy() {
  let total = 0
  for (let i = 0; i < count; i++) {
    total += 0.5 * mass[i] * (vx[i] * vx[i] + vy[i] * vy[i] + vz[i] * vz[i])
    for (let j = i + 1; j < count; j++) {
      const [dx, dy, dz] = [x[i] - x[j], y[i] - y[j], z[i] - z[j]]
      total -= (mass[i] * mass[j]) / Math.sqrt(dx * dx + dy * dy + dz * dz)
    }
  }
  return total
}

const size = Number(process.argv[2])
addBody(0, 0, 0, 40)
for (let i = 1; i < count; i++) {
  const distance = 1.5 * i * i
  addBody(distance, Math.sqrt(40 / distance), 0.01 * i, 0.002 * i)
}
console.log(energy().toFixed(9))
for (let round = 0; round < size; round++) advance(0.005)
console.log(energy().toFixed(9))
