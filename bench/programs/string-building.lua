local names = { "bolt", "washer", "hinge", "bracket", "rivet" }

local function makeTable(number)
  local parts, count = { "<table>\n" }, 1
  for row = 0, 999 do
    count = count + 1
    parts[count] = '<tr id="' .. number .. "-" .. row .. '"><td>' .. names[row % 5 + 1] .. "</td><td>" .. row * number .. "</td><td>"
    for _ = 0, row % 7 do
      count = count + 1
      parts[count] = "*"
    end
    count = count + 1
    parts[count] = "</td></tr>\n"
  end
  return table.concat(parts) .. "</table>\n"
end

local length, checksum = 0, 0
for number = 1, tonumber(arg[1]) do
  local text = makeTable(number)
  length = length + #text
  for i = 1, #text, 101 do checksum = (checksum * 31 + text:byte(i)) % 1000003 end
end
print(length .. " " .. checksum)
