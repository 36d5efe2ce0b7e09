/** A seeded source of choices. One seed gives one sequence, on any machine. */
export function seededRandom(seed) {
  let state = Math.imul(seed ^ 0x5bd1e995, 0x2c1b3c6d)
  const word = () => {
    state = (state + 0x9e3779b9) | 0
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad)
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97)
    return (again ^ (again >>> 15)) >>> 0
  }
  const fraction = () => word() / 2 ** 32
  const below = (limit) => Math.floor(fraction() * limit)
  const between = (low, high) => low + below(high - low + 1)

  return {
    fraction,
    below,
    between,
    chance: (probability) => fraction() < probability,
    pick: (items) => items[below(items.length)],
    several: (low, high, make) => Array.from({ length: between(low, high) }, (_, index) => make(index)),

    /** A bigint of `count` random bits. */
    bits(count) {
      let value = 0n
      for (let done = 0; done < count; done += 32) value = (value << 32n) | BigInt(word())
      return BigInt.asUintN(count, value)
    },

    shuffled(items) {
      const left = [...items]
      return items.map(() => left.splice(below(left.length), 1)[0])
    },

    /** Draws from `[weight, make]` pairs until one makes something. A weight of `false` is 0. */
    oneOf(options) {
      const left = options.filter(([weight]) => weight > 0)
      while (left.length > 0) {
        let drawn = fraction() * left.reduce((sum, [weight]) => sum + weight, 0)
        const index = left.findIndex(([weight]) => (drawn -= weight) < 0)
        const made = left.splice(index, 1)[0][1]()
        if (made) return made
      }
      return undefined
    },
  }
}
