local pages = { "/", "/index.html", "/Docs/Install", "/docs/tour", "/api/items", "/API/users", "/img/logo.png" }
local agents = {
  "Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/128.0",
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/126.0",
  "Mozilla/5.0 (compatible; ExampleBot/2.1; +http://example.com/bot.html)",
  "curl/8.5.0",
}
local statuses = { 200, 200, 200, 200, 304, 404, 500 }
local seed = 7

local function random(below)
  seed = (seed * 1021 + 24631) % 1048573
  return seed % below
end

local function makeLine()
  local address = "10.0." .. random(4) .. "." .. random(250)
  local page = pages[random(#pages) + 1]
  if random(3) == 0 then page = page .. "?id=" .. random(1000) end
  return address .. "|GET " .. page .. " HTTP/1.1|" .. statuses[random(7) + 1] .. "|" .. random(9000) .. "|" .. agents[random(4) + 1]
end

local function browserOf(agent)
  local lower = agent:lower()
  if lower:find("bot", 1, true) then return "robot" end
  if lower:find("firefox", 1, true) then return "firefox" end
  return lower:find("chrome", 1, true) and "chrome" or "other"
end

local function sortedKeys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys)
  return keys
end

local written = {}
for i = 1, tonumber(arg[1]) * 100 do written[i] = makeLine() end
local log = table.concat(written, "\n")

local byPage, byBrowser, visitors, visitorCount, failures = {}, {}, {}, 0, 0
for line in log:gmatch("[^\n]+") do
  local address, request, status, bytes, agent = line:match("^([^|]*)|([^|]*)|([^|]*)|([^|]*)|(.*)")
  local page = request:match(" ([^ ]*)"):lower()
  local query = page:find("?", 1, true)
  if query then page = page:sub(1, query - 1) end
  local tally = byPage[page]
  if not tally then tally = { hits = 0, bytes = 0 }; byPage[page] = tally end
  tally.hits = tally.hits + 1
  tally.bytes = tally.bytes + tonumber(bytes)
  if tonumber(status) >= 400 then failures = failures + 1 end
  local browser = browserOf(agent)
  byBrowser[browser] = (byBrowser[browser] or 0) + 1
  if not visitors[address] then visitors[address] = true; visitorCount = visitorCount + 1 end
end
for _, page in ipairs(sortedKeys(byPage)) do print(page .. " " .. byPage[page].hits .. " " .. byPage[page].bytes) end
for _, browser in ipairs(sortedKeys(byBrowser)) do print(browser .. " " .. byBrowser[browser]) end
print(visitorCount .. " " .. failures)
