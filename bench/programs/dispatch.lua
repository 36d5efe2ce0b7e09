local function class(parent)
  local methods = {}
  for name, method in pairs(parent or {}) do methods[name] = method end
  methods.__index = methods
  return methods
end

local Circle = class()
function Circle:area() return 3.14159 * self.radius * self.radius end
function Circle:grow(amount) self.radius = self.radius + amount end

local Square = class()
function Square:area() return self.side * self.side end
function Square:grow(amount) self.side = self.side + amount end

local Rectangle = class()
function Rectangle:area() return self.width * self.height end
function Rectangle:grow(amount) self.width = self.width + amount end

local Triangle = class(Rectangle)
function Triangle:area() return 0.5 * self.width * self.height end

local function makeShape(n)
  local length, kind = 1.0 + n % 10, n * 7 % 11 % 4
  if kind == 0 then return setmetatable({ radius = length }, Circle) end
  if kind == 1 then return setmetatable({ side = length }, Square) end
  if kind == 2 then return setmetatable({ width = length, height = 2.0 }, Rectangle) end
  return setmetatable({ width = length, height = 3.0 }, Triangle)
end

local shapes = {}
for n = 1, 300000 do shapes[n] = makeShape(n - 1) end
local total = 0.0
for _ = 1, tonumber(arg[1]) do
  for i = 1, #shapes do
    local shape = shapes[i]
    shape:grow(0.125)
    total = total + shape:area()
  end
end
print(string.format("%.2f", total))
