"""Access to the shipped tables/, grammar/ and examples/ folders."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent
TABLES = _ROOT / "tables"
GRAMMAR = _ROOT / "grammar"
EXAMPLES = _ROOT / "examples"


def table_lines(name: str) -> list[str]:
    """The header and rows of a shipped table, without comments."""
    lines = (TABLES / name).read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and line[0] != "#"]


def table_rows(name: str) -> list[dict[str, str]]:
    """A shipped tab-separated table as one dict a row. Missing trailing cells are empty."""
    header, *rows = (line.split("\t") for line in table_lines(name))
    return [dict(zip(header, row + [""] * (len(header) - len(row)), strict=True)) for row in rows]
