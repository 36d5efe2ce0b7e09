import re
import sys
import time

with open(sys.argv[1]) as log:
    text = log.read()
lines = text.splitlines()
for pattern in sys.argv[2:]:
    start = time.perf_counter()
    regex = re.compile(pattern, re.ASCII)
    total = sum(len(match[0]) for match in regex.finditer(text))
    total += sum(1 for line in lines if regex.search(line))
    print(total, time.perf_counter() - start)
