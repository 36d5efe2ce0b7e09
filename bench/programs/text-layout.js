const syllables = ['an', 'te', 'ri', 'o', 'mul', 'ber', 'is', 'qua', 'the', 'ing']
const WIDTH = 60
let seed = 11

function random(below) {
  seed = (seed * 1021 + 24_631) % 1_048_573
  return seed % below
}

function makeParagraph() {
  let text = ''
  for (let word = 0; word < 120; word++) {
    for (let left = random(3); left >= 0; left--) text += syllables[random(10)]
    const mark = random(20)
    text += mark === 0 ? '. ' : mark === 1 ? ' -- ' : mark === 2 ? ' ,  ' : ' '
  }
  return text
}

function tidyWords(paragraph) {
  const words = []
  let startsSentence = true
  for (const word of paragraph.replaceAll(' ,', ',').replaceAll(' -- ', '; ').trim().split(/ +/)) {
    words.push(startsSentence ? word[0].toUpperCase() + word.slice(1) : word)
    startsSentence = word.endsWith('.')
  }
  return words
}

function justified(words, letters) {
  const gaps = words.length - 1
  let line = words[0]
  for (let i = 1; i <= gaps; i++)
    line += ' '.repeat(Math.floor((WIDTH - letters) / gaps) + (i <= (WIDTH - letters) % gaps ? 1 : 0)) + words[i]
  return line
}

const lines = []
for (let left = Number(process.argv[2]); left > 0; left--) {
  let pending = []
  let letters = 0
  for (const word of tidyWords(makeParagraph())) {
    if (letters + pending.length + word.length > WIDTH) {
      lines.push(justified(pending, letters))
      pending = []
      letters = 0
    }
    pending.push(word)
    letters += word.length
  }
  lines.push(pending.join(' '))
}
const page = lines.join('\n')
console.log(`${lines[0]}\n${lines.at(-2)}\n${lines.length} ${page.length} ${page.split('theing').length - 1}`)
