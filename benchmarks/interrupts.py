"""Interrupt `batch --derivatize` at random moments: each must stop it, and no delivered row may differ. Linux or macOS.

python benchmarks/interrupts.py [--times 300] [--caller]

Each run is a process group of its own, which gets one SIGINT, as from a terminal. Its input never ends, so a run that
misses the signal goes on. With --caller it is a Python program, with a second thread, that calls `batch_file`.
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from molecules import molecules

from gcpredict.reports.rows import render

POLYOLS = ("OC NC OC(=O) O=CC SC", "C(O) C(O) C(N) C(=O) C(CO) C c1cc(O)c(cc1)", "CO C(=O)O CN")
ROWS, PATIENCE = 240, 20
# Wide rows make short chunks, so that a run of a second or two has already delivered some.
PADDING = "x" * 50_000
HEADER = b"smiles,padding\n"
COMMAND = [sys.executable, "-m", "gcpredict", "batch", "-", "--derivatize", "meox-tms", "--phase", "DB-5", "--jobs"]
CALLER = """
import sys, threading, time, gcpredict
threading.Thread(target=time.sleep, args=(1000,), daemon=True).start()
gcpredict.workflows.batch_file("-", "-", derivatize="meox-tms", phase="DB-5", jobs=int(sys.argv[1]))
"""


def feed(pipe, rows):
    with suppress(OSError, ValueError):
        pipe.write(HEADER)
        while True:
            pipe.write(rows)


def interrupted(command, rows, delay, output):
    """The seconds that it took to stop, or None if it did not."""
    with output.open("wb") as stream:
        process = subprocess.Popen(
            command, bufsize=0, stdin=subprocess.PIPE, stdout=stream, stderr=subprocess.DEVNULL, start_new_session=True
        )
    threading.Thread(target=feed, args=(process.stdin, rows), daemon=True).start()
    time.sleep(delay)
    assert process.poll() is None, "it ended before it was interrupted"
    os.killpg(process.pid, signal.SIGINT)
    sent = time.perf_counter()
    try:
        process.wait(PATIENCE)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        return None
    return time.perf_counter() - sent


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--times", type=int, default=300)
    parser.add_argument("--caller", action="store_true")
    arguments = parser.parse_args()
    # A shell starts a background job deaf to Ctrl-C, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    command = [sys.executable, "-c", CALLER] if arguments.caller else COMMAND
    rows = "".join(f"{smiles},{PADDING}\n" for smiles in molecules(ROWS, POLYOLS, (2, 5))).encode()
    start = time.perf_counter()
    right = set(subprocess.run([*command, "1"], input=HEADER + rows, capture_output=True).stdout.splitlines())
    duration, chance = time.perf_counter() - start, random.Random(0)
    assert len(right) == ROWS + 1
    tallies, slowest = {"1": Counter(), "2": Counter()}, Counter()
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "out.csv"
        for number in range(arguments.times):
            jobs = "2" if number % 3 == 0 else "1"
            seconds = interrupted([*command, jobs], rows, chance.uniform(0.05, duration), output)
            delivered = output.read_bytes().split(b"\n")[:-1]
            differing = sum(row.rstrip(b"\r") not in right for row in delivered)
            tallies[jobs].update(sent=1, missed=int(seconds is None), delivered=len(delivered), differing=differing)
            slowest[jobs] = max(slowest[jobs], round(seconds or 0, 2))
    print(render([{"jobs": jobs, **each, "slowest stop, s": slowest[jobs]} for jobs, each in tallies.items()], "table"))


if __name__ == "__main__":
    main()
