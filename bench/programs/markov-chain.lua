local seed = 3

local function random(below)
  seed = (seed * 1021 + 24631) % 1048573
  return seed % below
end

local function makeChain(size)
  local chain = {}
  for i = 1, size do
    local row, total = {}, 0
    for j = 1, size do
      row[j] = 1.0 + random(100) * ((j - 1) % 7)
      total = total + row[j]
    end
    for j = 1, size do row[j] = row[j] / total end
    chain[i] = row
  end
  return chain
end

local function product(a, b)
  local size, c = #a, {}
  for i = 1, size do
    local row = {}
    for j = 1, size do row[j] = 0.0 end
    for k = 1, size do
      local f, other = a[i][k], b[k]
      for j = 1, size do row[j] = row[j] + f * other[j] end
    end
    c[i] = row
  end
  return c
end

local function distance(a, b)
  local total = 0
  for i = 1, #a do
    for j = 1, #a do total = total + math.abs(a[i][j] - b[i][j]) end
  end
  return total
end

local size = tonumber(arg[1])
local chain = makeChain(size)
for round = 1, 5 do
  local squared = product(chain, chain)
  print(("%d %.6f"):format(round, distance(chain, squared)))
  chain = squared
end
local most = 0
for _, each in ipairs(chain[1]) do most = math.max(most, each) end
print(("%.6f"):format(most * size))
