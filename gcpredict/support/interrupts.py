"""Ctrl-C always stops the work, and never changes a result.

Since 2026.09 RDKit puts its own handler in place of Python's for the length of each substructure search
(ControlCHandler, in vf2.hpp). A signal that comes then ends the search with some of its matches, and Python never
hears of it. Two searches at once can leave that handler in place for good. So the signal must not reach it.
"""

import atexit
import re
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

_TAKES_THE_SIGNAL = re.compile(r"libRDKit(SubstructMatch|CIPLabeler|RDGeneral)\b")
# Elsewhere `own_ctrl_c` makes SIGTERM of Ctrl-C. SIGBREAK is Ctrl-Break.
_TOLD_TO_STOP = ("SIGTERM", "SIGINT", "SIGBREAK") if sys.platform == "win32" else ("SIGTERM",)
_CTRL_C_EVENT = 0
_SECONDS_TO_STOP = 2.0


def keep_ctrl_c_from_rdkit() -> None:
    """For any program that has loaded RDKit, on Linux and Windows. Python's own handler is left as it is."""
    if sys.platform == "win32":
        _take_console_events()
    elif sys.platform == "linux":
        with suppress(OSError):
            _unlink_signal(_TAKES_THE_SIGNAL)


def own_ctrl_c() -> None:
    """For the command, before it starts any thread: Ctrl-C is blocked everywhere, and passed on as SIGTERM.

    This holds with any RDKit, and on macOS too. Java inherits the block, and is stopped by its parent.
    """
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        # A shell starts a background job deaf to Ctrl-C.
        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            threading.Thread(target=_pass_on, args=(threading.get_ident(),), daemon=True).start()


def ignore_ctrl_c() -> None:
    """For a worker, before it starts any thread. RDKit would put its handler in place of SIG_IGN too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


@contextmanager
def keeping_blocked_signals() -> Iterator[None]:
    """To start a process without a fork, as on macOS, Python unblocks Ctrl-C and leaves it so."""
    if sys.platform == "win32":
        yield
        return
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


@contextmanager
def stoppable() -> Iterator[None]:
    """Being told to stop raises KeyboardInterrupt, so that workers and half-written files are cleared away."""
    told: list[int] = []

    def stop(number: int, frame: FrameType | None) -> None:
        told.append(number)
        raise KeyboardInterrupt

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = {number: signal.signal(number, stop) for number in (signal.Signals[name] for name in _TOLD_TO_STOP)}
    try:
        yield
    except Exception:
        # An extension module that is interrupted while it loads raises some other error.
        if told:
            raise KeyboardInterrupt from None
        raise
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _pass_on(main_thread: int) -> None:
    if sys.platform != "win32":
        signal.sigwait({signal.SIGINT})
        # Again and again, since Python drops an exception that is raised in a finaliser.
        while True:
            signal.pthread_kill(main_thread, signal.SIGTERM)
            time.sleep(_SECONDS_TO_STOP)


def _unlink_signal(libraries: re.Pattern[str]) -> None:
    """Point these libraries' link to C's `signal` at a function that does nothing, in this process's memory.

    Blocking the signal would not do for a Python caller: any thread of NumPy's or of a notebook's would receive it.
    """
    import ctypes
    import mmap

    libc = ctypes.CDLL(None)
    real, harmless = (bytes(ctypes.cast(function, ctypes.c_void_p)) for function in (libc.signal, libc.labs))
    with open("/proc/self/maps", errors="replace") as maps:
        regions = [line.split()[:2] for line in maps if libraries.search(line)]
    for addresses, access in regions:
        start, end = (int(address, 16) for address in addresses.split("-"))
        if access not in ("r--p", "rw-p"):
            continue
        offset = ctypes.string_at(start, end - start).find(real)
        region = ctypes.c_void_p(start), ctypes.c_size_t(end - start)
        if offset >= 0 and offset % len(real) == 0 and libc.mprotect(*region, mmap.PROT_READ | mmap.PROT_WRITE) == 0:
            ctypes.memmove(start + offset, harmless, len(real))
            if access == "r--p":
                libc.mprotect(*region, mmap.PROT_READ)


def _take_console_events() -> None:
    """Windows asks the newest console handler first, so the C library never gets to call RDKit's."""
    if sys.platform == "win32":
        import ctypes

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(console_handler())
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        atexit.register(ctypes.windll.kernel32.SetConsoleCtrlHandler, handler, False)


def console_handler() -> Callable[[int], bool]:
    """Does with a console's Ctrl-C what Python would, and says whether that was all."""
    import _thread
    import ctypes

    current = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
    is_handled = callable(signal.getsignal(signal.SIGINT))
    # Python's own C function also wakes a sleep or a prompt, which interrupt_main does not.
    interrupt = ctypes.CFUNCTYPE(None, ctypes.c_int)(current(signal.SIGINT)) if is_handled else _thread.interrupt_main

    def handle(event: int) -> bool:
        wanted = signal.getsignal(signal.SIGINT)
        if event != _CTRL_C_EVENT or wanted in (signal.SIG_DFL, None):
            return False
        if callable(wanted):
            interrupt(signal.SIGINT)
        return True

    return handle
