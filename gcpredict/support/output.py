"""Write a file whole or not at all."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from gcpredict.errors import DataError

STANDARD_STREAM = "-"
_OPEN_FILES = "/proc/self/fd"
_IS_WINDOWS = sys.platform == "win32"


def is_same_file(one: str, other: str) -> bool:
    return os.path.isfile(one) and os.path.isfile(other) and os.path.samefile(one, other)


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of the output has left. Windows reports that as an invalid argument."""
    if _IS_WINDOWS and error.errno == errno.EINVAL and error.filename is None:
        with suppress(OSError):
            return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


@contextmanager
def atomic_output(path: str | os.PathLike[str] | None) -> Iterator[IO[bytes]]:
    """A binary stream whose content replaces `path` only if the block ends well. None is standard output."""
    try:
        if path is None or path == STANDARD_STREAM:
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        elif os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe cannot be replaced, and has no old content to protect.
            with open(path, "wb") as stream:
                yield stream
        else:
            with _replacing(os.path.realpath(path)) as stream:
                yield stream
    except OSError as error:
        if is_closed_pipe(error):
            raise
        # Windows lets no file be replaced while a spreadsheet program has it open.
        is_held = isinstance(error, PermissionError) and os.path.isfile(path or "")
        advice = "; if it is open in another program, close it" if is_held else ""
        raise DataError(f"cannot write {path or 'standard output'}: {error.strerror or error}{advice}") from None


@contextmanager
def _replacing(target: str) -> Iterator[IO[bytes]]:
    if _IS_WINDOWS and os.path.exists(target):
        # If it is held, better to hear so before the work than after it.
        os.close(os.open(target, os.O_WRONLY))
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f".{name[:100]}.{os.urandom(4).hex()}.part")
    nameless = _nameless_file(folder)
    try:
        with open(draft, "xb") if nameless is None else open(nameless, "wb") as stream:
            if os.path.exists(target):
                os.chmod(draft if nameless is None else nameless, stat.S_IMODE(os.stat(target).st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if nameless is not None:
                _give_name(nameless, draft)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            # Windows removes no file that is read-only.
            os.chmod(draft, stat.S_IRUSR | stat.S_IWUSR)
        with suppress(OSError):
            os.remove(draft)


def _nameless_file(folder: str) -> int | None:
    """Where the system has them. Even a process that is killed outright then leaves nothing behind."""
    if sys.platform == "linux" and os.path.isdir(_OPEN_FILES):
        with suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None


def _give_name(descriptor: int, name: str) -> None:
    try:
        # Any `src_dir_fd` makes Python call linkat, which alone follows such a link.
        os.link(f"{_OPEN_FILES}/{descriptor}", name, src_dir_fd=descriptor)
    except OSError:
        import shutil

        shutil.copy(f"{_OPEN_FILES}/{descriptor}", name)
