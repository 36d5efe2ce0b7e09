function* counted(count) {
  for (let i = 0; i < count; i++) yield i % 1000
}

function* cells(side) {
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      if ((row + column) % 3 !== 0) yield (row + 2 * column) % 1000
    }
  }
}

function* thinned(source) {
  for (const value of source) {
    if (value % 7 !== 0) yield value + 1
  }
}

function measure(source) {
  const start = performance.now()
  let total = 0
  for (const value of source) total = (total * 3 + value) & 0xfffff
  console.log(total, (performance.now() - start) / 1000)
}

const count = Number(process.argv[2])
measure(counted(count))
measure(cells(Math.floor(Math.sqrt(count))))
measure(thinned(counted(count)))
