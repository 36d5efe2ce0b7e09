local sqrt = math.sqrt
local count = 7
local x, y, z, vx, vy, vz, mass = {}, {}, {}, {}, {}, {}, {}

local function addBody(distance, speed, tilt, weight)
  local i = #mass + 1
  x[i], y[i], z[i] = distance, 0.0, distance * tilt
  vx[i], vy[i], vz[i] = 0.0, speed, 0.0
  mass[i] = weight
end

local function advance(step)
  local x, y, z, vx, vy, vz, mass = x, y, z, vx, vy, vz, mass
  for i = 1, count do
    for j = i + 1, count do
      local dx, dy, dz = x[i] - x[j], y[i] - y[j], z[i] - z[j]
      local squared = dx * dx + dy * dy + dz * dz
      local pull = step / (squared * sqrt(squared))
      local onI, onJ = mass[j] * pull, mass[i] * pull
      vx[i] = vx[i] - dx * onI
      vy[i] = vy[i] - dy * onI
      vz[i] = vz[i] - dz * onI
      vx[j] = vx[j] + dx * onJ
      vy[j] = vy[j] + dy * onJ
      vz[j] = vz[j] + dz * onJ
    end
  end
  for i = 1, count do
    x[i] = x[i] + step * vx[i]
    y[i] = y[i] + step * vy[i]
    z[i] = z[i] + step * vz[i]
  end
end

local function energy()
  local total = 0.0
  for i = 1, count do
    total = total + 0.5 * mass[i] * (vx[i] * vx[i] + vy[i] * vy[i] + vz[i] * vz[i])
    for j = i + 1, count do
      local dx, dy, dz = x[i] - x[j], y[i] - y[j], z[i] - z[j]
      total = total - mass[i] * mass[j] / sqrt(dx * dx + dy * dy + dz * dz)
    end
  end
  return total
end

addBody(0.0, 0.0, 0.0, 40.0)
for i = 1, count - 1 do
  local distance = 1.5 * i * i
  addBody(distance, sqrt(40.0 / distance), 0.01 * i, 0.002 * i)
end
print(string.format("%.9f", energy()))
for _ = 1, tonumber(arg[1]) do advance(0.005) end
print(string.format("%.9f", energy()))
