"""Writes a Zengin direct-debit request, in the few characters that a bank takes."""

import io
import re
import unicodedata

from gasledger.errors import LedgerError
from gasledger.files.cells import BadValue
from gasledger.files.zengin import DEBIT, Fields
from gasledger.kana import to_katakana
from gasledger.messages import Message

_ALREADY_BANK_TEXT = re.compile(r"(?:[A-Z0-9 ().-]|[ｱ-ﾝ][ﾞﾟ]?)*")
FURTHER_SYMBOLS = ",/\\｢｣"
_SMALL_KANA = str.maketrans("ァィゥェォッャュョヮヵヶー・‐−", "アイウエオツヤユヨワカケ-.--")
_HALF_WIDTH = {unicodedata.normalize("NFKD", chr(code)): chr(code) for code in range(0xFF62, 0xFFA0)}
# Places in a file as we write it: records of 120 bytes, each with CR LF.
_KIND, _DEBIT_DATE = slice(0, 3), slice(54, 58)
_TRAILERS_RESULTS = slice(-225, -189)
_CUSTOMER_NUMBER = slice(91, 111)


def bank_text(text: str) -> str:
    """Converts text to the half-width kana, capitals, digits and symbols that a Zengin file can hold."""
    if _ALREADY_BANK_TEXT.fullmatch(text):
        return text
    wide = to_katakana(unicodedata.normalize("NFKC", text).upper())
    narrow = "".join(_HALF_WIDTH.get(c, c) for c in unicodedata.normalize("NFKD", wide.translate(_SMALL_KANA)))
    # Unicode narrows the ゛ of ク゛ to a space and a mark.
    narrow = re.sub(" +([ﾞﾟ])", r"\1", narrow.replace("¥", "\\"))
    if not re.fullmatch(r"[A-Z0-9ｦ-ﾟ｢｣ ().,/\\-]*", narrow):
        raise BadValue(Message("bank.not_kana"))
    return narrow


def bank_name(text: str, allowed: str) -> str:
    """Converts a name for a bank file. Banks take ( ) - . in a name, and any further symbol only by agreement."""
    name = bank_text(text)
    if symbols := [each for each in FURTHER_SYMBOLS if each in name and each not in allowed]:
        raise BadValue(Message("bank.symbol_in_name", symbols=" ".join(symbols)))
    return name


def require_room_for_holder(name: str) -> None:
    """Refuses a holder's name that a request would cut short, since a bank may then not know it."""
    room = next(size for field, _, size in DEBIT["2"] if field == "holder")
    if len(name) > room:
        raise BadValue(Message("bank.holder_too_long", length=len(name), most=room, start=name[:room].rstrip()))


class DebitRequestFile:
    def __init__(self, header: Fields, further_symbols: str = "") -> None:
        self._symbols = further_symbols
        self.count = self.total_yen = 0
        self._file = io.BytesIO()
        self._write({"type": "1", "kind": "91", **header})

    def add(self, debit: Fields) -> None:
        self.count, self.total_yen = self.count + 1, self.total_yen + int(debit["amount"])
        self._write({"type": "2", **debit})

    def finish(self) -> bytes:
        self._write({"type": "8", "count": str(self.count), "sum": str(self.total_yen)})
        self._write({"type": "9"})
        return self._file.getvalue()

    def _write(self, fields: Fields) -> None:
        for name in filter(None, map(fields.get, ("client_name", "holder", "bank_name", "branch_name"))):
            try:
                bank_name(name, self._symbols)
            except BadValue as error:
                raise LedgerError(Message("bank.name_refused", name=name, why=error.text)) from None
        self._file.write(_written(fields) + b"\r\n")


def customer_numbers_in(data: bytes, like: bytes) -> list[str] | None:
    """Lists the customer numbers in a request for the same day as another, or gives None for any other file.

    A header has no year and a result shares it, so only the trailer tells a request from a result.
    """
    if any(data[part] != like[part] for part in (_KIND, _DEBIT_DATE, _TRAILERS_RESULTS)):
        return None
    debits = (record for record in data.splitlines() if record.startswith(b"2"))
    return [record[_CUSTOMER_NUMBER].lstrip(b"0").decode("latin-1") for record in debits]


def _written(fields: Fields) -> bytes:
    parts = []
    for name, numeric, size in DEBIT[fields["type"]]:
        value = fields.get(name, "")
        if numeric and len(value) > size:
            raise LedgerError(Message("bank.field_overflow", field=name, value=value, size=size))
        parts.append(value.zfill(size) if numeric else bank_text(value)[:size].ljust(size))
    return "".join(parts).encode("cp932")
