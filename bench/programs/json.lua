local byte, find, sub = string.byte, string.find, string.sub
local escapes = { ['"'] = '"', ["\\"] = "\\", ["/"] = "/", b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }
local null = {}

local function skipSpace(text, at)
  local c = byte(text, at)
  while c == 32 or c == 10 or c == 13 or c == 9 do
    at = at + 1
    c = byte(text, at)
  end
  return at, c
end

local function parseString(text, at)
  local result, from = "", at + 1
  at = from
  while true do
    local c = byte(text, at)
    if c == 34 then return result .. sub(text, from, at - 1), at + 1 end
    if not c or c < 32 then error("unfinished string at " .. at) end
    if c == 92 then
      result = result .. sub(text, from, at - 1) .. assert(escapes[sub(text, at + 1, at + 1)], "bad escape")
      at = at + 1
      from = at + 1
    end
    at = at + 1
  end
end

local parseValue

local function parseArray(text, at)
  local items, count, c = {}, 0, nil
  at, c = skipSpace(text, at + 1)
  if c == 93 then return items, at + 1 end
  repeat
    count = count + 1
    items[count], at = parseValue(text, at)
    at, c = skipSpace(text, at)
    at = at + 1
  until c ~= 44
  assert(c == 93, "expected ]")
  return items, at
end

local function parseObject(text, at)
  local members, key, c = {}, nil, nil
  at, c = skipSpace(text, at + 1)
  if c == 125 then return members, at + 1 end
  repeat
    at, c = skipSpace(text, at)
    assert(c == 34, "expected a key")
    key, at = parseString(text, at)
    at, c = skipSpace(text, at)
    assert(c == 58, "expected :")
    members[key], at = parseValue(text, at + 1)
    at, c = skipSpace(text, at)
    at = at + 1
  until c ~= 44
  assert(c == 125, "expected }")
  return members, at
end

function parseValue(text, from)
  local at, c = skipSpace(text, from)
  if c == 34 then return parseString(text, at) end
  if c == 123 then return parseObject(text, at) end
  if c == 91 then return parseArray(text, at) end
  if c == 116 and sub(text, at, at + 3) == "true" then return true, at + 4 end
  if c == 102 and sub(text, at, at + 4) == "false" then return false, at + 5 end
  if c == 110 and sub(text, at, at + 3) == "null" then return null, at + 4 end
  local _, last = find(text, "^-?[%d.eE+-]+", at)
  return assert(last and tonumber(sub(text, at, last)), "expected a value"), last + 1
end

local records = {}
for id = 0, 1999 do
  records[id + 1] = string.format(
    '{"id": %d, "name": "part \\"%d\\"", "price": %d.25, "sold": %s, "sizes": [%d, %d, %d], "maker": {"city": "Turin", "note": null}}',
    id, id * 7, id % 90, tostring(id % 3 == 0), id % 5, id % 7, id % 11)
end
local text = "[" .. table.concat(records, ",\n") .. "]"

local total = 0.0
for _ = 1, tonumber(arg[1]) do
  for _, record in ipairs((parseValue(text, 1))) do
    if record.sold then total = total + record.price * record.sizes[2] + #record.name end
  end
end
print(string.format("%d %.2f", #text, total))
