local regions, seed = { "north", "south", "east", "west", "coast", "hills" }, 5

local function random(below)
  seed = (seed * 1021 + 24631) % 1048573
  return seed % below
end

local function makeRow()
  return regions[random(6) + 1] .. ",item-" .. random(400) .. "," .. random(9) + 1 .. "," .. random(200) .. "." .. random(90) + 10
end

local function summarize(key, amounts)
  local revenue = 0
  for i = 1, #amounts do revenue = revenue + amounts[i] end
  table.sort(amounts)
  return { key = key, sales = #amounts, revenue = revenue, median = amounts[math.floor(#amounts / 2) + 1] }
end

local rows, groups, summaries = {}, {}, {}
for i = 1, tonumber(arg[1]) * 100 do rows[i] = makeRow() end
for _, row in ipairs(rows) do
  local region, item, count, price = row:match("^([^,]*),([^,]*),([^,]*),(.*)")
  local key = region .. "/" .. item
  local amounts = groups[key]
  if not amounts then amounts = {}; groups[key] = amounts end
  amounts[#amounts + 1] = tonumber(count) * tonumber(price)
end

for key, amounts in pairs(groups) do summaries[#summaries + 1] = summarize(key, amounts) end
table.sort(summaries, function(a, b) return a.revenue > b.revenue or a.revenue == b.revenue and a.key < b.key end)
for i = 1, 20 do
  local each = summaries[i]
  print(("%-16s %6d %12.2f %.2f"):format(each.key, each.sales, each.revenue, each.median))
end
print(#summaries)
