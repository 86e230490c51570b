"""Writes and reads the 44 digits of a convenience-store payment slip's barcode (GS1-128).

The layout is from Hitachi's and Rolan's manuals. Our 16 free digits are the log position of the invoice or reminder.
"""

import re
from datetime import date
from typing import NamedTuple

from gasledger.files.cells import BadValue, normal
from gasledger.messages import Message

LENGTH = 44
"""Before tax."""
_FIELDS = re.compile(r"91(\d{6})(\d{5})(\d{16})\d\d{6}\d(\d{6})\d", re.ASCII)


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
    return bool(_FIELDS.fullmatch(_bare(text)))


def parse(text: str) -> SlipCode:
    """Reads a barcode as a scanner gives it, or as it is printed."""
    if not (found := _FIELDS.fullmatch(digits := _bare(text))):
        raise BadValue(Message("input.not_a_barcode"))
    if check_digit(digits[:-1]) != digits[-1]:
        raise BadValue(Message("input.barcode_check_digit"))
    return SlipCode(found[1], found[2], int(found[3]), int(found[4]))


def _bare(text: str) -> str:
    return re.sub(r"[\s()-]", "", normal(text).removeprefix("]C1"))
