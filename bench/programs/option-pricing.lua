local sqrt, log, exp, sin, cos, max = math.sqrt, math.log, math.exp, math.sin, math.cos, math.max
local MONTHS, RATE, VOLATILITY = 12, 0.03, 0.25
local strikes, seed = { 80.0, 100.0, 120.0 }, 12345

local function uniform()
  seed = seed * 16807 % 2147483647
  return seed / 2147483647
end

local function normals()
  local radius = sqrt(-2 * log(uniform()))
  local angle = 2 * math.pi * uniform()
  return radius * cos(angle), radius * sin(angle)
end

local function afterMonth(price, shock)
  local step = 1 / MONTHS
  return price * exp((RATE - VOLATILITY * VOLATILITY / 2) * step + VOLATILITY * sqrt(step) * shock)
end

local size = tonumber(arg[1])
local plain, averaged, utility = { 0, 0, 0 }, { 0, 0, 0 }, 0
for _ = 1, size do
  local price, product = 100.0, 1.0
  for _ = 1, MONTHS / 2 do
    local first, second = normals()
    price = afterMonth(price, first)
    product = product * price
    price = afterMonth(price, second)
    product = product * price
  end
  local mean = product ^ (1 / MONTHS)
  utility = utility + price ^ 0.3
  for i = 1, #strikes do
    plain[i] = plain[i] + max(price - strikes[i], 0)
    averaged[i] = averaged[i] + max(mean - strikes[i], 0)
  end
end
local discount = exp(-RATE) / size
for i = 1, #strikes do print(("%.4f %.4f"):format(plain[i] * discount, averaged[i] * discount)) end
print(("%.4f"):format(utility / size))
