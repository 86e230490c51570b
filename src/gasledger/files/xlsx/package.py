"""The zip of XML parts that a workbook is, read within bounds."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from xml.parsers import expat

from gasledger.errors import LedgerError, detail_of
from gasledger.files import limits
from gasledger.files.source import Source
from gasledger.messages import Message

Attributes = dict[str, str]

_CHUNK_BYTES = 2**16
# Excel writes nothing near these. Each bounds what the XML parser would otherwise hold.
_MOST_PARTS, _DEEPEST, _MOST_NAMES, _LONGEST_TAG_BYTES = 10_000, 100, 5000, 2**20
_SMALL_PART_BYTES = 32 * 2**20
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, RuntimeError, OSError, LookupError)


class Malformed(ValueError):
    """The XML is well formed, but is not what a spreadsheet writes."""


class Reader:
    """Takes one part's elements by their local names."""

    def start(self, name: str, attributes: Attributes) -> None: ...

    def end(self, name: str) -> None: ...

    def text(self, text: str) -> None: ...


class Element(NamedTuple):
    name: str
    attributes: Attributes
    parent: str


class Link(NamedTuple):
    kind: str
    part: str


class Package:
    def __init__(self, source: Source) -> None:
        self.name = source.name
        if source.data.count(b"PK\x01\x02") > _MOST_PARTS:
            raise LedgerError(Message("input.zip_not_workbook", file=self.name))
        with self.guarded():
            self._archive = zipfile.ZipFile(io.BytesIO(source.data))
        members = self._archive.infolist()
        expanded = sum(member.file_size for member in members)
        if expanded > min(limits.WORKBOOK_EXPANDED_BYTES, max(len(source.data) * limits.WORKBOOK_EXPANSION, 2**24)):
            raise self.too_large(expanded)
        usual = (member for member in members if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED))
        self.parts = {member.filename.replace("\\", "/").lstrip("/").lower(): member for member in usual}

    @contextmanager
    def guarded(self) -> Iterator[None]:
        try:
            yield
        except (*_DAMAGE, ValueError, ArithmeticError) as error:
            raise LedgerError(Message("input.bad_workbook", file=self.name, detail=detail_of(error))) from None

    def too_large(self, size: int) -> LedgerError:
        return LedgerError(Message("input.workbook_expands", file=self.name, megabytes=size // 2**20))

    def chunks(self, part: str, size: int = _CHUNK_BYTES) -> Iterator[bytes]:
        with self._archive.open(self.parts[part]) as file:
            while chunk := file.read(size):
                yield chunk

    def feed(self, part: str, reader: Reader) -> Iterator[None]:
        """Yields after each chunk, so that the caller can take what the reader has gathered."""
        parser, depth, fed = expat.ParserCreate(), 0, 0

        def start(name: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            reader.start(name.rpartition(":")[2] if ":" in name else name, attributes)

        def end(name: str) -> None:
            nonlocal depth
            depth -= 1
            reader.end(name.rpartition(":")[2] if ":" in name else name)

        def doctype(*_: object) -> None:
            raise Malformed("DOCTYPE")

        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = reader.text, doctype
        for chunk in self.chunks(part):
            parser.Parse(chunk, False)
            fed += len(chunk)
            is_stuck = fed - parser.CurrentByteIndex > _LONGEST_TAG_BYTES
            if is_stuck or depth > _DEEPEST or len(parser.intern) > _MOST_NAMES:
                raise Malformed(part)
            yield
        parser.Parse(b"", True)
        yield

    def elements(self, part: str) -> Iterator[Element]:
        """For the parts that describe the workbook, whose text does not matter."""
        if (size := self.parts[part].file_size) > _SMALL_PART_BYTES:
            raise self.too_large(size)
        reader = _Elements()
        for _ in self.feed(part, reader):
            yield from reader.found
            reader.found.clear()

    def links(self, part: str) -> dict[str, Link]:
        folder, name = posixpath.split(part)
        found = {}
        for each in self.elements(posixpath.join(folder, "_rels", f"{name}.rels")):
            if each.name == "Relationship":
                target = posixpath.normpath(posixpath.join(folder, each.attributes["Target"])).lstrip("/").lower()
                found[each.attributes["Id"]] = Link(each.attributes.get("Type", "").rpartition("/")[2], target)
        return found


class _Elements(Reader):
    def __init__(self) -> None:
        self.found: list[Element] = []
        self._open = [""]

    def start(self, name: str, attributes: Attributes) -> None:
        self.found.append(Element(name, attributes, self._open[-1]))
        self._open.append(name)

    def end(self, name: str) -> None:
        self._open.pop()
