"""Writes a journal in the 25 columns that 弥生会計 imports."""

import codecs
import csv
from collections.abc import Iterable, Iterator
from functools import cache
from typing import IO, NamedTuple

from gasledger.messages import Message

ENCODING = "cp932"
_LONE_ENTRY = 2000
_MOST_NUMBER, _MOST_YEN = 999_999, 999_999_999
_NAME_BYTES, _REMARK_BYTES = 24, 64
_STAND_IN = "〓"
_CHARACTERS_NAMED = 20


class Side(NamedTuple):
    account: str
    sub_account: str
    tax_class: str
    tax_yen: int | None
    """The tax that the amount includes. None leaves it to the package."""


class Slip(NamedTuple):
    """One debit against one credit, for an amount above 0."""

    date: str
    debit: Side
    credit: Side
    amount_yen: int
    remark: str


def can_write(text: str) -> bool:
    return text.isprintable() and len(text.encode(ENCODING, "ignore").decode(ENCODING)) == len(text)


def write_yayoi(slips: Iterable[Slip], file: IO[bytes]) -> list[Message]:
    """Writes each slip as an entry of its own, and warns of any text that it had to change."""
    writer, fitter = csv.writer(codecs.getwriter(ENCODING)(file), lineterminator="\r\n"), _Fitter()
    name = cache(fitter.name)

    def columns(side: Side, yen: int) -> tuple[object, ...]:
        return name(side.account), name(side.sub_account), "", side.tax_class, yen, side.tax_yen

    for count, slip in enumerate(part for whole in slips for part in _within_nine_digits(whole)):
        heading = _LONE_ENTRY, count % _MOST_NUMBER + 1, "", slip.date.replace("-", "/")
        sides = *columns(slip.debit, slip.amount_yen), *columns(slip.credit, slip.amount_yen)
        writer.writerow((*heading, *sides, fitter.fitted(slip.remark, _REMARK_BYTES), "", "", 0, "", "", 0, 0, "no"))
    return fitter.warnings()


def _within_nine_digits(slip: Slip) -> Iterator[Slip]:
    """Splits a large slip. Each part takes its share of the tax, floored, and the last takes what is left."""
    while slip.amount_yen > _MOST_YEN:
        (debit, debit_left), (credit, credit_left) = (
            _split(side, slip.amount_yen) for side in (slip.debit, slip.credit)
        )
        yield slip._replace(debit=debit, credit=credit, amount_yen=_MOST_YEN)
        slip = slip._replace(debit=debit_left, credit=credit_left, amount_yen=slip.amount_yen - _MOST_YEN)
    yield slip


def _split(side: Side, amount_yen: int) -> tuple[Side, Side]:
    if not side.tax_yen:
        return side, side
    share_yen = side.tax_yen * _MOST_YEN // amount_yen
    return side._replace(tax_yen=share_yen), side._replace(tax_yen=side.tax_yen - share_yen)


class _Fitter:
    """Fits text to the file's characters and widths, and remembers what that cost."""

    def __init__(self) -> None:
        self._lacking: set[str] = set()
        self._cut_names: list[Message] = []

    def fitted(self, text: str, most_bytes: int) -> str:
        if not can_write(text):
            text = "".join(map(self._written, text))
        # Decoding drops the first byte of a character that the cut divides.
        return text.encode(ENCODING)[:most_bytes].decode(ENCODING, "ignore")

    def name(self, text: str) -> str:
        name = self.fitted(text, _NAME_BYTES)
        if len(name) < len(text):
            self._cut_names.append(Message("books.name_cut", name=text, written=name, most=_NAME_BYTES))
        return name

    def warnings(self) -> list[Message]:
        named = [f"{each} (U+{ord(each):04X})" for each in sorted(self._lacking)[:_CHARACTERS_NAMED]]
        lacking = [Message("books.characters_lacking", characters=named, stand_in=_STAND_IN)] if named else []
        return self._cut_names + lacking

    def _written(self, character: str) -> str:
        # Python counts a full-width space as unprintable.
        if character == "\u3000" or can_write(character):
            return character
        self._lacking.add(character)
        return _STAND_IN
