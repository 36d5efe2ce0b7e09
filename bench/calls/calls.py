import sys
import time


def add(total, amount, extra=3):
    return total + amount + extra


def add_wrapped(total, amount, extra):
    return add(total, amount, extra)


def add_forwarded(*args, **labelled):
    return add(*args, **labelled)


def add_rest(*values):
    return values[0] + values[1] + values[2]


class Adder:
    def add(self, total, amount, extra):
        return total + amount + extra


FORMS = {
    "loop": "total + (i & 7) + 3",
    "positional": "add(total, i & 7, 3)",
    "labelled": "add(total=total, amount=i & 7, extra=3)",
    "reordered": "add(extra=3, amount=i & 7, total=total)",
    "defaulted": "add(total, i & 7)",
    "virtual": "adder.add(total, amount=i & 7, extra=3)",
    "wrapped": "add_wrapped(total, i & 7, 3)",
    "forwarded": "add_forwarded(total, amount=i & 7, extra=3)",
    "rest": "add_rest(total, i & 7, 3)",
}

TEMPLATE = """
def run_{form}(calls, adder):
    total = 0
    for i in range(calls):
        total = {call}
    return total
"""

for form, call in FORMS.items():
    exec(TEMPLATE.format(form=form, call=call))

for _ in range(int(sys.argv[2])):
    for form in FORMS:
        start = time.perf_counter()
        total = globals()["run_" + form](int(sys.argv[1]), Adder())
        print(form, time.perf_counter() - start, total)
