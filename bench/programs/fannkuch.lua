local length = 10

local function countFlips(stack)
  local flips = 0
  while stack[1] ~= 1 do
    local low, high = 1, stack[1]
    while low < high do
      stack[low], stack[high] = stack[high], stack[low]
      low = low + 1
      high = high - 1
    end
    flips = flips + 1
  end
  return flips
end

local order, stack, swaps = {}, {}, {}
for i = 1, length do order[i], stack[i], swaps[i] = i, i, 1 end
local most, total = 0, 0
for _ = 1, tonumber(arg[1]) do
  for i = 1, length do stack[i] = order[i] end
  local flips = countFlips(stack)
  total = total + flips
  if flips > most then most = flips end

  local level = 2
  while level <= length and swaps[level] == level do
    swaps[level] = 1
    level = level + 1
  end
  if level > length then break end
  local other = level % 2 == 1 and 1 or swaps[level]
  order[level], order[other] = order[other], order[level]
  swaps[level] = swaps[level] + 1
end
print(most .. " " .. total)
