/** How many columns text takes on a terminal. */

/** The East Asian wide and full-width blocks. */
const WIDE =
  /[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u

let classes: { empty: RegExp; emoji: RegExp } | undefined

function widthOfCharacter(character: string): number {
  if (character < '\u0300') return 1
  // Unicode properties are slow to compile, and most text never needs them.
  classes ??= {
    empty: new RegExp('[\\p{Mn}\\p{Me}\\p{Cf}\\u1160-\\u11ff]', 'u'),
    emoji: new RegExp('\\p{Emoji_Presentation}', 'u'),
  }
  if (classes.empty.test(character)) return 0
  return WIDE.test(character) || classes.emoji.test(character) ? 2 : 1
}

export function widthOf(text: string): number {
  if (!/[\u0300-\uffff]/.test(text)) return text.length
  let width = 0
  for (const character of text) width += widthOfCharacter(character)
  return width
}
