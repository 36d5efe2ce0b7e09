let seed = 17

function random(below) {
  seed = (seed * 1021 + 24_631) % 1_048_573
  return seed % below
}

class Level {
  constructor(key) {
    this.key = key
    this.height = 1
    this.left = this.right = this.first = this.last = null
  }
  enqueue(order) {
    order.level = this
    order.previous = this.last
    if (this.last) this.last.next = order
    else this.first = order
    this.last = order
  }
  unlink(order) {
    if (order.next) order.next.previous = order.previous
    else this.last = order.previous
    if (order.previous) order.previous.next = order.next
    else this.first = order.next
    order.next = order.previous = order.level = null
  }
}

const heightOf = (level) => (level ? level.height : 0)

function measured(level) {
  level.height = 1 + Math.max(heightOf(level.left), heightOf(level.right))
  return level
}

function turnedRight(level) {
  const top = level.left
  level.left = top.right
  top.right = measured(level)
  return measured(top)
}

function turnedLeft(level) {
  const top = level.right
  level.right = top.left
  top.left = measured(level)
  return measured(top)
}

function balanced(level) {
  const lean = heightOf(level.left) - heightOf(level.right)
  if (lean > 1) {
    if (heightOf(level.left.left) < heightOf(level.left.right)) level.left = turnedLeft(level.left)
    return turnedRight(level)
  }
  if (lean >= -1) return measured(level)
  if (heightOf(level.right.right) < heightOf(level.right.left)) level.right = turnedRight(level.right)
  return turnedLeft(level)
}

function inserted(tree, level) {
  if (!tree) return level
  if (level.key < tree.key) tree.left = inserted(tree.left, level)
  else tree.right = inserted(tree.right, level)
  return balanced(tree)
}

function leftmost(level) {
  while (level.left) level = level.left
  return level
}

function without(tree, key) {
  if (key < tree.key) tree.left = without(tree.left, key)
  else if (key > tree.key) tree.right = without(tree.right, key)
  else if (tree.left && tree.right) {
    const heir = leftmost(tree.right)
    heir.right = without(tree.right, heir.key)
    heir.left = tree.left
    return balanced(heir)
  } else return tree.left ?? tree.right
  return balanced(tree)
}

class Side {
  constructor(sign) {
    this.sign = sign
    this.root = null
  }
  best() {
    return this.root && leftmost(this.root).first
  }
  add(order) {
    const key = order.price * this.sign
    let level = this.root
    while (level && level.key !== key) level = key < level.key ? level.left : level.right
    if (!level) this.root = inserted(this.root, (level = new Level(key)))
    level.enqueue(order)
  }
  remove(order) {
    const { level } = order
    level.unlink(order)
    if (!level.first) this.root = without(this.root, level.key)
  }
}

class Chart {
  candles = []
  trades = 0
  hear({ price, quantity }) {
    if (this.trades++ % 500 === 0) this.candles.push({ low: price, high: price, volume: 0 })
    const candle = this.candles[this.candles.length - 1]
    candle.low = Math.min(candle.low, price)
    candle.high = Math.max(candle.high, price)
    candle.volume += quantity
  }
}

class Average {
  constructor(weight) {
    this.weight = weight
    this.value = 1000
  }
  hear(trade) {
    this.value += (trade.price - this.value) / this.weight
  }
}

class Book {
  bids = new Side(-1)
  asks = new Side(1)
  chart = new Chart()
  quick = new Average(8)
  slow = new Average(64)
  listeners = [this.chart, this.quick, this.slow]
  lastPrice = 1000
  submit(trader, buys, price, quantity, rests = true) {
    const order = { trader, buys, price, quantity, next: null, previous: null, level: null }
    const opposite = buys ? this.asks : this.bids
    while (order.quantity > 0) {
      const other = opposite.best()
      if (!other || (buys ? other.price > price : other.price < price)) break
      this.cross(order, other)
      if (other.quantity === 0) opposite.remove(other)
    }
    if (rests && order.quantity > 0) this.sideOf(order).add(order)
    return order
  }
  cancel(order) {
    if (order.level) this.sideOf(order).remove(order)
  }
  sideOf(order) {
    return order.buys ? this.bids : this.asks
  }
  cross(order, other) {
    const trade = { price: other.price, quantity: Math.min(order.quantity, other.quantity) }
    this.lastPrice = trade.price
    order.trader.settle(order, trade)
    other.trader.settle(other, trade)
    for (const listener of this.listeners) listener.hear(trade)
  }
}

class Trader {
  constructor(book) {
    this.book = book
    this.position = 0
    this.cash = 0
  }
  settle(order, trade) {
    const bought = order.buys ? trade.quantity : -trade.quantity
    order.quantity -= trade.quantity
    this.position += bought
    this.cash -= bought * trade.price
  }
}

class Maker extends Trader {
  bid = null
  ask = null
  act() {
    const { book, position } = this
    if (this.bid) {
      book.cancel(this.bid)
      book.cancel(this.ask)
    }
    const middle = book.lastPrice + (position > 50 ? -1 : position < -50 ? 1 : 0)
    this.bid = book.submit(this, true, middle - 2 - random(3), 10)
    this.ask = book.submit(this, false, middle + 2 + random(3), 10)
  }
}

class Gambler extends Trader {
  open = new Array(16).fill(null)
  turn = 0
  act() {
    const { book, open } = this
    const turn = (this.turn = (this.turn + 1) % open.length)
    if (open[turn]) book.cancel(open[turn])
    const buys = random(2) === 0
    const offset = random(60) - 8
    open[turn] = book.submit(this, buys, buys ? book.lastPrice - offset : book.lastPrice + offset, 1 + random(20))
  }
}

class Follower extends Trader {
  act() {
    const { book, position } = this
    const trend = book.quick.value - book.slow.value
    if (trend > 1 && position < 100) book.submit(this, true, book.lastPrice + 3, 5, false)
    else if (trend < -1 && position > -100) book.submit(this, false, book.lastPrice - 3, 5, false)
  }
}

class Investor extends Trader {
  worth = 1000
  act() {
    const { book } = this
    const worth = (this.worth = Math.min(Math.max(this.worth + random(5) - 2, 900), 1100))
    if (Math.abs(worth - book.lastPrice) > 10) book.submit(this, worth > book.lastPrice, worth, 15, false)
  }
}

const books = [new Book(), new Book(), new Book()]
const traders = Array.from(
  { length: 96 },
  (_, number) => new ([Maker, Follower, Investor][number % 8] ?? Gambler)(books[number % 3]),
)
for (let left = Number(process.argv[2]); left > 0; left--) for (const trader of traders) trader.act()
for (const book of books) {
  const { candles, trades } = book.chart
  const volume = candles.reduce((sum, candle) => sum + candle.volume, 0)
  const widest = Math.max(0, ...candles.map(({ low, high }) => high - low))
  const worths = traders
    .filter((each) => each.book === book)
    .map(({ cash, position }) => cash + position * book.lastPrice)
  console.log(`${trades} ${volume} ${widest} ${book.lastPrice} ${Math.max(0, ...worths)}`)
}
