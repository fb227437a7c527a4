"""CSV, TSV, .smi and other text with one row a line."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import chain

from gcpredict.files.cells import is_data, looks_like_number, looks_like_structure
from gcpredict.files.formats.grid import MOST_COLUMNS, Row, find_grid, too_wide
from gcpredict.files.roles.headings import is_column_name
from gcpredict.files.table import Table, first_few
from gcpredict.files.text import MAX_RECORD_CHARACTERS, Input

_DELIMITERS = "\t;,|"
_SPACES = " "
_NO_DELIMITER = "\0"
_MOST_LINES_IN_A_CELL = 1000
_SNIFFED_CHARACTERS = 5000
_QUOTED = re.compile('"[^"]*"')
_DESCRIPTOR = r"(?:\.?(?:alpha|beta|gamma|delta)\.?|cis|trans|endo|exo|[α-ω])"
_LOCANT = rf"(?:\d{{1,2}}['′]*[a-z]{{0,2}}{_DESCRIPTOR}?(?:\(\d{{1,2}}[a-z]{{0,2}}\))?|[a-z]|{_DESCRIPTOR})['′*]*"
_LOCANTS = re.compile(rf"(?<![^\s(\[,:;-]){_LOCANT}(?:,{_LOCANT}){{1,40}}(?=[-):\]])", re.IGNORECASE)
# Programs write ="50-00-0" so that Excel keeps it as text. What would become a formula stays wrapped.
_AS_TEXT = re.compile(r'^ *="(?![=+@])((?:[^"]|"")*+)" *$')
_BARE_COMMA = re.compile(",(?! )")
_LONGEST_ABBREVIATION = 5
_INDEX_OR_TIME = re.compile(r"\d{3,4}|\d+\.\d+")
_INCHI = re.compile(r"InChI=1S?/[^\s\"]*?(?=[,;](?![\d(+\-*H,;/?])|\s|\"|$)")


def read_delimited(source: Input, kind: str) -> Table:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_RECORD_CHARACTERS))
    lines = source.lines()
    head = first_few(lines, len)
    ends_in_number = has_quoted_words = False
    if head and (declared := re.fullmatch(r'"?sep=(.)"?\s*', head[0])):
        delimiter, head[0] = declared[1], "\n"
    elif delimiter := _delimiter_of_r_table(head):
        head[0] = '""' + delimiter + head[0]
        has_quoted_words = True
    else:
        opening = [line[:_SNIFFED_CHARACTERS] for line in head if line.strip()]
        ends_in_number = kind != "smi" and _are_names_with_numbers(opening)
        delimiter = _SPACES if ends_in_number else _sniff(opening, kind)
    everything = chain(head, lines)
    if ends_in_number:
        rows = _split_off_last(everything)
    elif delimiter == _SPACES and not has_quoted_words:
        rows = _split_on_spaces(everything, _word_columns([line[:_SNIFFED_CHARACTERS] for line in head]))
    else:
        rows = _split(source, everything, delimiter, quoted=kind != "smi")
    grid = find_grid(source, rows, delimiter, plain_list=kind == "smi" or delimiter == _SPACES)
    table = Table(source, kind, grid.header, grid.records, grid.header_line is not None)
    table.usual_decimal = "," if delimiter == ";" else ""
    return table


def _delimiter_of_r_table(head: list[str]) -> str:
    """R's write.table begins each row with its number in quotes, and gives that column no heading. Else ''."""
    shapes = [_QUOTED.sub('"', line.rstrip("\r\n")) for line in head]
    if len(head) < 2 or not (headings := re.fullmatch(r'"(?:([ \t;,])")+', shapes[0])):
        return ""
    delimiter = headings[1]
    are_numbered = all(re.match(rf'"\d+"{delimiter}', line) for line in head[1:])
    have_one_more = all(shape.count(delimiter) == shapes[0].count(delimiter) + 1 for shape in shapes[1:])
    # Where everything is quoted, the surplus cell could as well be the last.
    has_bare_cells = any(shape.strip('"' + delimiter) for shape in shapes[1:])
    return delimiter if are_numbered and have_one_more and has_bare_cells else ""


def _is_comment(line: str) -> bool:
    """A header may begin with # too, as in "#Scan#" or "#,Name,RT"."""
    return line.startswith("#") and not any(sum(map(is_column_name, line.split(mark))) > 1 for mark in _DELIMITERS)


def _sniff(lines: list[str], kind: str) -> str:
    """The delimiter that splits most lines into the same number of cells."""
    # Quoted cells and InChIs have commas of their own.
    lines = [_INCHI.sub("C", _QUOTED.sub("x", line)).strip("\r\n") for line in lines]
    lines = [line for line in lines if not _is_comment(line)] or lines
    if not lines:
        return ","
    if kind == "smi" and not any(re.match(r"[^\s,;]+[,;]", line) for line in lines[:1]):
        return "\t" if all("\t" in line for line in lines if " " in line.strip()) else _SPACES
    # The Z of "(Z,Z,Z)-" and the N of "N,N,N-" are no headings.
    top = [_LOCANTS.sub("x", line) for line in lines[:40]]

    def agreement(delimiter: str) -> float:
        counts = Counter(line.count(delimiter) for line in lines)
        has_header = any(delimiter in line and any(map(is_column_name, line.split(delimiter))) for line in top)
        del counts[0]
        return max(counts.values(), default=0) / len(lines) + has_header

    best = max(_DELIMITERS, key=agreement)
    if agreement(best) > 1:
        return best
    if any(is_column_name(line) for line in lines[:40]) and not any(map(_is_words, lines[:1])):
        return _NO_DELIMITER
    if best == "\t" and agreement(best) == 1:
        return best
    spaced = sum(map(_is_words, lines)) / len(lines)
    if best == "," and spaced < 0.5 and 2 * sum(map(_is_one_name, lines)) > len(lines):
        best = _NO_DELIMITER
    decimal_commas = best == "," and not any(re.search(r"(?<!\d),|,(?!\d)|,\d+\.", line) for line in lines[1:])
    if spaced >= 0.5 and (spaced > agreement(best) or decimal_commas):
        return _SPACES
    if agreement(best) >= 0.5:
        return best
    # In a list of names, an odd "PCB 153" must not split "ethyl acetate".
    structures = sum(looks_like_structure(line.split()[0]) for line in lines if line.strip())
    return _SPACES if spaced and kind != "csv" and 2 * structures >= len(lines) else _NO_DELIMITER


def _are_names_with_numbers(lines: list[str]) -> bool:
    """As in "ethyl octanoate 1196": only the last space parts two cells. "PCB 153" is a name as a whole."""
    rows = [line.rsplit(None, 1) for line in lines]
    if rows and is_column_name(rows[0][0]):
        del rows[0]
    if not rows or not all(len(row) == 2 and _INDEX_OR_TIME.fullmatch(row[1]) for row in rows):
        return False
    names = [row[0].strip() for row in rows]
    has_cells = any(set(name) & set("\t;|") or not _is_one_name(name) or _is_words(name) for name in names)
    has_congener = any(name.isupper() and len(name) <= _LONGEST_ABBREVIATION for name in names)
    return not has_cells and not has_congener and any(" " in name for name in names)


def _split_off_last(lines: Iterator[str]) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        yield number, line.strip().rsplit(None, 1)


def _is_one_name(line: str) -> bool:
    """Whether a line's commas, if any, are all those of a name such as "1,8-cineole" or "2-Hexenal, (E)-"."""
    rest = _LOCANTS.sub("x", line)
    if "," not in rest:
        return True
    # "CIS-" is spelt in the letters of SMILES.
    parts = [part for part in rest.split(",") if not part.rstrip().endswith("-")]
    return not _BARE_COMMA.search(rest) and not any(map(is_data, parts))


def _is_words(line: str) -> bool:
    words = line.split()
    return len(words) > 1 and (looks_like_structure(words[0]) or any(map(looks_like_number, words[:2])))


def _word_columns(head: list[str]) -> int:
    """The last column takes the rest of the line, since a name may have spaces."""
    rows = [line.split() for line in head if _is_words(line) and not line.startswith("#")]
    if not rows or any(looks_like_structure(words[0]) and not looks_like_number(words[1]) for words in rows):
        headers = [words for line in head[:5] if len(words := line.split()) > 1 and is_column_name(words[0])]
        return len(headers[0]) if headers else 2
    leading = Counter(
        next((i for i, w in enumerate(words[1:]) if not looks_like_number(w)), len(words) - 1) for words in rows
    )
    return leading.most_common(1)[0][0] + 2


def _split_on_spaces(lines: Iterator[str], columns: int) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if not line.startswith("#") or number == 1:
            yield number, line.strip().split(None, columns - 1)


def _split(source: Input, lines: Iterator[str], delimiter: str, quoted: bool) -> Iterator[Row]:
    numbered = enumerate(lines, 1)
    again: deque[tuple[int, str]] = deque()
    mark = re.escape(delimiter)
    bare_formula = re.compile(rf'(?<![^{mark}])=("(?![=+@"])(?:[^"]|"")*+"|"")(?![^{mark}\r\n])')

    def continuation(first: str, taken: list[tuple[int, str]]) -> Iterator[str]:
        yield first
        size = len(first)
        while len(taken) < _MOST_LINES_IN_A_CELL and size < MAX_RECORD_CHARACTERS:
            if (following := again.popleft() if again else next(numbered, None)) is None:
                return
            taken.append(following)
            size += len(following[1])
            yield following[1]

    for number, line in numbered:
        if len(line) > MOST_COLUMNS and (_QUOTED.sub("", line) if quoted else line).count(delimiter) >= MOST_COLUMNS:
            raise too_wide(source, number)
        if not quoted or '"' not in line:
            text = line.rstrip("\r\n")
            yield number, text.split(delimiter) if text else []
            continue
        again.append((number, line))
        while again:
            number, line = again.popleft()
            if '="' in line:
                line = bare_formula.sub(r"\1", line)
            taken: list[tuple[int, str]] = []
            spaced = delimiter + ' "' in line
            try:
                reader = csv.reader(
                    continuation(line, taken), delimiter=delimiter, strict=True, skipinitialspace=spaced
                )
                cells = next(reader)
                yield number, [_AS_TEXT.sub(_unwrapped, cell) for cell in cells] if '=""' in line else cells
            except csv.Error:
                # A stray quote must not swallow the rows after it.
                again.extendleft(reversed(taken))
                yield number, _split_loosely(line.rstrip("\r\n"), delimiter, spaced)


def _unwrapped(formula: re.Match[str]) -> str:
    return formula[1].replace('""', '"')


def _split_loosely(text: str, delimiter: str, spaced: bool) -> list[str]:
    if text.count('"') % 2:
        return text.split(delimiter)
    return next(csv.reader([text], delimiter=delimiter, skipinitialspace=spaced))
