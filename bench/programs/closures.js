const makeAdder = (amount) => (x) => x + amount

function makeCounter() {
  let calls = 0
  return (x) => x + ++calls
}

const compose = (first, second) => (x) => second(first(x))

function main(size) {
  let value = 0
  for (let round = 1; round <= size; round++) {
    const steps = []
    for (let i = 0; i < 100_000; i++) steps.push(compose(makeAdder((i % 100) + round), makeCounter()))
    for (let pass = 0; pass < 10; pass++) {
      for (const step of steps) value = step(value) % 1_000_003
    }
  }
  console.log(`${value}`)
}

main(Number(process.argv[2]))
