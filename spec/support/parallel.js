import os from 'node:os'

/** Awaits `work` for each item, a few at a time, and returns the results in order. */
export async function inParallel(items, work, jobs = os.availableParallelism()) {
  const results = []
  let next = 0
  const worker = async () => {
    for (let index = next++; index < items.length; index = next++) results[index] = await work(items[index], index)
  }
  await Promise.all(Array.from({ length: jobs }, worker))
  return results
}
