local sqrt = math.sqrt

local function vector(x, y, z) return { x = x, y = y, z = z } end
local function add(a, b) return { x = a.x + b.x, y = a.y + b.y, z = a.z + b.z } end
local function subtract(a, b) return { x = a.x - b.x, y = a.y - b.y, z = a.z - b.z } end
local function scale(a, factor) return { x = a.x * factor, y = a.y * factor, z = a.z * factor } end
local function dot(a, b) return a.x * b.x + a.y * b.y + a.z * b.z end
local function unit(a) return scale(a, 1.0 / sqrt(dot(a, a))) end

local function distanceTo(sphere, origin, direction)
  local offset = subtract(sphere.centre, origin)
  local along = dot(offset, direction)
  local inside = sphere.radius * sphere.radius - dot(offset, offset) + along * along
  if inside < 0.0 then return -1.0 end
  return along - sqrt(inside)
end

local light = unit(vector(-1.0, 2.0, -1.5))
local spheres = { { centre = vector(0.0, -101.0, 5.0), radius = 100.0, colour = vector(0.8, 0.8, 0.8) } }

local function nearest(origin, direction)
  local sphere, distance = nil, 1e30
  for i = 1, #spheres do
    local found = distanceTo(spheres[i], origin, direction)
    if found > 1e-6 and found < distance then sphere, distance = spheres[i], found end
  end
  return sphere, distance
end

local function trace(origin, direction, bounces)
  local sphere, distance = nearest(origin, direction)
  if not sphere then return vector(0.2, 0.3, 0.5) end
  local point = add(origin, scale(direction, distance))
  local normal = unit(subtract(point, sphere.centre))
  local brightness = dot(normal, light)
  if brightness < 0.0 or nearest(point, light) then brightness = 0.0 end
  local colour = scale(sphere.colour, 0.1 + 0.6 * brightness)
  if bounces == 0 then return colour end
  local mirrored = subtract(direction, scale(normal, 2.0 * dot(direction, normal)))
  return add(colour, scale(trace(point, mirrored, bounces - 1), 0.3))
end

local size = tonumber(arg[1])
for i = -1, 1 do
  spheres[#spheres + 1] = { centre = vector(1.7 * i, 0.0, 4.0 + i), radius = 0.9, colour = vector(0.5 + 0.4 * i, 0.6, 0.3) }
end
local image, eye = {}, vector(0.0, 0.0, 0.0)
for row = 0, size - 1 do
  for column = 0, size - 1 do
    image[#image + 1] = trace(eye, unit(vector(column / size - 0.5, 0.5 - row / size, 0.8)), 3)
  end
end
local total = vector(0.0, 0.0, 0.0)
for i = 1, #image do total = add(total, image[i]) end
print(string.format("%.4f %.4f %.4f", total.x, total.y, total.z))
