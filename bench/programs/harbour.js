let seed = 23

function random(below) {
  seed = (seed * 1021 + 24_631) % 1_048_573
  return seed % below
}

class Appointment {
  constructor(time, number, action) {
    this.time = time
    this.number = number
    this.action = action
    this.child = this.sibling = null
  }
  isBefore(other) {
    return this.time < other.time || (this.time === other.time && this.number < other.number)
  }
}

function melded(a, b) {
  if (!a || !b) return a ?? b
  if (b.isBefore(a)) return melded(b, a)
  b.sibling = a.child
  a.child = b
  return a
}

function meldedInPairs(first) {
  if (!first || !first.sibling) return first
  const second = first.sibling
  const rest = second.sibling
  first.sibling = second.sibling = null
  return melded(melded(first, second), meldedInPairs(rest))
}

const calendar = {
  now: 0,
  planned: 0,
  next: null,
  after(minutes, action) {
    this.next = melded(this.next, new Appointment(this.now + minutes, ++this.planned, action))
  },
  runAll() {
    while (this.next) {
      const event = this.next
      this.next = meldedInPairs(event.child)
      event.child = null
      this.now = event.time
      event.action()
    }
  },
}

class Queue {
  first = null
  last = null
  add(item) {
    const link = { item, next: null }
    if (this.last) this.last.next = link
    else this.first = link
    this.last = link
  }
  take() {
    const link = this.first
    this.first = link.next
    if (!this.first) this.last = null
    return link.item
  }
}

class Tally {
  count = 0
  total = 0
  most = 0
  add(value) {
    this.count++
    this.total += value
    this.most = Math.max(this.most, value)
  }
  toString() {
    return `${this.count} ${this.total} ${this.most}`
  }
}

class Pool {
  constructor(name, free) {
    this.name = name
    this.free = free
    this.waits = new Tally()
    this.waiting = new Queue()
  }
  acquire(granted) {
    if (this.free === 0) return this.waiting.add({ since: calendar.now, granted })
    this.free--
    this.waits.add(0)
    granted()
  }
  giveBack() {
    if (!this.waiting.first) return void this.free++
    const request = this.waiting.take()
    this.waits.add(calendar.now - request.since)
    calendar.after(0, request.granted)
  }
  use(minutes, then) {
    this.acquire(() =>
      calendar.after(minutes, () => {
        this.giveBack()
        then()
      }),
    )
  }
}

const pools = Object.entries({ pilots: 2, berths: 4, cranes: 7, inspectors: 9, gates: 5 }).map(
  ([name, free]) => new Pool(name, free),
)
const [pilots, berths, cranes, inspectors, gates] = pools

class Cargo {
  constructor(tonnes, destination) {
    this.tonnes = tonnes
    this.destination = destination
    this.landed = 0
  }
  liftingTime() {
    return 2 + Math.floor(this.tonnes / 15)
  }
  inspectionTime() {
    return 0
  }
  fee() {
    return 10 * this.tonnes
  }
}

class Chilled extends Cargo {
  inspectionTime() {
    return 6
  }
  fee() {
    return super.fee() + Math.floor((calendar.now - this.landed) / 10)
  }
}

class Hazardous extends Cargo {
  liftingTime() {
    return 2 * super.liftingTime()
  }
  inspectionTime() {
    return 15 + Math.floor(this.tonnes / 3)
  }
  fee() {
    return 3 * super.fee()
  }
}

class Empty extends Cargo {
  liftingTime() {
    return 1
  }
  fee() {
    return 5
  }
}

function makeCargo() {
  const kind = random(10)
  const tonnes = 4 + random(26)
  const destination = random(12)
  if (kind === 0) return new Hazardous(tonnes, destination)
  if (kind <= 2) return new Chilled(tonnes, destination)
  return kind === 3 ? new Empty(tonnes, destination) : new Cargo(tonnes, destination)
}

const yard = {
  stacks: Array.from({ length: 12 }, () => ({ pieces: [], unclaimed: 0 })),
  stays: new Tally(),
  fees: 0,
  receive(cargo) {
    cargo.landed = calendar.now
    const minutes = cargo.inspectionTime()
    if (minutes === 0) this.store(cargo)
    else inspectors.use(minutes, () => this.store(cargo))
  },
  store(cargo) {
    const stack = this.stacks[cargo.destination]
    stack.pieces.push(cargo)
    if (++stack.unclaimed < 3) return
    stack.unclaimed = 0
    calendar.after(20 + random(200), () => gates.use(4, () => this.load(stack)))
  },
  load(stack) {
    for (let piece = 0; piece < 3; piece++) {
      const cargo = stack.pieces.pop()
      this.stays.add(calendar.now - cargo.landed)
      this.fees += cargo.fee()
    }
  },
}
const visits = new Tally()

class Ship {
  constructor() {
    this.arrived = calendar.now
    this.gangs = 0
    this.hold = []
  }
}

class Feeder extends Ship {
  pilotTime() {
    return 15
  }
  mostGangs() {
    return 1
  }
}

class Liner extends Ship {
  pilotTime() {
    return 25 + Math.floor(this.hold.length / 10)
  }
  mostGangs() {
    return 3
  }
}

function depart(ship) {
  pilots.use(ship.pilotTime(), () => {
    berths.giveBack()
    visits.add(calendar.now - ship.arrived)
  })
}

function unload(ship) {
  if (ship.hold.length > 0) {
    const cargo = ship.hold.pop()
    cranes.use(cargo.liftingTime(), () => {
      yard.receive(cargo)
      unload(ship)
    })
  } else if (--ship.gangs === 0) depart(ship)
}

function moor(ship) {
  ship.gangs = ship.mostGangs()
  for (let left = ship.gangs; left > 0; left--) unload(ship)
}

function arrive(closing) {
  const isLiner = random(3) === 0
  const ship = isLiner ? new Liner() : new Feeder()
  for (let left = isLiner ? 120 + random(120) : 20 + random(40); left > 0; left--) ship.hold.push(makeCargo())
  berths.acquire(() => pilots.use(ship.pilotTime(), () => moor(ship)))
  if (calendar.now < closing) calendar.after(30 + random(90), () => arrive(closing))
}

arrive(Number(process.argv[2]) * 1440)
calendar.runAll()
for (const { name, waits } of pools) console.log(`${name} ${waits}`)
console.log(`ships ${visits}\ncargo ${yard.stays}\n${calendar.now} ${calendar.planned} ${yard.fees}`)
