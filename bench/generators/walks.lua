local wrap, yield = coroutine.wrap, coroutine.yield

local function counted(count)
  return wrap(function()
    for i = 0, count - 1 do yield(i % 1000) end
  end)
end

local function cells(side)
  return wrap(function()
    for row = 0, side - 1 do
      for column = 0, side - 1 do
        if (row + column) % 3 ~= 0 then yield((row + 2 * column) % 1000) end
      end
    end
  end)
end

local function thinned(source)
  return wrap(function()
    for value in source do
      if value % 7 ~= 0 then yield(value + 1) end
    end
  end)
end

local function measure(source)
  local start, total = os.clock(), 0
  for value in source do total = (total * 3 + value) % 0x100000 end
  print(string.format("%d %.6f", total, os.clock() - start))
end

local count = tonumber(arg[1])
measure(counted(count))
measure(cells(math.floor(math.sqrt(count))))
measure(thinned(counted(count)))
