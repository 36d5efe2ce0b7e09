// One write for all lines: a `console.log` for each would take several times as long.
const lines = []

const loanNumber = (number) => ({
  name: `loan-${number}`,
  principal: 9000.37 + number * 731.13,
  yearlyRate: 0.0213 + (number % 40) * 0.00117,
  months: 60 + (number % 5) * 60,
})

function paymentOf({ principal, yearlyRate, months }) {
  const rate = yearlyRate / 12
  let growth = 1
  for (let month = 0; month < months; month++) growth *= 1 + rate
  return (principal * rate * growth) / (growth - 1)
}

const money = (amount, width) => amount.toFixed(2).padStart(width)

function printPlan(loan) {
  const payment = paymentOf(loan)
  let balance = loan.principal
  let interestPaid = 0
  lines.push(`${loan.name.padEnd(12)}${money(loan.principal, 14)} at ${(loan.yearlyRate * 100).toFixed(4)}%`)
  for (let month = 1; month < loan.months; month++) {
    const interest = (balance * loan.yearlyRate) / 12
    balance -= payment - interest
    interestPaid += interest
    const date = `${2030 + Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, '0')}`
    lines.push(`${date} ${money(interest, 10)} ${money(payment - interest, 10)} ${money(balance, 14)}`)
  }
  return interestPaid
}

let total = 0
for (let number = 1; number <= Number(process.argv[2]); number++) total += printPlan(loanNumber(number))
lines.push(`interest ${money(total, 20)}`)
console.log(lines.join('\n'))
