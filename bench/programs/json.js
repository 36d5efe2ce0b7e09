const records = Array.from(
  { length: 2000 },
  (_, id) =>
    `{"id": ${id}, "name": "part \\"${id * 7}\\"", "price": ${id % 90}.25, "sold": ${id % 3 === 0}, ` +
    `"sizes": [${id % 5}, ${id % 7}, ${id % 11}], "maker": {"city": "Turin", "note": null}}`,
)
const text = `[${records.join(',\n')}]`

const size = Number(process.argv[2])
let total = 0
for (let round = 0; round < size; round++) {
  for (const record of JSON.parse(text)) {
    if (record.sold) total += record.price * record.sizes[1] + record.name.length
  }
}
console.log(`${text.length} ${total.toFixed(2)}`)
