local syllables = { "an", "te", "ri", "o", "mul", "ber", "is", "qua", "the", "ing" }
local WIDTH, seed = 60, 11

local function random(below)
  seed = (seed * 1021 + 24631) % 1048573
  return seed % below
end

local function makeParagraph()
  local parts = {}
  for _ = 1, 120 do
    for _ = 0, random(3) do parts[#parts + 1] = syllables[random(10) + 1] end
    local mark = random(20)
    parts[#parts + 1] = mark == 0 and ". " or mark == 1 and " -- " or mark == 2 and " ,  " or " "
  end
  return table.concat(parts)
end

local function tidyWords(paragraph)
  local words, startsSentence = {}, true
  for word in paragraph:gsub(" ,", ","):gsub(" %-%- ", "; "):gmatch("%S+") do
    words[#words + 1] = startsSentence and word:sub(1, 1):upper() .. word:sub(2) or word
    startsSentence = word:sub(-1) == "."
  end
  return words
end

local function justified(words, letters)
  local gaps, parts = #words - 1, { words[1] }
  for i = 1, gaps do
    parts[#parts + 1] = (" "):rep(math.floor((WIDTH - letters) / gaps) + (i <= (WIDTH - letters) % gaps and 1 or 0))
    parts[#parts + 1] = words[i + 1]
  end
  return table.concat(parts)
end

local lines = {}
for _ = 1, tonumber(arg[1]) do
  local pending, letters = {}, 0
  for _, word in ipairs(tidyWords(makeParagraph())) do
    if letters + #pending + #word > WIDTH then
      lines[#lines + 1] = justified(pending, letters)
      pending, letters = {}, 0
    end
    pending[#pending + 1] = word
    letters = letters + #word
  end
  lines[#lines + 1] = table.concat(pending, " ")
end
local page = table.concat(lines, "\n")
local found, at = 0, page:find("theing", 1, true)
while at do found, at = found + 1, page:find("theing", at + 6, true) end
print(lines[1])
print(lines[#lines - 1])
print(#lines .. " " .. #page .. " " .. found)
