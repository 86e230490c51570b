"""Reads a store agent's file of fixed records (コンビニ収納), 100 or 120 bytes each, as the table that it stands for.

The layout is one agent's, from one public program. No header's or trailer's layout was seen, so neither is read.
"""

import codecs
import re
from collections.abc import Iterator

from gasledger.errors import LedgerError
from gasledger.files.lines import Line
from gasledger.files.problems import Problems
from gasledger.files.rows.collectors import StoreRow
from gasledger.files.source import Source
from gasledger.files.table import Table
from gasledger.files.zengin import records_of
from gasledger.messages import Message

_WIDTHS = (100, 120)
_FIELDS = {"status": slice(1, 3), "date": slice(3, 11), "time": slice(11, 15), "barcode": slice(16, 60)}
_STORE = slice(63, 70)
"""Only the record of 120 bytes is known to have it."""
_DATA = re.compile(rb"2\d{10}.{5}91\d{42}", re.DOTALL)


def table_of(source: Source) -> Table[StoreRow] | None:
    """Opens a file of fixed records. Gives None for any other, which starts with headings or is a workbook."""
    data = source.data.removeprefix(codecs.BOM_UTF8)
    if not data.startswith((b"1", b"2")) or not (width := _width_of(data)):
        return None
    problems, types = Problems(source.name), bytearray()
    for number, record in enumerate(records_of(data, width), 1):
        types += record[:1]
        if len(record) != width or record[:1] not in b"1289":
            problems.add(number, None, None, Message("bank.bad_store_record", length=len(record)))
    problems.refuse()
    if not re.fullmatch(rb"(?:(?:12*+8)+9)+", types):
        raise LedgerError(Message("bank.cut_short", file=source.name))
    return Table.of_records(StoreRow, source.name, [*_FIELDS, "store"], _lines(data, width))


def _width_of(data: bytes) -> int | None:
    """Finds the width that the second record agrees with. A file with no payments has its trailer there."""
    first, *rest = data[: 3 * max(_WIDTHS)].splitlines()
    if rest and (_DATA.match(rest[0]) or (len(first) in _WIDTHS and rest[0].startswith(b"8"))):
        return min(_WIDTHS, key=lambda width: abs(width - len(rest[0])))
    for width in () if rest else _WIDTHS:
        if _DATA.match(data, width) or data[width::width].rstrip(b"\x1a\r\n") == b"89":
            return width
    return _WIDTHS[0] if _DATA.match(first) else None


def _lines(data: bytes, width: int) -> Iterator[Line]:
    for number, record in enumerate(records_of(data, width), 1):
        if record.startswith(b"2"):
            text = record.decode("latin-1")
            yield number, [*(text[place] for place in _FIELDS.values()), text[_STORE] if width == max(_WIDTHS) else ""]
