"""What happens to the output when a real process is run in parallel, interrupted or starved."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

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


def test_an_interrupt_ends_a_wait_for_input(old):
    process = start_waiting(old)
    process.send_signal(signal.SIGINT)
    assert process.wait(timeout=60) == 130
    process.communicate()


def test_a_batch_that_is_killed_outright_leaves_no_part_file(old):
    try:
        os.close(os.open(old.parent, os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        pytest.skip("this file system has no nameless files")
    process = start_waiting(old)
    process.kill()
    process.communicate(timeout=60)
    assert_untouched(old)


def test_a_worker_that_is_killed_costs_nothing(old):
    process = start_waiting(old)
    os.kill(children_of(process)[-1], signal.SIGKILL)
    message = process.communicate(b"x,CCO\n" * 3000, timeout=60)[1]
    assert process.returncode == 0 and b"6,500 predicted" in message


def with_deadly(pattern, *words):
    """The command, in which any row that matches takes its process down."""
    program = f"""
import multiprocessing, os, re, signal, sys
from gcpredict.cli import main
from gcpredict.workflows.batch.annotation import Annotator
multiprocessing.set_start_method("fork")
annotate = Annotator.__call__
def deadly(self, sources):
    if any(re.fullmatch({pattern!r}, str(source)) for source in sources):
        os.kill(os.getpid(), signal.SIGKILL)
    return annotate(self, sources)
Annotator.__call__ = deadly
sys.exit(main())
"""
    return subprocess.run([sys.executable, "-c", program, "batch", *words, "--jobs", "2"], capture_output=True)


def test_a_row_that_kills_its_worker_is_the_only_one_lost(write):
    rows = [f"{'C' * (1 + n % 9)}O" for n in range(2500)]
    rows[1234] = rows[-1] = "CCCBr"
    done = with_deadly("CCCBr", write("a.csv", "\n".join(["smiles", *rows])))
    delivered = done.stdout.decode().splitlines()[1:]
    assert [line.partition(",")[0] for line in delivered] == rows
    assert [place for place, line in enumerate(delivered) if "died" in line] == [1234, 2499]
    assert done.returncode == 1 and b"2,498 predicted, 2 failed (the first at line 1236)" in done.stderr


def test_workers_that_always_die_leave_the_old_file(write, old):
    done = with_deadly("CCO", write("a.csv", "smiles\n" + "CCO\n" * 2500), "-o", old)
    assert done.returncode == 2 and b"keep dying" in done.stderr
    assert_untouched(old)


SPAWNING = """
import multiprocessing, signal, sys
from gcpredict.cli import main
multiprocessing.set_start_method("spawn", force=True)
if {guard}:
    status = main()
    print(signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, ()), file=sys.stderr)
    sys.exit(status)
"""


def spawning(write, guard, *words):
    """The command with its workers started as on Windows and macOS."""
    program = write("program.py", SPAWNING.format(guard=guard))
    return subprocess.run([sys.executable, program, "batch", *words, "--jobs", "2"], capture_output=True, timeout=300)


def test_spawned_workers_give_the_same_bytes_and_leave_ctrl_c_blocked(write):
    words = write("a.csv", ROWS), "--derivatize", "tms"
    alone = subprocess.run([*BATCH, *words, "--jobs", "1"], capture_output=True)
    done = spawning(write, "__name__ == '__main__'", *words)
    assert (done.stdout, done.stderr) == (alone.stdout, alone.stderr + b"True\n")


def test_workers_that_cannot_start_are_an_error_that_says_why(write, old):
    done = spawning(write, "__name__ == '__main__' or sys.exit(1)", write("a.csv", ROWS), "-o", old)
    assert done.returncode == 2 and b"could not start" in done.stderr and b"__main__" in done.stderr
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
