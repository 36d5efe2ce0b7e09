import sys
import time
from datetime import datetime, timedelta

with open(sys.argv[1]) as log:
    stamps = [line[:20] for line in log]
start = time.perf_counter()
step = timedelta(hours=36)
total = 0
for stamp in stamps:
    later = datetime.fromisoformat(stamp) + step
    total += later.isoweekday() + ord(later.isoformat()[9])
print(total, time.perf_counter() - start)
