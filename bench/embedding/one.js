// Takes one measure of one sandbox, in a process of its own: node one.js SANDBOX MEASURE SECONDS
import { MEASURES } from './measures.js'
import { SANDBOXES } from './sandboxes.js'

const [sandbox, measure, seconds] = process.argv.slice(2)
console.log(await MEASURES[measure].time(await SANDBOXES[sandbox].load(), Number(seconds)))
