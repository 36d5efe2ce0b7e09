-- Lua has no labels; its idiom is to pass a table.

local function add(total, amount, extra) return total + amount + extra end
local function addDefaulted(total, amount, extra) return total + amount + (extra or 3) end
local function addTable(given) return given.total + given.amount + given.extra end
local function addWrapped(total, amount, extra) return add(total, amount, extra) end
local function addForwarded(...) return addTable(...) end

local function addRest(...)
  local values = { ... }
  return values[1] + values[2] + values[3]
end

local Adder = {}
Adder.__index = Adder
function Adder:add(total, amount, extra) return total + amount + extra end

local forms = {
  loop = "total + i % 8 + 3",
  positional = "add(total, i % 8, 3)",
  labelled = "addTable{ total = total, amount = i % 8, extra = 3 }",
  reordered = "addTable{ extra = 3, amount = i % 8, total = total }",
  defaulted = "addDefaulted(total, i % 8)",
  virtual = "adder:add(total, i % 8, 3)",
  wrapped = "addWrapped(total, i % 8, 3)",
  forwarded = "addForwarded{ total = total, amount = i % 8, extra = 3 }",
  rest = "addRest(total, i % 8, 3)",
}

local template = [[
  local calls, add, addDefaulted, addTable, addWrapped, addForwarded, addRest, adder = ...
  local total = 0
  for i = 0, calls - 1 do total = %s end
  return total
]]

local loops = {}
for form, call in pairs(forms) do loops[form] = assert(load(template:format(call))) end

local calls, adder = tonumber(arg[1]), setmetatable({}, Adder)
for _ = 1, tonumber(arg[2]) do
  for form, loop in pairs(loops) do
    local start = os.clock()
    local total = loop(calls, add, addDefaulted, addTable, addWrapped, addForwarded, addRest, adder)
    print(form .. " " .. os.clock() - start .. " " .. total)
  end
end
