local format, write = string.format, io.write

local function loanNumber(number)
  return {
    name = "loan-" .. number,
    principal = 9000.37 + number * 731.13,
    yearlyRate = 0.0213 + number % 40 * 0.00117,
    months = 60 + number % 5 * 60,
  }
end

local function paymentOf(loan)
  local rate, growth = loan.yearlyRate / 12, 1.0
  for _ = 1, loan.months do growth = growth * (1 + rate) end
  return loan.principal * rate * growth / (growth - 1)
end

local function printPlan(loan)
  local payment, balance, interestPaid = paymentOf(loan), loan.principal, 0
  write(format("%-12s%14.2f at %.4f%%\n", loan.name, loan.principal, loan.yearlyRate * 100))
  for month = 1, loan.months - 1 do
    local interest = balance * loan.yearlyRate / 12
    balance = balance - (payment - interest)
    interestPaid = interestPaid + interest
    write(format("%d-%02d %10.2f %10.2f %14.2f\n", 2030 + math.floor(month / 12), month % 12 + 1, interest, payment - interest, balance))
  end
  return interestPaid
end

local total = 0
for number = 1, tonumber(arg[1]) do total = total + printPlan(loanNumber(number)) end
write(format("interest %20.2f\n", total))
