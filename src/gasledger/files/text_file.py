"""A text file's encoding, and the limits on its lines."""

import codecs
import io
import re
from typing import IO

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.files.cells import BadValue, normal
from gasledger.messages import Message

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What offices call Shift_JIS is Microsoft's, which has 髙 and ①.
ENCODINGS = {
    "utf-8": "utf8 utf8sig",
    "cp932": "shiftjis sjis windows31j ms932",
    "euc-jp": "eucjp",
    "iso-2022-jp": "iso2022jp jis",
    "utf-16": "utf16",
    "utf-16-le": "utf16le",
    "utf-16-be": "utf16be",
}
_CHUNK_BYTES = 2**20
# EUC-JP's kana and a third of its kanji have a byte that no name in half-width kana has.
_NOT_HALF_WIDTH_KANA = re.compile(rb"[\xa1-\xa4\xe0-\xfe]")
_TWO_HIGH_BYTES = re.compile(rb"([\x80-\xff]).", re.DOTALL)
_FIRST_RARE_KANJI = b"\xd0"


class _Undecodable(Exception):
    def __init__(self, line: int) -> None:
        self.line = line


def known_encoding(text: str) -> str:
    key = re.sub(r"[\s_-]", "", normal(text).lower())
    for name, others in ENCODINGS.items():
        if key == name or key in others.split():
            return name
    raise BadValue(Message("input.not_a_choice", choices=list(ENCODINGS)))


def encoding_of(name: str, data: bytes, asked: str | None = None) -> str:
    """A byte-order mark decides; else what was asked for; else UTF-8 if it fits, as CP932 all but never does."""
    sample = data[:4096]
    stated = next((encoding for bom, encoding in _BOMS if sample.startswith(bom)), None)
    if not stated and asked in (None, "utf-16") and sample.count(0) * 8 > len(sample):
        stated = "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    stated = stated or asked
    if not stated and b"\x1b$B" in data:
        raise LedgerError(Message("input.name_the_encoding", file=name, encoding="iso-2022-jp"))
    line = 0
    for encoding in [stated] if stated else ["utf-8", "cp932"]:
        if encoding == "cp932" and not stated and _may_be_euc_jp(name, data):
            raise LedgerError(Message("input.euc_jp", file=name))
        try:
            survey(name, io.BytesIO(data), encoding)
        except _Undecodable as fault:
            line = max(line, fault.line)
        else:
            return encoding
    if stated:
        raise LedgerError(Message("input.not_that_encoding", file=name, line=line, encoding=stated))
    raise LedgerError(Message("input.unknown_encoding", file=name, line=line))


def survey(name: str, file: IO[bytes], encoding: str) -> None:
    """One quick pass in constant memory, so that a file past a limit is refused before any row is worked on."""
    decoder, lines, unfinished = codecs.getincrementaldecoder(encoding)(), 0, ""
    while True:
        chunk = file.read(_CHUNK_BYTES)
        try:
            text = unfinished + decoder.decode(chunk, not chunk)
        except UnicodeError as error:
            raise _Undecodable(lines + chunk.count(b"\n", 0, getattr(error, "start", 0)) + 1) from None
        lines += max(text.count("\n"), text.count("\r"))
        if _has_a_long_line(text):
            raise LedgerError(Message("input.line_too_long", file=name, most=limits.LINE_CHARACTERS))
        unfinished = text[max(text.rfind("\n"), text.rfind("\r")) + 1 :]
        if lines + bool(unfinished) > limits.ROWS:
            raise LedgerError(Message("input.too_many_rows", file=name, most=limits.ROWS))
        if not chunk:
            return


def _has_a_long_line(text: str) -> bool:
    start = 0
    while (end := start + limits.LINE_CHARACTERS + 1) <= len(text):
        if (last := max(text.rfind("\n", start, end), text.rfind("\r", start, end))) < 0:
            return True
        start = last + 1
    return False


def _may_be_euc_jp(name: str, data: bytes) -> bool:
    """山田太郎 in EUC-JP is also ｻｳﾅﾄﾂﾀﾏｺ in CP932. Real half-width kana, read as EUC-JP, soon gives a rare kanji."""
    try:
        survey(name, io.BytesIO(data), "euc-jp")
    except _Undecodable:
        return False
    if _NOT_HALF_WIDTH_KANA.search(data):
        return True
    return all(found[1] < _FIRST_RARE_KANJI for found in _TWO_HIGH_BYTES.finditer(data))
