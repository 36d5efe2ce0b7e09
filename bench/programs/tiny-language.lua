local PROGRAM = [[
let fib = fn(n) if n < 2 then n else fib(n - 1) + fib(n - 2);
let range = fn(from, to) if from < to then pair(from, range(from + 1, to)) else nil;
let map = fn(f, list) if list then pair(f(head(list)), map(f, tail(list))) else nil;
let keep = fn(f, list) if list then
    if f(head(list)) then pair(head(list), keep(f, tail(list))) else keep(f, tail(list)) else nil;
let fold = fn(f, sum, list) if list then fold(f, f(sum, head(list)), tail(list)) else sum;
let primes = fn(list) if list then pair(head(list), primes(keep(fn(n) n % head(list), tail(list)))) else nil;
let times = fn(factor) fn(n) n * factor;
let total = 0;
let step = 0;
while step < 2000 do { set total = (total * 31 + step) % 65521; set step = step + 1 };
fold(fn(a, b) a + b, total + fib(15), map(times(round), primes(range(2, 150))))]]

local function class(base)
  local new = {}
  for name, method in pairs(base or {}) do new[name] = method end
  new.__index = new
  return new
end

local Value = class()
function Value:isTrue() return true end
function Value:number() error("a number is needed") end
function Value:call() error("a function is needed") end

local Nil, Number, Pair, Builtin, Closure = class(Value), class(Value), class(Value), class(Value), class(Value)
local Scope = class()
local nothing = setmetatable({}, Nil)
local function number(value) return setmetatable({ value = value }, Number) end
function Nil:isTrue() return false end
function Number:isTrue() return self.value ~= 0 end
function Number:number() return self.value end
function Builtin:call(values) return self.body(values) end
function Closure:call(values)
  local definition = self.definition
  return definition.body:evaluate(setmetatable({ parent = self.scope, names = definition.parameters, values = values }, Scope))
end

function Scope:define(name, value)
  self.names[#self.names + 1] = name
  self.values[#self.names] = value
end
function Scope:lookUp(name)
  local names = self.names
  for i = 1, #names do
    if names[i] == name then return self.values[i] end
  end
  return assert(self.parent, "unknown name"):lookUp(name)
end
function Scope:assign(name, value)
  local names = self.names
  for i = 1, #names do
    if names[i] == name then self.values[i] = value; return end
  end
  return self.parent:assign(name, value)
end

local Literal, Name, Binary, Choice, Loop = class(), class(), class(), class(), class()
local Binding, Sequence, Function, Call = class(), class(), class(), class()
function Literal:evaluate() return self.value end
function Name:evaluate(scope) return scope:lookUp(self.name) end
function Binary:evaluate(scope)
  local a, b, symbol = self.left:evaluate(scope):number(), self.right:evaluate(scope):number(), self.symbol
  if symbol == "+" then return number(a + b) end
  if symbol == "-" then return number(a - b) end
  if symbol == "*" then return number(a * b) end
  if symbol == "%" then return number(a % b) end
  return number(a < b and 1 or 0)
end
function Choice:evaluate(scope)
  if self.condition:evaluate(scope):isTrue() then return self.ifTrue:evaluate(scope) end
  return self.ifFalse:evaluate(scope)
end
function Loop:evaluate(scope)
  while self.condition:evaluate(scope):isTrue() do self.body:evaluate(scope) end
  return nothing
end
function Binding:evaluate(scope)
  local result = self.value:evaluate(scope)
  if self.isNew then scope:define(self.name, result) else scope:assign(self.name, result) end
  return result
end
function Sequence:evaluate(scope)
  local result, steps = nothing, self.steps
  for i = 1, #steps do result = steps[i]:evaluate(scope) end
  return result
end
function Function:evaluate(scope) return setmetatable({ definition = self, scope = scope }, Closure) end
function Call:evaluate(scope)
  local callee, operands, values = self.callee:evaluate(scope), self.operands, {}
  for i = 1, #operands do values[i] = operands[i]:evaluate(scope) end
  return callee:call(values)
end

local nameNumbers, nameCount = {}, 0
local function numberOfName(name)
  if not nameNumbers[name] then nameNumbers[name], nameCount = nameCount, nameCount + 1 end
  return nameNumbers[name]
end

local function scan(text)
  local tokens, at = {}, text:find("%S")
  while at do
    tokens[#tokens + 1] = text:match("^%w+", at) or text:sub(at, at)
    at = text:find("%S", at + #tokens[#tokens])
  end
  tokens[#tokens + 1] = ""
  return tokens
end

local LEVELS, Parser = { "<", "+-", "*%" }, class()
function Parser:take()
  self.at = self.at + 1
  return self.tokens[self.at - 1]
end
function Parser:accept(token) return self.tokens[self.at] == token and self:take() end
function Parser:expect(token) assert(self:accept(token), token) end
function Parser:name() return numberOfName(self:take()) end
function Parser:list(separator, item)
  local items = {}
  repeat items[#items + 1] = item(self) until not self:accept(separator)
  return items
end
function Parser:sequence() return setmetatable({ steps = self:list(";", self.expression) }, Sequence) end
function Parser:after(token)
  self:expect(token)
  return self:expression()
end
function Parser:expression()
  local word = self:accept("let") or self:accept("set")
  if word then return setmetatable({ isNew = word == "let", name = self:name(), value = self:after("=") }, Binding) end
  if self:accept("if") then
    return setmetatable({ condition = self:expression(), ifTrue = self:after("then"), ifFalse = self:after("else") }, Choice)
  end
  if self:accept("while") then return setmetatable({ condition = self:expression(), body = self:after("do") }, Loop) end
  if not self:accept("fn") then return self:binary(1) end
  self:expect("(")
  return setmetatable({ parameters = self:list(",", self.name), body = self:after(")") }, Function)
end
function Parser:binary(level)
  if level > #LEVELS then return self:calls() end
  local left = self:binary(level + 1)
  while #self.tokens[self.at] == 1 and LEVELS[level]:find(self.tokens[self.at], 1, true) do
    left = setmetatable({ symbol = self:take(), left = left, right = self:binary(level + 1) }, Binary)
  end
  return left
end
function Parser:calls()
  local callee = self:primary()
  while self:accept("(") do
    callee = setmetatable({ callee = callee, operands = self:list(",", self.expression) }, Call)
    self:expect(")")
  end
  return callee
end
function Parser:primary()
  local token = self:take()
  if token == "(" or token == "{" then
    local inner = self:sequence()
    self:expect(token == "(" and ")" or "}")
    return inner
  end
  if token:match("^%d") then return setmetatable({ value = number(tonumber(token)) }, Literal) end
  return setmetatable({ name = numberOfName(token) }, Name)
end

local function makePair(values) return setmetatable({ head = values[1], tail = values[2] }, Pair) end
local function headOf(values) return values[1].head end
local function tailOf(values) return values[1].tail end

local function run(round)
  local parser = setmetatable({ tokens = scan(PROGRAM), at = 1 }, Parser)
  local program = parser:sequence()
  parser:expect("")
  local globals = setmetatable({ names = {}, values = {} }, Scope)
  globals:define(numberOfName("nil"), nothing)
  globals:define(numberOfName("round"), number(round % 100))
  globals:define(numberOfName("pair"), setmetatable({ body = makePair }, Builtin))
  globals:define(numberOfName("head"), setmetatable({ body = headOf }, Builtin))
  globals:define(numberOfName("tail"), setmetatable({ body = tailOf }, Builtin))
  return program:evaluate(globals):number()
end

local total = 0
for round = 1, tonumber(arg[1]) do total = (total * 7 + run(round)) % 1000003 end
print(total .. " " .. nameCount)
