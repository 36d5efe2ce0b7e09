local syllables = { "ka", "Lo", "mi", "ren", "Tu", "sha", "o", "vin", "de", "Pa", "qui", "zo" }
local seed = 1

local function random(below)
  seed = (seed * 1021 + 24631) % 1048573
  return seed % below
end

local function makeLine()
  local parts = {}
  for word = 1, 12 do
    if word > 1 then parts[#parts + 1] = " " end
    for _ = 0, random(4) do parts[#parts + 1] = syllables[random(12) + 1] end
  end
  return table.concat(parts)
end

local lines, counts = {}, {}
for i = 1, 5000 do lines[i] = makeLine() end
for _ = 1, tonumber(arg[1]) do
  for i = 1, #lines do
    for word in lines[i]:lower():gmatch("[^ ]+") do counts[word] = (counts[word] or 0) + 1 end
  end
end
local distinct, commonest, most = 0, "", 0
for word, count in pairs(counts) do
  distinct = distinct + 1
  if count > most or count == most and word < commonest then commonest, most = word, count end
end
print(distinct .. " " .. commonest .. " " .. most)
