def add(total, amount, extra) = total + amount + extra
def add_defaulted(total, amount, extra = 3) = total + amount + extra
def add_labelled(total:, amount:, extra:) = total + amount + extra
def add_wrapped(total, amount, extra) = add(total, amount, extra)
def add_forwarded(...) = add_labelled(...)
def add_rest(*values) = values[0] + values[1] + values[2]

class Adder
  def add(total, amount:, extra:) = total + amount + extra
end

FORMS = {
  loop: 'total + (i & 7) + 3',
  positional: 'add(total, i & 7, 3)',
  labelled: 'add_labelled(total: total, amount: i & 7, extra: 3)',
  reordered: 'add_labelled(extra: 3, amount: i & 7, total: total)',
  defaulted: 'add_defaulted(total, i & 7)',
  virtual: 'adder.add(total, amount: i & 7, extra: 3)',
  wrapped: 'add_wrapped(total, i & 7, 3)',
  forwarded: 'add_forwarded(total: total, amount: i & 7, extra: 3)',
  rest: 'add_rest(total, i & 7, 3)'
}.freeze

FORMS.each do |form, call|
  eval <<~RUBY
    def run_#{form}(calls, adder)
      total = i = 0
      while i < calls
        total = #{call}
        i += 1
      end
      total
    end
  RUBY
end

def now = Process.clock_gettime(Process::CLOCK_MONOTONIC)

ARGV[1].to_i.times do
  FORMS.each_key do |form|
    start = now
    total = send("run_#{form}", ARGV[0].to_i, Adder.new)
    puts "#{form} #{now - start} #{total}"
  end
end
