local seed = 1

local function random()
  seed = (seed * 1021 + 24631) % 1048573
  return seed
end

local size = tonumber(arg[1])
local numbers, players = {}, {}
for i = 1, size do
  numbers[i] = random()
  players[i] = { id = i - 1, score = random() % 5000 }
end
table.sort(numbers)
table.sort(players, function(a, b)
  if a.score ~= b.score then return a.score > b.score end
  return a.id < b.id
end)
local checksum = 0
for i = 1, size do checksum = (checksum * 31 + numbers[i] + players[i].id) % 1000003 end
print(checksum)
