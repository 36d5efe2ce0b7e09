// What the embedding group measures. Each `time` gives the microseconds of one operation.

const ask = (n) => n

/** Milliseconds of the process's CPU time, so that a busy machine neither stretches a turn nor cuts the warming up short. */
function now() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

/** Other work on the machine only ever adds time, so the figure is the fastest of many short turns. */
async function fastest(seconds, operations, turn) {
  let best = Infinity
  const end = now() + 1000 * seconds
  for (let turns = 0; turns < 3 || now() < end; turns++) {
    const start = now()
    await turn()
    best = Math.min(best, now() - start)
  }
  return (1000 * best) / operations
}

function expect(actual, expected) {
  if (actual !== expected) throw new Error(`the result is ${actual}, not ${expected}`)
}

const timeAdding = (name) => (create, seconds) => {
  const add = create(ask)[name]
  return (
    add &&
    fastest(seconds, 1000, () => {
      for (let i = 0; i < 1000; i++) expect(add(i, 2), i + 2)
    })
  )
}

const timePassing = (name) => (create, seconds) => {
  const last = create(ask)[name]
  const values = Float64Array.from({ length: 1000 }, (_, index) => index + 0.5)
  return (
    last &&
    fastest(seconds, 20, () => {
      for (let i = 0; i < 20; i++) expect(last(values), 999.5)
    })
  )
}

const timePolling = (name, extern) => (create, seconds) => {
  const poll = create(extern)[name]
  return poll && fastest(seconds, 1000, async () => expect(await poll(1000), 500))
}

/** The whole time counts here, since the collections that instances set off are the point. */
function timeCrowd(create) {
  const start = now()
  const instances = Array.from({ length: 10_000 }, () => create(ask))
  instances.forEach(({ add }, index) => expect(add(index, 2), index + 2))
  return (1000 * (now() - start)) / instances.length
}

/** `most` is the target for xxvm's time over QuickJS's. A measure that a sandbox cannot take gives nothing. */
export const MEASURES = {
  call: { title: 'a call from the host', most: 0.3, time: timeAdding('add') },
  labelled: { title: 'the same, by label', time: timeAdding('addByLabel') },
  instance: {
    title: 'a new instance and its first call',
    most: 0.5,
    time: (create, seconds) =>
      fastest(seconds, 10, () => {
        for (let i = 0; i < 10; i++) {
          const { add, close } = create(ask)
          expect(add(i, 2), i + 2)
          close()
        }
      }),
  },
  array: { title: 'passing a Float64Array of 1,000, to be an array', most: 0.05, time: timePassing('last') },
  buffer: { title: 'the same, to QuickJS as an ArrayBuffer', time: timePassing('lastOfBuffer') },
  extern: { title: 'a call of the host', time: timePolling('poll', ask) },
  wait: { title: 'the same, giving a promise', time: timePolling('pollAsync', async (n) => n) },
  computing: {
    title: 'computing: 849,637 rounds of a loop',
    time(create, seconds) {
      const { collatz } = create(ask)
      return fastest(seconds, 1, () => expect(collatz(10_000), 849_637))
    },
  },
  crowd: { title: 'each of 10,000 live instances', only: 'xxvm', time: timeCrowd },
  crowdBesideHeap: {
    title: 'the same, beside a heap of 200 MiB',
    only: 'xxvm',
    time(create) {
      const heap = Array.from({ length: 5_000_000 }, (_, index) => ({ index }))
      const microseconds = timeCrowd(create)
      expect(heap.at(-1).index, heap.length - 1)
      return microseconds
    },
  },
}
