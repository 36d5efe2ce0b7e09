local seed = 1

local function random()
  seed = (seed * 1021 + 24631) % 1048573
  return seed
end

local stock, removed, found = {}, 0, 0
for order = 1, tonumber(arg[1]) do
  local item = (random() + order) % 50000 * 7919
  local amount = (stock[item] or 0) + order % 5
  if amount > 6 then
    stock[item] = nil
    removed = removed + 1
  else
    stock[item] = amount
  end
  if stock[item + 7919] then found = found + 1 end
end
local items, total = 0, 0
for _, amount in pairs(stock) do items, total = items + 1, total + amount end
print(items .. " " .. removed .. " " .. found .. " " .. total)
