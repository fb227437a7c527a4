"""A workbook as what it is: a zip of XML parts that refer to each other. Every read is bounded in size."""

import posixpath
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.parsers import expat

from gcpredict.errors import DataError
from gcpredict.files.text import check_expansion

CONTENT_TYPES = "[Content_Types].xml"
_FREELY_UNPACKED_BYTES = 50_000_000
_MOST_BYTES_READ_WHOLE = 32_000_000
_MOST_ELEMENTS_READ_WHOLE = 1_000_000
_BLOCK_BYTES = 1 << 16
# zipfile reports an encrypted part, a wrong offset or an unknown compression by the last three.
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


class Element(NamedTuple):
    """Names are without their prefixes."""

    name: str
    parent: str
    attributes: dict[str, str]


class Relationship(NamedTuple):
    """`kind` is the last word of its type, such as 'worksheet'; `part` is its target's full name."""

    id: str
    kind: str
    part: str


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    def __init__(self, name: str, stream: IO[bytes], kind: str = "xlsx") -> None:
        self.name, self._kind = name, kind
        try:
            self.size = stream.seek(0, 2)
            self._zip = zipfile.ZipFile(stream)
        except _ZIP_ERRORS as error:
            raise self.damaged(error) from None
        entries = [entry for entry in self._zip.infolist() if not entry.is_dir()]
        self._entries = {_key(entry.filename): entry for entry in entries}
        # zipfile gives no more than an entry's stated size, so that can be trusted.
        check_expansion(name, self.size, sum(entry.file_size for entry in entries), _FREELY_UNPACKED_BYTES)
        for entry in entries:
            check_expansion(name, entry.compress_size, entry.file_size, _FREELY_UNPACKED_BYTES)

    @property
    def parts(self) -> list[str]:
        return [entry.filename for entry in self._entries.values()]

    def has(self, part: str) -> bool:
        return _key(part) in self._entries

    def stored_name(self, part: str) -> str:
        """Part names match without regard to case."""
        return self._entries[_key(part)].filename if self.has(part) else part

    def blocks(self, part: str) -> Iterator[bytes]:
        if not self.has(part):
            raise self.damaged(f"it lacks {part}")
        entry = self._entries[_key(part)]
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.damaged(f"{part} is compressed in a way that workbooks do not allow")
        try:
            with self._zip.open(entry) as stream:
                while block := stream.read(_BLOCK_BYTES):
                    yield block
        except _ZIP_ERRORS as error:
            raise self.damaged(error) from None

    def read(self, part: str) -> bytes:
        if self.has(part) and self._entries[_key(part)].file_size > _MOST_BYTES_READ_WHOLE:
            raise DataError(f"{self.name}: its part {part} is over the limit of {_MOST_BYTES_READ_WHOLE // 10**6} MB")
        return b"".join(self.blocks(part))

    def elements(self, part: str) -> list[Element]:
        """Every element of a small part, in order."""
        found: list[Element] = []
        parents = [""]

        def start(name: str, attributes: dict[str, str]) -> None:
            if len(found) > _MOST_ELEMENTS_READ_WHOLE:
                raise DataError(f"{self.name}: its part {part} has over {_MOST_ELEMENTS_READ_WHOLE:,} elements")
            plain = {local_name(key): value for key, value in attributes.items() if not key.startswith("xmlns")}
            found.append(Element(local_name(name), parents[-1], plain))
            parents.append(local_name(name))

        self.feed(self.parser(start, lambda name: parents.pop()), self.read(part), is_last=True)
        return found

    def relationships(self, part: str) -> list[Relationship]:
        if not self.has(relationships_part(part)):
            return []
        found = []
        for element in self.elements(relationships_part(part)):
            if target := element.attributes.get("Target"):
                path = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), target.replace("\\", "/")))
                kind = element.attributes.get("Type", "").rpartition("/")[2]
                found.append(Relationship(element.attributes.get("Id", ""), kind, self.stored_name(path.lstrip("/"))))
        return found

    def parser(
        self, start: Callable[[str, dict[str, str]], object], end: Callable[[str], object]
    ) -> expat.XMLParserType:
        def refuse_entities(*_: object) -> None:
            raise self.damaged("its XML has a document type, which no workbook has")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.StartDoctypeDeclHandler = refuse_entities
        return parser

    def feed(self, parser: expat.XMLParserType, data: bytes, is_last: bool = False) -> None:
        try:
            parser.Parse(data, is_last)
        # The handlers convert numbers and look strings up by their place.
        except (expat.ExpatError, ValueError, LookupError) as error:
            raise self.damaged(error) from None

    def damaged(self, cause: object) -> DataError:
        return DataError(f"{self.name} is not a readable {self._kind} workbook ({str(cause)[:200]})")


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").casefold()
