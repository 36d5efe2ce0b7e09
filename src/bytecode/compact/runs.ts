/**
 * Rows of small numbers whose length is known: the characters of a text, the bytes of a block. A run is packed at the
 * width that its range needs. One that is a table gives each number as its difference from the one in the row above.
 */
import { foldSign, widthOfCount, widthOfIndex, type BitReader, type BitWriter } from './bits.js'

const LOWEST_ORDER = 6
const ORDER_WIDTH = 3
const MOST_COLUMNS = 16

/** A shorter run is always packed. A longer one is judged by its start. */
const LEAST_TABLE = 24
const JUDGED = 1024

/** The numbers are from 0 to 2³¹ - 1. */
export function writeRun(out: BitWriter, values: ArrayLike<number>): void {
  if (values.length === 0) return
  let lowest = values[0]
  let highest = lowest
  for (let index = 1; index < values.length; index++) {
    lowest = Math.min(lowest, values[index])
    highest = Math.max(highest, values[index])
  }
  const width = widthOfIndex(highest - lowest + 1)
  const orders = values.length < LEAST_TABLE ? [] : bestColumns(values, width)
  out.list(orders, (order) => out.bits(order, ORDER_WIDTH))
  if (orders.length > 0) {
    for (let index = 0; index < values.length; index++) {
      out.signed(differenceAt(values, index, orders.length), orders[index % orders.length])
    }
    return
  }
  out.count(lowest, LOWEST_ORDER)
  out.bits(width - 1, 5)
  for (let index = 0; index < values.length; index++) out.bits(values[index] - lowest, width)
}

/** Fills `values`. */
export function readRun<Values extends number[] | Uint8Array>(input: BitReader, values: Values): Values {
  const { length } = values
  if (length === 0) return values
  const columns = input.length()
  if (columns === 0) {
    const lowest = input.count(LOWEST_ORDER)
    const width = input.bits(5) + 1
    for (let index = 0; index < length; index++) values[index] = lowest + input.bits(width)
    return values
  }
  const orders = Array.from({ length: columns }, () => input.bits(ORDER_WIDTH))
  for (let index = 0; index < length; index++) {
    values[index] = (index < columns ? 0 : values[index - columns]) + input.signed(orders[index % columns])
  }
  return values
}

const differenceAt = (values: ArrayLike<number>, index: number, columns: number): number =>
  values[index] - (index < columns ? 0 : values[index - columns])

/** The order of the code for each column of the shortest table, or none if packing at `width` is shorter. */
function bestColumns(values: ArrayLike<number>, width: number): number[] {
  const length = Math.min(values.length, JUDGED)
  let best = { orders: [] as number[], size: length * width }
  for (let columns = 1; columns <= Math.min(MOST_COLUMNS, length >> 3); columns++) {
    const table = { orders: [] as number[], size: columns * ORDER_WIDTH }
    for (let column = 0; column < columns; column++) {
      const sizes = new Array<number>(1 << ORDER_WIDTH).fill(0)
      for (let index = column; index < length; index += columns) {
        const folded = foldSign(differenceAt(values, index, columns))
        for (let order = 0; order < sizes.length; order++) sizes[order] += widthOfCount(folded, order)
      }
      const least = Math.min(...sizes)
      table.orders.push(sizes.indexOf(least))
      table.size += least
    }
    if (table.size < best.size) best = table
  }
  return best.orders
}
