"""SD files. Records are kept as text, so that annotating one changes nothing else in it."""

import re
from collections.abc import Collection, Iterator, Sequence

from gcpredict.errors import StructureError
from gcpredict.files.formats.grid import MOST_EMPTY_ROWS, too_empty
from gcpredict.files.formats.keyed import Block, Field, OpenBlock, field_key, one_line, table_from_fields
from gcpredict.files.table import Table
from gcpredict.files.text import Input
from gcpredict.molecules.description import Molblock

TITLE = "title"
_EMPTY_MOLBLOCK = "\n\n\n  0  0  0  0  0  0  0  0  0  0999 V2000\nM  END\n"
_HEADING = r">[^<\n]*+<(?=[^>\n]*+>)"
_FIELD = re.compile(rf"^{_HEADING}(.*)>.*\n((?:(?!{_HEADING})[ \t]*+[^\n]++\n)*+)(?:[ \t]*\n)?", re.MULTILINE)
_COUNTS = re.compile(r"[ \d]{6}[ \d]*V[23]000\s*")
_MOLBLOCK = re.compile(r"[\r\n]M  END\s|V[23]000\s*[\r\n]")
# A line of a value that would end the record or begin a field is written with a space in front.
_NEEDS_SPACE = re.compile(rf"^(?= *+(?:\$\$\$\$|{_HEADING}))", re.MULTILINE)
_ADDED_SPACE = re.compile(rf"^ (?= *+(?:\$\$\$\$|{_HEADING}))", re.MULTILINE)
# An empty line would end the field, so it is written as a no-break space.
_EMPTY_LINE = "\u00a0"


def recognises(head: str) -> bool:
    return _MOLBLOCK.search(head) is not None


def read(source: Input) -> Table:
    return table_from_fields(source, "sdf", _split, fields_of)


def _split(source: Input) -> Iterator[Block]:
    block, empty = OpenBlock(source), 0
    for number, line in enumerate(source.lines(), 1):
        if "$$$$" not in line or not _ends_record(line, block.lines):
            block.add(number, line)
        elif (finished := block.close()).text.strip():
            yield finished
        elif (empty := empty + 1) > MOST_EMPTY_ROWS:
            raise too_empty(source)
    if (finished := block.close()).text.strip():
        yield finished


def _ends_record(line: str, before: list[str]) -> bool:
    """Indented dollars inside a field are its text."""
    between_fields = not before or before[-1].strip(" \t") in ("", "M  END")
    return line.rstrip() == "$$$$" or (between_fields and line.strip() == "$$$$")


def fields_of(raw: str) -> list[Field]:
    """The title line, then every data field."""
    title = _header_first(raw[:2000]).partition("\n")[0].strip()
    fields = [Field(name, _unescaped(value)) for name, value in _FIELD.findall(raw)]
    is_repeated = any(field.name.casefold() == TITLE and one_line(field.value) == title for field in fields)
    return fields if is_repeated or _FIELD.match(raw.lstrip()) else [Field(TITLE, title), *fields]


def molblock_of(raw: str) -> str:
    """The connection table, with three header lines and its last line even if the record's writer forgot them."""
    block = _header_first(raw[: field.start()] if (field := _FIELD.search(raw)) else raw)
    if "\nM  END" not in block and any(map(_COUNTS.fullmatch, block.split("\n", 4)[3:4])):
        return block.rstrip() + "\nM  END\n"
    return block


def has_atoms(molblock: str) -> bool:
    """False where a record has no connection table, or an empty one. A damaged one counts as having atoms."""
    lines = molblock.split("\n", 4)
    if len(lines) < 4 or not _COUNTS.fullmatch(lines[3]):
        return any(line.strip() not in ("", "M  END") for line in lines[1:])
    return "M  V30 COUNTS 0 " not in molblock if "V3000" in lines[3] else lines[3][:3].strip() != "0"


def smiles_of(raw: str) -> str:
    """The SMILES of a record's connection table, or '' if it is not one readable molecule."""
    from rdkit import Chem

    from gcpredict.molecules.rdkit_log import quiet_rdkit
    from gcpredict.molecules.structures import read_structure

    with quiet_rdkit():
        try:
            mol = read_structure(Molblock(molblock_of(raw))).labelled
        except StructureError:
            return ""
        return Chem.MolToSmiles(Chem.RemoveHs(mol, sanitize=False))


def _header_first(block: str) -> str:
    lines = block.split("\n", 12)
    counts = next((place for place, line in enumerate(lines[:12]) if _COUNTS.fullmatch(line)), 3)
    if counts >= 3:
        return "\n".join(lines[counts - 3 :])
    # The line that is missing is the blank title, or else the comment that follows a title.
    missing = [""] * (3 - counts)
    has_title = counts > 0 and lines[0][:1].strip() != ""
    return "\n".join(lines[:counts] + missing + lines[counts:] if has_title else missing + lines)


def with_fields(raw: str, fields: Sequence[Field], replacing: Collection[str] = ()) -> str:
    """A record with fields added after its own, less those whose `field_key` is in `replacing`."""
    if replacing:
        raw = _FIELD.sub(lambda field: "" if field_key(field[1]) in replacing else field[0], raw)
    raw = raw.rstrip("\n") + ("\n" if raw.rstrip().endswith("M  END") else "\n\n")
    return raw + "".join(f">  <{one_line(name)}>\n{_escaped(value)}\n" for name, value in fields)


def new_record(title: str, molblock: str, fields: Sequence[Field]) -> str:
    untitled = (molblock or _EMPTY_MOLBLOCK).partition("\n")[2]
    return with_fields(f"{one_line(title).lstrip('$> ')}\n{untitled}", fields)


def _escaped(value: str) -> str:
    if not value.strip():
        return ""
    lines = [line if line.strip() else _EMPTY_LINE for line in re.split(r"\r\n?|\n", value.strip("\r\n"))]
    return _NEEDS_SPACE.sub(" ", "\n".join(lines)) + "\n"


def _unescaped(value: str) -> str:
    value = value.rstrip("\n")
    if "$$$$" in value or ">" in value:
        value = _ADDED_SPACE.sub("", value)
    if _EMPTY_LINE in value:
        value = "\n".join("" if line == _EMPTY_LINE else line for line in value.split("\n"))
    return value
