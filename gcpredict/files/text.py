"""Bytes to lines: paths, uploads and standard input, gzip, encodings, line ends and the size limits."""

import codecs
import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any, NamedTuple, TypeAlias

from gcpredict.errors import DataError, excerpt
from gcpredict.support.output import STANDARD_STREAM

MAX_RECORD_CHARACTERS = 16_000_000
# Real tables shrink 3 to 30 times. Far more than that is a small file made to fill the memory or the disk.
_FREELY_UNPACKED_BYTES, _MOST_EXPANSION = 200_000_000, 100
_LONG_LINE, _MOST_IN_LONG_LINES = 1_000_000, 200_000_000
_MOST_BLANK_CHARACTERS = 4_000_000
_SAMPLE_BYTES = 256 * 1024
_BLOCK_CHARACTERS = 16 * 1024
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN_FALLBACK = "gcpredict_cp1252"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Exports are often UTF-8 with a few Windows bytes pasted in."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_WESTERN_FALLBACK, _as_western)


class Upload(NamedTuple):
    """A file that is held in memory, and never written to disk. Its `name` serves as a path's would."""

    name: str
    data: bytes


Source: TypeAlias = str | os.PathLike[str] | Upload


def source_name(source: Source) -> str:
    return source.name if isinstance(source, Upload) else os.fspath(source)


def ending_of(name: str) -> str:
    """'csv' for Peaks.CSV.gz."""
    return name.casefold().removesuffix(".gz").rpartition(".")[2]


def check_expansion(name: str, packed: int, unpacked: int, free: int = _FREELY_UNPACKED_BYTES) -> None:
    if unpacked > free and unpacked > _MOST_EXPANSION * packed:
        raise DataError(
            f"{name} unpacks to more than {free // 10**6} MB and {_MOST_EXPANSION} times its size, "
            "which is over the limit"
        )


class _Rejoined(io.RawIOBase):
    """A stream with the sample that was taken from it put back in front."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self._head, self._rest = memoryview(head), rest
        self.given = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._head:
            size = min(len(buffer), len(self._head))
            buffer[:size], self._head = self._head[:size], self._head[size:]
        else:
            size = self._rest.readinto1(buffer)
        self.given += size
        return size


class _Unzipped(io.RawIOBase):
    def __init__(self, name: str, packed: Any) -> None:
        self._name, self._packed = name, packed
        self._unpacked = gzip.GzipFile(fileobj=packed)
        self._given = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = self._unpacked.readinto1(buffer)
        self._given += size
        check_expansion(self._name, self._packed.raw.given, self._given)
        return size


class Input:
    """A file, an upload or standard input, unzipped. `head` is its first bytes; `notes` collects what was assumed.

    `path` is None unless it is a file on disk.
    """

    def __init__(self, source: Source, closing: ExitStack, encoding: str | None = None) -> None:
        self._in_memory = isinstance(source, Upload)
        self.name = source_name(source)
        self.path = None if self._in_memory or self.name == STANDARD_STREAM else self.name
        if self.path is None and not self._in_memory:
            self.name = "standard input"
        self.notes: list[str] = []
        self.is_workbook = False
        self._closing, self._encoding = closing.enter_context(ExitStack()), encoding
        self._has_dos_greek = self._is_legacy = False
        try:
            self._file = self._open(source)
            self._start(self._file)
            is_zipped = self.head.startswith(b"\x1f\x8b")
            self._can_rewind = (self._in_memory or bool(self.path)) and self._file.seekable() and not is_zipped
            if is_zipped:
                self._start(io.BufferedReader(_Unzipped(self.name, self.stream)))
        except (OSError, EOFError, ValueError, zlib.error) as error:
            raise self._unreadable(error) from None

    def _open(self, source: Source) -> IO[bytes]:
        if isinstance(source, Upload):
            return io.BytesIO(source.data)
        return self._closing.enter_context(open(self.path, "rb")) if self.path else sys.stdin.buffer

    def _start(self, stream: Any) -> None:
        self.head: bytes = stream.read(_SAMPLE_BYTES)
        self.stream: IO[bytes] = io.BufferedReader(_Rejoined(self.head, stream), 1 << 16)

    def close(self) -> None:
        """Let go of the file early. Windows cannot replace one that is open."""
        self._closing.close()

    def progress(self) -> tuple[int, int] | None:
        """Bytes read and bytes in all, where the input can tell."""
        try:
            return self._file.tell(), os.fstat(self._file.fileno()).st_size
        # A pipe, a stream in memory, or a file that is closed already.
        except (OSError, ValueError):
            return None

    def rewindable(self) -> IO[bytes]:
        """The file itself or else a copy, for formats that are read twice or out of order."""
        if not self._can_rewind:
            import shutil
            import tempfile

            try:
                copy = io.BytesIO() if self._in_memory else tempfile.TemporaryFile()  # noqa: SIM115
                shutil.copyfileobj(self.stream, self._closing.enter_context(copy))
            except (OSError, EOFError, zlib.error) as error:
                raise self._unreadable(error) from None
            self._file, self._can_rewind = copy, True
        self._file.seek(0)
        self.stream = self._file
        return self.stream

    def needs_mark(self) -> bool:
        """Whether this is text that Excel reads rightly, and would not as plain UTF-8."""
        return self._is_legacy or self.head.startswith(codecs.BOM_UTF8) or self.encoding() != "utf-8-sig"

    def head_text(self) -> str:
        return self._mended(self.head.decode(self.encoding(), "replace"))

    def lines(self) -> Iterator[str]:
        """Lines with their own line ends, so that a break inside a quoted cell survives."""
        return chain.from_iterable(io.StringIO(block, newline="") for block in self._blocks_of_lines())

    def _blocks_of_lines(self) -> Iterator[str]:
        encoding = self.encoding()
        errors = _WESTERN_FALLBACK if encoding.startswith("utf-8") else "strict"
        text = io.TextIOWrapper(self.stream, encoding, errors, newline="")
        self._closing.callback(text.detach)
        in_long_lines = blank = 0
        try:
            while block := text.read(_BLOCK_CHARACTERS):
                rest_of_line = text.readline(MAX_RECORD_CHARACTERS)
                if len(rest_of_line) == MAX_RECORD_CHARACTERS:
                    raise self.oversized(block.splitlines()[-1] + rest_of_line[:80])
                if len(rest_of_line) > _LONG_LINE:
                    in_long_lines += len(rest_of_line)
                if in_long_lines > _MOST_IN_LONG_LINES:
                    raise DataError(
                        f"{self.name} is over the limit of {_MOST_IN_LONG_LINES:,} characters in lines that are "
                        f"longer than {_LONG_LINE:,}"
                    )
                blank = blank + len(block) if block.isspace() else 0
                if blank > _MOST_BLANK_CHARACTERS:
                    raise DataError(f"{self.name} is over the limit of {_MOST_BLANK_CHARACTERS:,} blanks in a row")
                yield self._mended(block + rest_of_line)
        except UnicodeError:
            raise DataError(f"{self.name} is not valid {encoding}; name its encoding with --encoding") from None
        except (OSError, EOFError, zlib.error) as error:
            raise self._unreadable(error) from None

    def _mended(self, text: str) -> str:
        if not self._has_dos_greek:
            return text
        from gcpredict.files.formats.code_pages import with_greek_letters

        return with_greek_letters(text)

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
        sample = self._first_text_beyond_ascii()
        try:
            codecs.getincrementaldecoder("utf-8")().decode(sample, final=len(head) < _SAMPLE_BYTES)
        except UnicodeDecodeError:
            from gcpredict.files.formats.code_pages import DOS_GREEK, WESTERN, guess_code_page

            page = guess_code_page(sample)
            self.notes.append(f"{self.name} is not UTF-8 and was read as {page.label}; --encoding overrides that")
            self._has_dos_greek, self._is_legacy = page.encoding == DOS_GREEK, True
            return "utf-8" if page.encoding == WESTERN else page.encoding
        return "utf-8"

    def _first_text_beyond_ascii(self) -> bytes:
        """The head, unless it is all ASCII and a later part of the file says more."""
        if not self._can_rewind or len(self.head) < _SAMPLE_BYTES or not self.head.isascii():
            return self.head
        try:
            resume = self._file.tell()
            while (block := self._file.read(_SAMPLE_BYTES)) and block.isascii():
                pass
            block += self._file.read(_SAMPLE_BYTES)
            self._file.seek(resume)
        except OSError as error:
            raise self._unreadable(error) from None
        return block

    def _unreadable(self, error: Exception) -> DataError:
        cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        if isinstance(error, PermissionError) and os.name == "nt":
            cause += "; if it is open in another program, close it"
        return DataError(f"cannot read {self.name}: {cause}")
