function fibonacci(n) {
  if (n < 2) return n
  return fibonacci(n - 1) + fibonacci(n - 2)
}

function takeuchi(x, y, z) {
  if (y >= x) return z
  return takeuchi(takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y))
}

const size = Number(process.argv[2])
console.log(`${fibonacci(size)}\n${takeuchi(size - 8, 18, 9)}`)
