"""Unpacks the zip of XML parts that a workbook is, within bounds that openpyxl does not set."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.files.source import Source
from gasledger.messages import Message

# Excel writes nothing near these. Each bounds what would otherwise be held in memory.
_MOST_PARTS, _DEEPEST, _MOST_NAMES, _ELEMENT_BYTES, _WHOLE_PART_BYTES = 10_000, 100, 5000, 2**22, 2**24


class Package:
    def __init__(self, source: Source) -> None:
        if source.data.count(b"PK\x01\x02") > _MOST_PARTS:
            raise LedgerError(Message("input.zip_not_workbook", file=source.name))
        self._archive = zipfile.ZipFile(io.BytesIO(source.data))
        members = self._archive.infolist()
        size = sum(member.file_size for member in members)
        if size > min(limits.WORKBOOK_EXPANDED_BYTES, max(len(source.data) * limits.WORKBOOK_EXPANSION, 2**24)):
            raise LedgerError(Message("input.workbook_expands", file=source.name, megabytes=size // 2**20))
        usual = (member for member in members if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED))
        self.parts = {member.filename.replace("\\", "/").lstrip("/").lower(): member for member in usual}

    def chunks(self, part: str) -> Iterator[bytes]:
        with self._archive.open(self.parts[part.lower()]) as file:
            tail = b""
            while chunk := file.read(2**16):
                if b"<!DOCTYPE" in tail + chunk or b"\0" in chunk:  # Entities can expand, and UTF-16 would hide them.
                    raise ValueError(part)
                yield chunk
                tail = chunk[-10:]

    def read(self, part: str) -> bytes:
        """Returns a small part whole."""
        if self.parts[part.lower()].file_size > _WHOLE_PART_BYTES:
            raise ValueError(part)
        return b"".join(self.chunks(part))

    def elements(self, part: str, depth: int) -> Iterator[Element]:
        """Yields each element that lies so many levels below the part's root, and then forgets it."""
        parser: Any = XMLPullParser(["start", "end"])
        ancestors, names, held_bytes = list[Element](), set[str](), 0
        for chunk in self.chunks(part):
            parser.feed(chunk)
            held_bytes += len(chunk)
            for event, element in parser.read_events():
                if event == "start":
                    ancestors.append(element)
                    names.update((element.tag,), element.keys())
                    continue
                ancestors.pop()
                if len(ancestors) == depth:
                    yield element
                    del ancestors[-1][:]
                    held_bytes = 0
            if held_bytes > _ELEMENT_BYTES or len(ancestors) > _DEEPEST or len(names) > _MOST_NAMES:
                raise ValueError(part)
        parser.close()
