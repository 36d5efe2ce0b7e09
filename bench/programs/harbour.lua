local floor, max, remove, seed = math.floor, math.max, table.remove, 23

local function random(below)
  seed = (seed * 1021 + 24631) % 1048573
  return seed % below
end

local function class(base)
  local new = {}
  for name, method in pairs(base or {}) do new[name] = method end
  new.__index = new
  return new
end

local Event = class()
function Event:isBefore(other) return self.time < other.time or self.time == other.time and self.number < other.number end

local function melded(a, b)
  if not a or not b then return a or b end
  if b:isBefore(a) then a, b = b, a end
  b.sibling, a.child = a.child, b
  return a
end

local function meldedInPairs(first)
  if not first or not first.sibling then return first end
  local second = first.sibling
  local rest = second.sibling
  first.sibling, second.sibling = false, false
  return melded(melded(first, second), meldedInPairs(rest))
end

local calendar = { now = 0, planned = 0, next = false }
function calendar:after(minutes, action)
  self.planned = self.planned + 1
  local event = { time = self.now + minutes, number = self.planned, action = action, child = false, sibling = false }
  self.next = melded(self.next, setmetatable(event, Event))
end
function calendar:runAll()
  while self.next do
    local event = self.next
    self.next = meldedInPairs(event.child)
    event.child, self.now = false, event.time
    event.action()
  end
end

local Queue = class()
function Queue:add(item)
  local link = { item = item, next = false }
  if self.last then self.last.next = link else self.first = link end
  self.last = link
end
function Queue:take()
  local link = self.first
  self.first = link.next
  if not self.first then self.last = false end
  return link.item
end

local Tally = class()
local function newTally() return setmetatable({ count = 0, total = 0, most = 0 }, Tally) end
function Tally:add(value) self.count, self.total, self.most = self.count + 1, self.total + value, max(self.most, value) end
function Tally:text() return self.count .. " " .. self.total .. " " .. self.most end

local Pool = class()
local function newPool(name, free)
  local waiting = setmetatable({ first = false, last = false }, Queue)
  return setmetatable({ name = name, free = free, waits = newTally(), waiting = waiting }, Pool)
end
function Pool:acquire(granted)
  if self.free == 0 then return self.waiting:add({ since = calendar.now, granted = granted }) end
  self.free = self.free - 1
  self.waits:add(0)
  granted()
end
function Pool:giveBack()
  if not self.waiting.first then self.free = self.free + 1; return end
  local request = self.waiting:take()
  self.waits:add(calendar.now - request.since)
  calendar:after(0, request.granted)
end
function Pool:use(minutes, andThen)
  self:acquire(function() calendar:after(minutes, function() self:giveBack(); andThen() end) end)
end

local pilots, berths, cranes = newPool("pilots", 2), newPool("berths", 4), newPool("cranes", 7)
local inspectors, gates = newPool("inspectors", 9), newPool("gates", 5)

local Cargo = class()
function Cargo:liftingTime() return 2 + floor(self.tonnes / 15) end
function Cargo:inspectionTime() return 0 end
function Cargo:fee() return 10 * self.tonnes end

local Chilled, Hazardous, Empty = class(Cargo), class(Cargo), class(Cargo)
function Chilled:inspectionTime() return 6 end
function Chilled:fee() return Cargo.fee(self) + floor((calendar.now - self.landed) / 10) end
function Hazardous:liftingTime() return 2 * Cargo.liftingTime(self) end
function Hazardous:inspectionTime() return 15 + floor(self.tonnes / 3) end
function Hazardous:fee() return 3 * Cargo.fee(self) end
function Empty:liftingTime() return 1 end
function Empty:fee() return 5 end

local KINDS = { Hazardous, Chilled, Chilled, Empty }
local function makeCargo()
  local kind = KINDS[random(10) + 1] or Cargo
  return setmetatable({ tonnes = 4 + random(26), destination = random(12) + 1, landed = 0 }, kind)
end

local yard, visits = { stacks = {}, stays = newTally(), fees = 0 }, newTally()
for destination = 1, 12 do yard.stacks[destination] = { pieces = {}, unclaimed = 0 } end
function yard:receive(cargo)
  cargo.landed = calendar.now
  local minutes = cargo:inspectionTime()
  if minutes == 0 then self:store(cargo) else inspectors:use(minutes, function() self:store(cargo) end) end
end
function yard:store(cargo)
  local stack = self.stacks[cargo.destination]
  stack.pieces[#stack.pieces + 1] = cargo
  stack.unclaimed = stack.unclaimed + 1
  if stack.unclaimed < 3 then return end
  stack.unclaimed = 0
  calendar:after(20 + random(200), function() gates:use(4, function() self:load(stack) end) end)
end
function yard:load(stack)
  for _ = 1, 3 do
    local cargo = remove(stack.pieces)
    self.stays:add(calendar.now - cargo.landed)
    self.fees = self.fees + cargo:fee()
  end
end

local Feeder, Liner = class(), class()
function Feeder:pilotTime() return 15 end
function Feeder:mostGangs() return 1 end
function Liner:pilotTime() return 25 + floor(#self.hold / 10) end
function Liner:mostGangs() return 3 end

local function depart(ship)
  pilots:use(ship:pilotTime(), function() berths:giveBack(); visits:add(calendar.now - ship.arrived) end)
end

local function unload(ship)
  local cargo = remove(ship.hold)
  if cargo then return cranes:use(cargo:liftingTime(), function() yard:receive(cargo); unload(ship) end) end
  ship.gangs = ship.gangs - 1
  if ship.gangs == 0 then depart(ship) end
end

local function moor(ship)
  ship.gangs = ship:mostGangs()
  for _ = 1, ship.gangs do unload(ship) end
end

local function arrive(closing)
  local isLiner = random(3) == 0
  local ship = setmetatable({ arrived = calendar.now, gangs = 0, hold = {} }, isLiner and Liner or Feeder)
  for piece = 1, isLiner and 120 + random(120) or 20 + random(40) do ship.hold[piece] = makeCargo() end
  berths:acquire(function() pilots:use(ship:pilotTime(), function() moor(ship) end) end)
  if calendar.now < closing then calendar:after(30 + random(90), function() arrive(closing) end) end
end

arrive(tonumber(arg[1]) * 1440)
calendar:runAll()
for _, pool in ipairs({ pilots, berths, cranes, inspectors, gates }) do print(pool.name .. " " .. pool.waits:text()) end
print("ships " .. visits:text())
print("cargo " .. yard.stays:text())
print(calendar.now .. " " .. calendar.planned .. " " .. yard.fees)
