"""What happens to the output when a real process is run in parallel, interrupted or starved."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from gcpredict.workflows.batch.workers import pool_size

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals and /proc")
BATCH = [sys.executable, "-m", "gcpredict", "batch"]
ROWS = "smiles\n" + "".join(f"{'C' * (1 + n % 9)}{('O', '(', 'c1ccccc1')[n % 3]}\n" for n in range(3500))


@pytest.fixture
def old(write):
    return write("out.csv", "old")


def assert_untouched(old):
    assert old.read_text() == "old"
    assert not list(old.parent.glob(".*.part"))


def children_of(process):
    return [
        int(pid)
        for task in Path(f"/proc/{process.pid}/task").iterdir()
        for pid in (task / "children").read_text().split()
    ]


def start_waiting(old):
    """A two-job run that has started its workers and is waiting for more input."""
    process = subprocess.Popen([*BATCH, "-", "--jobs", "2", "-o", old], stdin=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdin.write(("id,smiles\n" + f"{'x' * 100},CCO\n" * 3500).encode())
    process.stdin.flush()
    deadline = time.monotonic() + 60
    while len(children_of(process)) < 2 and time.monotonic() < deadline:
        time.sleep(0.05)
    return process


def test_two_jobs_give_the_bytes_of_one(write):
    source = write("a.csv", ROWS)
    one, two = (subprocess.run([*BATCH, source, "--jobs", jobs], capture_output=True) for jobs in "12")
    assert (one.returncode, one.stdout.count(b"\n")) == (1, 3501)
    assert (two.returncode, two.stdout, two.stderr) == (1, one.stdout, one.stderr)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_the_old_file(old, stop):
    process = start_waiting(old)
    process.send_signal(stop)
    message = process.communicate(timeout=60)[1]
    assert (process.returncode, message) == (130, b"error: interrupted\n")
    assert_untouched(old)


def test_a_killed_worker_leaves_the_old_file(old):
    process = start_waiting(old)
    os.kill(children_of(process)[-1], signal.SIGKILL)
    message = process.communicate(b"x,CCO\n" * 20_000, timeout=60)[1]
    assert process.returncode == 2
    assert b"a worker process died" in message
    assert_untouched(old)


def test_a_full_disk_leaves_the_old_file(write, old):
    import resource

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    done = subprocess.run([*BATCH, write("a.csv", ROWS), "-o", old], capture_output=True, preexec_fn=limit_file_size)
    assert done.returncode == 2
    assert done.stderr.startswith(b"error: cannot write")
    assert_untouched(old)


def test_a_closed_pipe_ends_quietly(write):
    process = subprocess.Popen([*BATCH, write("a.csv", ROWS)], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert process.stdout.readline().startswith(b"smiles,ri_pred")
    process.stdout.close()
    assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 0)


def test_a_terminal_gets_a_progress_bar(write, old):
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    subprocess.run([*BATCH, write("a.csv", ROWS), "-o", old], stderr=terminal)
    assert b" rows/s" in os.read(screen, 10_000)
    os.close(screen)
    os.close(terminal)


@pytest.mark.parametrize(("platform", "workers"), [("win32", 61), ("linux", 200)])
def test_a_pool_on_windows_holds_61(monkeypatch, platform, workers):
    monkeypatch.setattr(sys, "platform", platform)
    assert pool_size(200) == workers
