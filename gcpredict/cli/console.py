"""Results go to standard output, and everything else to standard error."""

import codecs
import io
import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Protocol

from gcpredict.reports.rows import Row, render, rounded

ALL_DONE, SOME_FAILED, NOTHING_DONE = 0, 1, 2
_IN_ASCII = {"−": "-", "–": "-", "±": "+/-", "×": "x", "°": "deg ", "µ": "u", "≥": ">=", "≤": "<=", "→": "->"}


class Remarks(Protocol):
    @property
    def notes(self) -> Sequence[str]: ...

    @property
    def warnings(self) -> Sequence[str]: ...


def prepare_streams() -> None:
    """Files and pipes get UTF-8 whatever the locale, as -o does. A terminal gets what it can show."""
    codecs.register_error("spell_out", _spell_out)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8", errors="replace"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="spell_out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """A question mark would make one compound of α-pinene and β-pinene."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    if name.startswith("GREEK"):
        plain = name.partition("LETTER ")[2].lower()
    return _IN_ASCII.get(character) or plain or "?", error.start + 1


def say(kind: str, message: object) -> None:
    if kind != "error":
        # Keeps a warning beside the result that it is about, where both go to one place.
        sys.stdout.flush()
    print(f"{kind}: {message}", file=sys.stderr)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say("note", note)


def say_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say("warning", warning)


def say_remarks(result: Remarks) -> None:
    say_notes(result.notes)
    say_warnings(result.warnings)


@contextmanager
def progress_bar(unit: str, hidden: bool = False) -> Iterator[Callable[[int, int | None], None]]:
    """A workflow's `progress`. It shows only on a terminal."""
    if hidden or not sys.stderr.isatty():
        from gcpredict.workflows.common.results import no_progress

        yield no_progress
        return
    from tqdm import tqdm

    # Its monitor thread would be running when batch's workers fork.
    tqdm.monitor_interval = 0
    with tqdm(unit=f" {unit}", unit_scale=True, leave=False) as bar:

        def advance(done: int, total: int | None) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance


def show(rows: Sequence[Row], style: str) -> None:
    sys.stdout.write(render(rows, style))


def show_rounded(entries: Iterable[object], decimals: Mapping[str, int], style: str) -> None:
    """A row for each dataclass."""
    rows = [vars(entry) for entry in entries]
    show([row | {name: rounded(row[name], places) for name, places in decimals.items()} for row in rows], style)


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def exit_status(total: int, failed: int) -> int:
    return ALL_DONE if not failed else SOME_FAILED if failed < total else NOTHING_DONE
