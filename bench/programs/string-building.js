const names = ['bolt', 'washer', 'hinge', 'bracket', 'rivet']

function makeTable(number) {
  let text = '<table>\n'
  for (let row = 0; row < 1000; row++) {
    text += `<tr id="${number}-${row}"><td>${names[row % 5]}</td><td>${row * number}</td><td>`
    for (let star = 0; star <= row % 7; star++) text += '*'
    text += '</td></tr>\n'
  }
  return text + '</table>\n'
}

const size = Number(process.argv[2])
let length = 0
let checksum = 0
for (let number = 1; number <= size; number++) {
  const text = makeTable(number)
  length += text.length
  for (let i = 0; i < text.length; i += 101) checksum = (checksum * 31 + text.charCodeAt(i)) % 1_000_003
}
console.log(`${length} ${checksum}`)
