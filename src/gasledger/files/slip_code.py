"""Writes and reads the 44 digits of a convenience-store payment slip's barcode (GS1-128).

The layout is from Hitachi's and Rolan's manuals. Our 16 free digits are the log position of the letter.
"""

import re
from datetime import date
from typing import NamedTuple

from gasledger.files.cells import BadValue, normal
from gasledger.messages import Message

LENGTH = 44
_DIGITS = re.compile(r"91\d{42}", re.ASCII)


class SlipCode(NamedTuple):
    issuer: str
    biller: str
    position: int
    amount_yen: int

    def digits(self, pay_by: date, *, needs_stamp: bool, reissued: int = 0) -> str:
        body = f"91{self.issuer}{self.biller}{self.position:016d}{reissued}{pay_by:%y%m%d}{needs_stamp:d}"
        body += f"{self.amount_yen:06d}"
        return body + check_digit(body)


def check_digit(body: str) -> str:
    weighted = 3 * sum(map(int, body[::-2])) + sum(map(int, body[-2::-2]))
    return str(-weighted % 10)


def readable(digits: str) -> list[str]:
    """Returns the two lines that are printed under the bars."""
    return [f"({digits[:2]}){digits[2:8]}-{digits[8:30]}", f"{digits[30:36]}-{digits[36]}-{digits[37:43]}-{digits[43]}"]


def looks_like_one(text: str) -> bool:
    return bool(_DIGITS.fullmatch(_bare(text)))


class Barcode(NamedTuple):
    """The digits of a slip, whoever printed it."""

    digits: str

    @property
    def code(self) -> SlipCode:
        digits = self.digits
        return SlipCode(digits[2:8], digits[8:13], int(digits[13:29]), int(digits[37:43]))

    @property
    def free_digits(self) -> str | None:
        """Gives what its printer chose to put in it, which is often a customer number."""
        return self.digits[13:29].lstrip("0") or None

    @property
    def is_reissued(self) -> bool:
        return self.digits[29] != "0"

    def may_be_of(self, day: date) -> bool:
        """Tells whether it has a last day to pay, as ours do, and one that is no earlier than a letter of that day."""
        return day.isoformat()[2:].replace("-", "") <= self.digits[30:36] < "999999"

    def __str__(self) -> str:
        return self.digits


def barcode(text: str) -> Barcode:
    """Reads a barcode as a scanner gives it, or as it is printed."""
    if not _DIGITS.fullmatch(digits := text) and not _DIGITS.fullmatch(digits := _bare(text)):
        raise BadValue(Message("input.not_a_barcode"))
    if check_digit(digits[:-1]) != digits[-1]:
        raise BadValue(Message("input.barcode_check_digit"))
    return Barcode(digits)


def parse(text: str) -> SlipCode:
    return barcode(text).code


def _bare(text: str) -> str:
    return re.sub(r"[\s()-]", "", normal(text).removeprefix("]C1"))
