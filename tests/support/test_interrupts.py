"""Each program here signals only itself, in the middle of a substructure search."""

import signal
import subprocess
import sys

import pytest

from gcpredict.support.interrupts import console_handler, stoppable

posix = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
SEARCH = """
import os, signal, sys, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
from gcpredict.support.interrupts import own_ctrl_c, stoppable
{before}
from rdkit import Chem
threading.Thread(target=time.sleep, args=(100,), daemon=True).start()
mol, pattern = Chem.MolFromSmiles("OCC(O)C(O)CO"), Chem.MolFromSmarts("[OH]")
seen = []

def check(mol, match):
    seen.append(match)
    if len(seen) == 1:
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.2)
    return True

parameters = Chem.SubstructMatchParameters()
parameters.setExtraFinalCheck(check)
told = []
signal.signal(signal.{heard}, lambda *_: told.append(1))
print(len(mol.GetSubstructMatches(pattern, parameters)), end=" ")
deadline = time.monotonic() + 20
while not told and time.monotonic() < deadline:
    time.sleep(0.01)
print(bool(told))
"""


def printed_by(program):
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120).stdout


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has this guard and these signals")
def test_a_python_caller_with_threads_hears_ctrl_c_and_gets_every_match():
    program = SEARCH.format(before="import gcpredict; gcpredict.predict('CCO')", heard="SIGINT")
    assert printed_by(program) == "4 True\n"


@posix
def test_the_command_does_without_that_guard():
    assert printed_by(SEARCH.format(before="own_ctrl_c()", heard="SIGTERM")) == "4 True\n"


@posix
def test_an_interrupt_that_another_error_hides_is_still_one():
    with pytest.raises(KeyboardInterrupt), stoppable():
        try:
            signal.raise_signal(signal.SIGTERM)
        except KeyboardInterrupt:
            raise ImportError("initialization failed") from None
    with pytest.raises(ImportError), stoppable():
        raise ImportError("no interrupt")


def test_the_windows_console_handler_does_what_python_would():
    told = []
    previous = signal.signal(signal.SIGINT, lambda *_: told.append(1))
    try:
        handle = console_handler()
        assert (handle(0), told) == (True, [1])
        assert not handle(2)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        assert (handle(0), told) == (True, [1])
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        assert not handle(0)
    finally:
        signal.signal(signal.SIGINT, previous)


LOADING = """
import sys

class Interrupter:
    def find_spec(self, name, *_):
        if name == "numpy":
            sys.meta_path.remove(self)
            raise KeyboardInterrupt

sys.meta_path.insert(0, Interrupter())
import gcpredict
try:
    gcpredict.{name}
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.mark.parametrize(
    "name", ["predict('CCO')", "rank", "workflows.batch_file", "workflows.rank_file", "workflows.study_files"]
)
def test_an_interrupt_while_numpy_loads_is_heard(name):
    assert printed_by(LOADING.format(name=name)) == "stopped\n"
