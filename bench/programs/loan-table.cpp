#include <cstdio>
#include <cstdlib>
#include <string>

struct Loan {
  std::string name;
  double principal, yearlyRate;
  int months;

  double payment() const {
    double rate = yearlyRate / 12, growth = 1;
    for (int month = 0; month < months; month++) growth *= 1 + rate;
    return principal * rate * growth / (growth - 1);
  }
};

static Loan loanNumber(int number) {
  return {"loan-" + std::to_string(number), 9000.37 + number * 731.13, 0.0213 + number % 40 * 0.00117, 60 + number % 5 * 60};
}

static double printPlan(const Loan& loan) {
  double payment = loan.payment(), balance = loan.principal, interestPaid = 0;
  std::printf("%-12s%14.2f at %.4f%%\n", loan.name.c_str(), loan.principal, loan.yearlyRate * 100);
  for (int month = 1; month < loan.months; month++) {
    double interest = balance * loan.yearlyRate / 12;
    balance -= payment - interest;
    interestPaid += interest;
    std::printf("%d-%02d %10.2f %10.2f %14.2f\n", 2030 + month / 12, month % 12 + 1, interest, payment - interest, balance);
  }
  return interestPaid;
}

int main(int, char** argv) {
  double total = 0;
  for (int number = 1; number <= std::atoi(argv[1]); number++) total += printPlan(loanNumber(number));
  std::printf("interest %20.2f\n", total);
}
