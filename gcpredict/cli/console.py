"""Results go to standard output, and everything else to standard error."""

import sys
from collections.abc import Iterable, Sequence

from gcpredict.reports.rows import Row, render

ALL_DONE, SOME_FAILED, NOTHING_DONE = 0, 1, 2


def say(kind: str, message: object) -> None:
    if kind != "error":
        # Keeps a warning beside the result that it is about, where both go to one place.
        sys.stdout.flush()
    print(f"{kind}: {message}", file=sys.stderr)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say("note", note)


def show(rows: Sequence[Row], style: str) -> None:
    sys.stdout.write(render(rows, style))


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def exit_status(total: int, failed: int) -> int:
    return ALL_DONE if not failed else SOME_FAILED if failed < total else NOTHING_DONE
