local function entry(row, column)
  local diagonal = row + column - 2
  return 1.0 / (diagonal * (diagonal + 1) * 0.5 + row)
end

local function multiply(vector, transposed)
  local size, product = #vector, {}
  for i = 1, size do
    local sum = 0.0
    if transposed then
      for j = 1, size do sum = sum + entry(j, i) * vector[j] end
    else
      for j = 1, size do sum = sum + entry(i, j) * vector[j] end
    end
    product[i] = sum
  end
  return product
end

local function dot(a, b)
  local sum = 0.0
  for i = 1, #a do sum = sum + a[i] * b[i] end
  return sum
end

local current, previous = {}, nil
for i = 1, tonumber(arg[1]) do current[i] = 1.0 end
for _ = 1, 20 do
  previous = current
  current = multiply(multiply(previous, false), true)
end
print(string.format("%.9f", math.sqrt(dot(current, previous) / dot(previous, previous))))
