local function makeAdder(amount)
  return function(x) return x + amount end
end

local function makeCounter()
  local calls = 0
  return function(x)
    calls = calls + 1
    return x + calls
  end
end

local function compose(first, second)
  return function(x) return second(first(x)) end
end

local value = 0
for round = 1, tonumber(arg[1]) do
  local steps = {}
  for i = 0, 99999 do steps[i + 1] = compose(makeAdder(i % 100 + round), makeCounter()) end
  for _ = 1, 10 do
    for i = 1, #steps do value = steps[i](value) % 1000003 end
  end
end
print(value)
