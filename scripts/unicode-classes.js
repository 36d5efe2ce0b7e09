// The named classes of characters that a Regex knows, as the text of one table.
//
// An entry is a space, a name, `!`, and the gaps between the bounds of the set. A gap is digits of base 32, highest first.
// Its last digit is one of `<` to `[`, and the others are 32 further on, except that `|` stands for the backslash.

const ASCII = {
  d: '0-9',
  s: '\\t\\n\\f\\r ',
  w: '\\w',
  ':alnum': '0-9A-Za-z',
  ':alpha': 'A-Za-z',
  ':ascii': '\\0-\\x7f',
  ':blank': '\\t ',
  ':cntrl': '\\0-\\x1f\\x7f',
  ':digit': '0-9',
  ':graph': '!-~',
  ':lower': 'a-z',
  ':print': ' -~',
  ':punct': '!-\\/:-@\\[-`\\{-~',
  ':space': '\\t-\\r ',
  ':upper': 'A-Z',
  ':word': '\\w',
  ':xdigit': '0-9A-Fa-f',
}

const CATEGORIES = `Any Cc Cf Co Cs L Ll Lm Lo Lt Lu M Mc Me Mn N Nd Nl No P Pc Pd Pe Pf Pi Po Ps S Sc Sk Sm So Z Zl Zp Zs`

const SCRIPTS = `Adlam Ahom Anatolian_Hieroglyphs Arabic Armenian Avestan Balinese Bamum Bassa_Vah Batak Bengali Beria_Erfe
  Bhaiksuki Bopomofo Brahmi Braille Buginese Buhid Canadian_Aboriginal Carian Caucasian_Albanian Chakma Cham Cherokee
  Chorasmian Common Coptic Cuneiform Cypriot Cypro_Minoan Cyrillic Deseret Devanagari Dives_Akuru Dogra Duployan
  Egyptian_Hieroglyphs Elbasan Elymaic Ethiopic Garay Georgian Glagolitic Gothic Grantha Greek Gujarati Gunjala_Gondi
  Gurmukhi Gurung_Khema Han Hangul Hanifi_Rohingya Hanunoo Hatran Hebrew Hiragana Imperial_Aramaic Inherited
  Inscriptional_Pahlavi Inscriptional_Parthian Javanese Kaithi Kannada Katakana Kawi Kayah_Li Kharoshthi
  Khitan_Small_Script Khmer Khojki Khudawadi Kirat_Rai Lao Latin Lepcha Limbu Linear_A Linear_B Lisu Lycian Lydian Mahajani
  Makasar Malayalam Mandaic Manichaean Marchen Masaram_Gondi Medefaidrin Meetei_Mayek Mende_Kikakui Meroitic_Cursive
  Meroitic_Hieroglyphs Miao Modi Mongolian Mro Multani Myanmar Nabataean Nag_Mundari Nandinagari New_Tai_Lue Newa Nko Nushu
  Nyiakeng_Puachue_Hmong Ogham Ol_Chiki Ol_Onal Old_Hungarian Old_Italic Old_North_Arabian Old_Permic Old_Persian
  Old_Sogdian Old_South_Arabian Old_Turkic Old_Uyghur Oriya Osage Osmanya Pahawh_Hmong Palmyrene Pau_Cin_Hau Phags_Pa
  Phoenician Psalter_Pahlavi Rejang Runic Samaritan Saurashtra Sharada Shavian Siddham Sidetic SignWriting Sinhala Sogdian
  Sora_Sompeng Soyombo Sundanese Sunuwar Syloti_Nagri Syriac Tagalog Tagbanwa Tai_Le Tai_Tham Tai_Viet Tai_Yo Takri Tamil
  Tangsa Tangut Telugu Thaana Thai Tibetan Tifinagh Tirhuta Todhri Tolong_Siki Toto Tulu_Tigalari Ugaritic Vai Vithkuqi
  Wancho Warang_Citi Yezidi Yi Zanabazar_Square`

const LAST = 0x10ffff

// A surrogate is given a block of its own, so that it cannot pair with the next.
const BLOCKS = [
  [0, 0xdbff],
  [0xdc00, 0xffff],
  [0x10000, LAST],
].map(([first, last]) => ({
  first,
  width: first > 0xffff ? 2 : 1,
  text: Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index)).join(''),
}))

/** Where each run of the characters in a JavaScript class starts and where it has ended, in turn. */
export function boundsOf(members) {
  const bounds = []
  for (const { first, width, text } of BLOCKS) {
    for (const { index, 0: run } of text.matchAll(new RegExp(`[${members}]{1,1000}`, 'gu'))) {
      const start = first + index / width
      if (bounds.at(-1) === start) bounds.pop()
      else bounds.push(start)
      bounds.push(start + run.length / width)
    }
  }
  return bounds
}

function digitsOf(gap) {
  const digits = [...gap.toString(32)].map((digit) => 0x3c + parseInt(digit, 32))
  return String.fromCharCode(...digits.map((code, at) => (at < digits.length - 1 ? code + 32 : code))).replaceAll(
    '\\',
    '|',
  )
}

export function characterClasses() {
  const scripts = SCRIPTS.split(/\s+/).map((name) => [`p${name}`, `\\p{Script=${name}}`])
  const unlisted = boundsOf(`^\\p{Cn}\\p{Co}\\p{Cs}${scripts.map(([, members]) => members).join('')}`)
  if (unlisted.length > 0) throw new Error(`the script of U+${unlisted[0].toString(16)} is not listed`)
  const entries = [
    ...Object.entries(ASCII),
    ...CATEGORIES.split(' ').map((name) => [`p${name}`, `\\p{${name}}`]),
    // In RE2, unlike JavaScript, it leaves out what is not assigned.
    ['pC', '\\p{Cc}\\p{Cf}\\p{Co}\\p{Cs}'],
    ...scripts,
  ]
  const gapsOf = (bounds) => bounds.map((bound, at) => digitsOf(bound - (bounds[at - 1] ?? 0))).join('')
  return `${entries.map(([name, members]) => ` ${name}!${gapsOf(boundsOf(members))}`).join('')} `
}
