"""Bytes to lines: standard input, gzip, encodings, line ends and the size limit."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any

from gcpredict.errors import DataError, excerpt
from gcpredict.support.output import STANDARD_STREAM

MAX_RECORD_CHARACTERS = 16_000_000
_SAMPLE_BYTES = 256 * 1024
_BLOCK_CHARACTERS = 16 * 1024
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950", "cp1252"]
_WESTERN_FALLBACK = "gcpredict_cp1252"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Exports are often UTF-8 with a few Windows bytes pasted in."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_WESTERN_FALLBACK, _as_western)


class _Rejoined(io.RawIOBase):
    """A stream with the sample that was taken from it put back in front."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self._head, self._rest = memoryview(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._head:
            return self._rest.readinto1(buffer)
        size = min(len(buffer), len(self._head))
        buffer[:size], self._head = self._head[:size], self._head[size:]
        return size


class Input:
    """A file or standard input, unzipped. `head` is its first bytes; `notes` collects what was assumed."""

    def __init__(self, path: str, closing: ExitStack, encoding: str | None = None) -> None:
        self.name = "standard input" if path == STANDARD_STREAM else path
        self.notes: list[str] = []
        self._closing, self._encoding = closing, encoding
        try:
            self._file: IO[bytes] = sys.stdin.buffer
            if path != STANDARD_STREAM:
                self._file = closing.enter_context(open(path, "rb"))  # noqa: SIM115
            self._start(self._file)
            is_zipped = self.head.startswith(b"\x1f\x8b")
            self._is_plain_file = path != STANDARD_STREAM and self._file.seekable() and not is_zipped
            if is_zipped:
                self._start(gzip.GzipFile(fileobj=self.stream))
        except (OSError, EOFError, zlib.error) as error:
            raise self._unreadable(error) from None

    def _start(self, stream: Any) -> None:
        self.head: bytes = stream.read(_SAMPLE_BYTES)
        self.stream: IO[bytes] = io.BufferedReader(_Rejoined(self.head, stream), 1 << 16)

    def progress(self) -> tuple[int, int] | None:
        """Bytes read and bytes in all, where the input can tell."""
        if not self._file.seekable():
            return None
        return self._file.tell(), os.fstat(self._file.fileno()).st_size

    def rewindable(self) -> IO[bytes]:
        """The file itself or else a copy on disk, for formats that are read twice or out of order."""
        if self._is_plain_file:
            self._file.seek(0)
            self.stream = self._file
            return self.stream
        import shutil
        import tempfile

        copy = self._closing.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        try:
            shutil.copyfileobj(self.stream, copy)
        except (OSError, EOFError, zlib.error) as error:
            raise self._unreadable(error) from None
        copy.seek(0)
        self._file = self.stream = copy
        return copy

    def head_text(self) -> str:
        return self.head.decode(self.encoding(), "replace")

    def lines(self) -> Iterator[str]:
        """Lines with their own line ends, so that a break inside a quoted cell survives."""
        return chain.from_iterable(io.StringIO(block, newline="") for block in self._blocks_of_lines())

    def _blocks_of_lines(self) -> Iterator[str]:
        encoding = self.encoding()
        errors = _WESTERN_FALLBACK if encoding.startswith("utf-8") else "strict"
        text = io.TextIOWrapper(self.stream, encoding, errors, newline="")
        self._closing.callback(text.detach)
        try:
            while block := text.read(_BLOCK_CHARACTERS):
                rest_of_line = text.readline(MAX_RECORD_CHARACTERS)
                if len(rest_of_line) == MAX_RECORD_CHARACTERS:
                    raise self.oversized(block.splitlines()[-1] + rest_of_line[:80])
                yield block + rest_of_line
        except UnicodeError:
            raise DataError(f"{self.name} is not valid {encoding}; name its encoding with --encoding") from None
        except (OSError, EOFError, zlib.error) as error:
            raise self._unreadable(error) from None

    def oversized(self, start: str) -> DataError:
        return DataError(
            f"{self.name}: the record that begins {excerpt(start[:80], 30)} is over the limit of "
            f"{MAX_RECORD_CHARACTERS:,} characters"
        )

    def encoding(self) -> str:
        if self._encoding is None:
            self._encoding = self._detect_encoding()
        try:
            b"    ".decode(self._encoding, "replace")
        except (LookupError, UnicodeError):
            raise DataError(f"unknown encoding {excerpt(self._encoding)}") from None
        name = codecs.lookup(self._encoding).name
        return "utf-8-sig" if name == "utf-8" else name

    def _detect_encoding(self) -> str:
        head = self.head
        for mark, encoding in _MARKS:
            if head.startswith(mark):
                return encoding
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
            return "utf-16-le" if odd > even else "utf-16-be"
        if even + odd > len(head) / 50 + 4:
            raise DataError(f"{self.name} is not a text file; save it as CSV, xlsx, SDF or MSP")
        try:
            codecs.getincrementaldecoder("utf-8")().decode(head)
        except UnicodeDecodeError:
            encoding = _code_page(head)
            said = "Windows-1252" if encoding == "utf-8" else encoding
            self.notes.append(f"{self.name} is not UTF-8 and was read as {said}; --encoding overrides that")
            return encoding
        return "utf-8"

    def _unreadable(self, error: Exception) -> DataError:
        cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        return DataError(f"cannot read {self.name}: {cause}")


def _code_page(head: bytes) -> str:
    """Western text has lone accented letters, which the fallback handles; other scripts come in runs."""
    runs = re.findall(rb"[\x80-\xff]+", head)
    mostly_utf8 = sum(map(_is_utf8, runs)) > len(runs) / 2
    if mostly_utf8 or sum(len(run) > 2 for run in runs) < len(runs) / 4:
        return "utf-8"
    from charset_normalizer import from_bytes

    foreign = b"\n".join(line for line in head.splitlines()[:-1] or [head] if not line.isascii())
    best = from_bytes(foreign or head, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best and best.encoding != "cp1252" else "utf-8"


def _is_utf8(run: bytes) -> bool:
    return run.decode("utf-8", "ignore").encode() == run
