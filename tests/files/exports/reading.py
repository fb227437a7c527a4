"""An export as the commands see it: its rows by role."""

import io
from dataclasses import dataclass

import openpyxl

from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.text import Upload


@dataclass
class Read:
    layout: str
    rows: list[dict]
    headings: dict[str, str | None]
    unit: str | None
    notes: str
    problems: list[str]

    def by(self, *roles):
        return [tuple(str(row[self.headings[role]]) for role in roles) for row in self.rows]

    def column(self, heading):
        return [row[heading] for row in self.rows]


ROLES = ("run", "peak", "time", "name", "cas", "formula", "inchikey", "score", "hit", "ri", "library_ri", "amount")


def read(content, name="export.txt", **options):
    with open_table(Upload(name, content.encode() if isinstance(content, str) else content), **options) as table:
        roles = Roles(table)
        columns = {role: roles.peek(role) for role in ROLES}
        records = list(table.records)
        return Read(
            table.layout,
            [dict(zip(table.header, record.cells, strict=True)) for record in records],
            {role: None if column is None else table.header[column] for role, column in columns.items()},
            roles.unit("time"),
            "\n".join(table.notes),
            [record.problem for record in records],
        )


def workbook(**sheets):
    """Tabbed text pasted into sheets, where numbers become numbers."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([_pasted(cell) for cell in line.split("\t")])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _pasted(cell):
    try:
        return int(cell) if cell.isdecimal() else float(cell)
    except ValueError:
        return cell or None
