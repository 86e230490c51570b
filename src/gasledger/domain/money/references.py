"""The references that we give to the records of a bank's files. They are stored, and only this module reads them.

    debit-DAY-CLIENT-CUSTOMER-YEN-N
    transfer-CUSTOMER-YEN-ACCOUNT-BOOKED-BANKREFERENCE-DAY-MARK-N, or cancel-… for its cancellation

N tells like rows of one file apart. Format 1 left a transfer's DAY and MARK out.
"""

import re
from datetime import date
from functools import cache
from typing import NamedTuple

_DEBIT = re.compile(r"debit-(\d{8})-\d+-\d*-\d+-\d+")
_TRANSFER = re.compile(r"(transfer|cancel)-\d*-\d+-")


class TransferReference(NamedTuple):
    bank_reference: str
    day: str | None
    """The day as YYYYMMDD. None in format 1."""
    mark: str

    @staticmethod
    def of(reference: str) -> "TransferReference":
        parts = reference.split("-")
        bank_reference, day = [*parts, "", ""][5:7]
        return TransferReference(bank_reference, None if len(parts) == 7 else day, parts[-2])


@cache
def debit_prefix(day: date) -> str:
    """Gives the start of the references of all the results for that debit date."""
    return f"debit-{day:%Y%m%d}-"


def debit_day_of(reference: str) -> date | None:
    """Gives the debit date of a result from the bank, and None for any other money."""
    found = reference.startswith("debit-") and _DEBIT.fullmatch(reference)
    try:
        return date.fromisoformat(found[1]) if found else None
    except ValueError:
        return None


def is_from_the_bank(reference: str) -> bool:
    """Tells whether a reference is one that we gave to a record of a bank's file."""
    return bool(debit_day_of(reference) or _TRANSFER.match(reference))
