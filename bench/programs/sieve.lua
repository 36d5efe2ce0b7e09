local function countPrimes(composite, limit)
  for n = 1, limit do composite[n] = false end
  local count = 0
  for n = 2, limit do
    if not composite[n] then
      count = count + 1
      for multiple = n + n, limit, n do composite[multiple] = true end
    end
  end
  return count
end

local composite, total = {}, 0
for round = 1, tonumber(arg[1]) do total = total + countPrimes(composite, 200000 + round) end
print(total)
