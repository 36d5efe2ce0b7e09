local function grow(depth)
  if depth == 0 then return {} end
  return { grow(depth - 1), grow(depth - 1) }
end

local function count(tree)
  if tree[1] then return 1 + count(tree[1]) + count(tree[2]) end
  return 1
end

local size = tonumber(arg[1])
local lasting = grow(18)
for depth = 4, 16, 4 do
  local trees, nodes = math.floor(size * 2 ^ (16 - depth)), 0
  for _ = 1, trees do nodes = nodes + count(grow(depth)) end
  print(trees .. " " .. depth .. " " .. nodes)
end
print(count(lasting))
