"""Runs `OUTPUT COMMAND…`, and prints its seconds and peak MB. It is small, as a child counts its parent's memory."""

import resource
import subprocess
import sys
import time

with open(sys.argv[1], "w", encoding="utf-8") as output:
    start = time.perf_counter()
    subprocess.run(sys.argv[2:], check=True, stdout=output, stderr=subprocess.DEVNULL)
    print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3)
