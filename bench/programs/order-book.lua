local min, max, abs, seed = math.min, math.max, math.abs, 17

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

local Level = class()
function Level:enqueue(order)
  order.level, order.previous = self, self.last
  if self.last then self.last.next = order else self.first = order end
  self.last = order
end
function Level:unlink(order)
  if order.next then order.next.previous = order.previous else self.last = order.previous end
  if order.previous then order.previous.next = order.next else self.first = order.next end
  order.next, order.previous, order.level = false, false, false
end

local function heightOf(level) return level and level.height or 0 end

local function measured(level)
  level.height = 1 + max(heightOf(level.left), heightOf(level.right))
  return level
end

local function turnedRight(level)
  local top = level.left
  level.left = top.right
  top.right = measured(level)
  return measured(top)
end

local function turnedLeft(level)
  local top = level.right
  level.right = top.left
  top.left = measured(level)
  return measured(top)
end

local function balanced(level)
  local lean = heightOf(level.left) - heightOf(level.right)
  if lean > 1 then
    if heightOf(level.left.left) < heightOf(level.left.right) then level.left = turnedLeft(level.left) end
    return turnedRight(level)
  end
  if lean >= -1 then return measured(level) end
  if heightOf(level.right.right) < heightOf(level.right.left) then level.right = turnedRight(level.right) end
  return turnedLeft(level)
end

local function inserted(tree, level)
  if not tree then return level end
  if level.key < tree.key then tree.left = inserted(tree.left, level) else tree.right = inserted(tree.right, level) end
  return balanced(tree)
end

local function leftmost(level)
  while level.left do level = level.left end
  return level
end

local function without(tree, key)
  if key < tree.key then
    tree.left = without(tree.left, key)
  elseif key > tree.key then
    tree.right = without(tree.right, key)
  elseif tree.left and tree.right then
    local heir = leftmost(tree.right)
    heir.right = without(tree.right, heir.key)
    heir.left = tree.left
    return balanced(heir)
  else
    return tree.left or tree.right
  end
  return balanced(tree)
end

local Side = class()
function Side:best() return self.root and leftmost(self.root).first end
function Side:add(order)
  local key, level = order.price * self.sign, self.root
  while level and level.key ~= key do
    if key < level.key then level = level.left else level = level.right end
  end
  if not level then
    level = setmetatable({ key = key, height = 1, left = false, right = false, first = false, last = false }, Level)
    self.root = inserted(self.root, level)
  end
  level:enqueue(order)
end
function Side:remove(order)
  local level = order.level
  level:unlink(order)
  if not level.first then self.root = without(self.root, level.key) end
end

local Chart, Average = class(), class()
function Chart:hear(trade)
  local candles = self.candles
  if self.trades % 500 == 0 then candles[#candles + 1] = { low = trade.price, high = trade.price, volume = 0 } end
  self.trades = self.trades + 1
  local candle = candles[#candles]
  candle.low, candle.high = min(candle.low, trade.price), max(candle.high, trade.price)
  candle.volume = candle.volume + trade.quantity
end
function Average:hear(trade) self.value = self.value + (trade.price - self.value) / self.weight end

local Book = class()
local function newBook()
  local book = setmetatable({
    bids = setmetatable({ sign = -1, root = false }, Side),
    asks = setmetatable({ sign = 1, root = false }, Side),
    chart = setmetatable({ candles = {}, trades = 0 }, Chart),
    quick = setmetatable({ weight = 8, value = 1000.0 }, Average),
    slow = setmetatable({ weight = 64, value = 1000.0 }, Average),
    lastPrice = 1000,
  }, Book)
  book.listeners = { book.chart, book.quick, book.slow }
  return book
end
function Book:submit(trader, buys, price, quantity, rests)
  local order = { trader = trader, buys = buys, price = price, quantity = quantity, next = false, previous = false, level = false }
  local opposite = buys and self.asks or self.bids
  while order.quantity > 0 do
    local other = opposite:best()
    if not other or (buys and other.price > price) or (not buys and other.price < price) then break end
    self:cross(order, other)
    if other.quantity == 0 then opposite:remove(other) end
  end
  if rests and order.quantity > 0 then self:sideOf(order):add(order) end
  return order
end
function Book:cancel(order)
  if order.level then self:sideOf(order):remove(order) end
end
function Book:sideOf(order) return order.buys and self.bids or self.asks end
function Book:cross(order, other)
  local trade, listeners = { price = other.price, quantity = min(order.quantity, other.quantity) }, self.listeners
  self.lastPrice = trade.price
  order.trader:settle(order, trade)
  other.trader:settle(other, trade)
  for i = 1, #listeners do listeners[i]:hear(trade) end
end

local Trader = class()
function Trader:settle(order, trade)
  local bought = order.buys and trade.quantity or -trade.quantity
  order.quantity = order.quantity - trade.quantity
  self.position = self.position + bought
  self.cash = self.cash - bought * trade.price
end

local Maker, Gambler, Follower, Investor = class(Trader), class(Trader), class(Trader), class(Trader)
function Maker:act()
  local book = self.book
  if self.bid then book:cancel(self.bid); book:cancel(self.ask) end
  local middle = book.lastPrice + (self.position > 50 and -1 or self.position < -50 and 1 or 0)
  self.bid = book:submit(self, true, middle - 2 - random(3), 10, true)
  self.ask = book:submit(self, false, middle + 2 + random(3), 10, true)
end
function Gambler:act()
  local book, open, turn = self.book, self.open, self.turn % 16 + 1
  self.turn = turn
  if open[turn] then book:cancel(open[turn]) end
  local buys = random(2) == 0
  local offset = random(60) - 8
  open[turn] = book:submit(self, buys, book.lastPrice + (buys and -offset or offset), 1 + random(20), true)
end
function Follower:act()
  local book = self.book
  local trend = book.quick.value - book.slow.value
  if trend > 1 and self.position < 100 then
    book:submit(self, true, book.lastPrice + 3, 5, false)
  elseif trend < -1 and self.position > -100 then
    book:submit(self, false, book.lastPrice - 3, 5, false)
  end
end
function Investor:act()
  local book, worth = self.book, min(max(self.worth + random(5) - 2, 900), 1100)
  self.worth = worth
  if abs(worth - book.lastPrice) > 10 then book:submit(self, worth > book.lastPrice, worth, 15, false) end
end

local books, traders, kinds = { newBook(), newBook(), newBook() }, {}, { Maker, Follower, Investor }
for number = 0, 95 do
  local trader = { book = books[number % 3 + 1], position = 0, cash = 0, open = {}, turn = 0, worth = 1000 }
  traders[number + 1] = setmetatable(trader, kinds[number % 8 + 1] or Gambler)
end
for _ = 1, tonumber(arg[1]) do
  for i = 1, #traders do traders[i]:act() end
end
for _, book in ipairs(books) do
  local volume, widest, richest = 0, 0, 0
  for _, candle in ipairs(book.chart.candles) do
    volume, widest = volume + candle.volume, max(widest, candle.high - candle.low)
  end
  for _, trader in ipairs(traders) do
    if trader.book == book then richest = max(richest, trader.cash + trader.position * book.lastPrice) end
  end
  print(table.concat({ book.chart.trades, volume, widest, book.lastPrice, richest }, " "))
end
