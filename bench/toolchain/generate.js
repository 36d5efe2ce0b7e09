// Inputs for the toolchain's measures.
import fs from 'node:fs'

const LINES_PER_PART = 20

const part = (n) => `class Account${n} {
    int balance := ${n}
    string owner
    int after(int years, named int rate := 2) { return balance + balance * rate * years / 100 }
}

int settle${n}(int amount, named int fee := 1) {
    var account := Account${n}(owner: "holder ${n}")
    int[] steps := {amount, fee, ${n}}
    foreach step : steps {
        if step % 2 = 0 and amount > fee {
            account.balance += step
        } else {
            account.balance -= fee
        }
    }
    return account.after(years: 3) + account.owner.size()
}
total += settle${n}(total % 1000, fee: ${n % 7})

`

/** A program of about that many lines, all of which are reached. */
export function makeProgram(lines) {
  const parts = Array.from({ length: lines / LINES_PER_PART }, (_, n) => part(n))
  return `int total\n${parts.join('')}print(total)\n`
}

/** Writes a text file of about that many bytes, and returns how many lines it has. */
export function writeLines(path, bytes) {
  const linesPerBlock = 10_000
  const block = Buffer.from(
    `${'a line of about the length of one in a log, '.repeat(2)}and its end\n`.repeat(linesPerBlock),
  )
  const blocks = Math.ceil(bytes / block.length)
  fs.writeFileSync(path, '')
  for (let i = 0; i < blocks; i++) fs.appendFileSync(path, block)
  return blocks * linesPerBlock
}
