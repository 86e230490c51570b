"""The references that we give to the records of collectors' files. They are stored, and only this module reads them.

    debit-DAY-CLIENT-CUSTOMER-YEN-N
    transfer-CUSTOMER-YEN-ACCOUNT-BOOKED-BANKREFERENCE-DAY-MARK-N, or cancel-… for its cancellation
    store-DAY-BARCODE-N, or cancel-store-… for its cancellation

N tells like payments apart. A card's debit has 0 for its CLIENT, and its contract's `card_key` for its CUSTOMER.
Format 1 left a transfer's DAY and MARK out.
"""

import re
from datetime import date
from functools import cache
from hashlib import sha256
from typing import NamedTuple

from gasledger.messages import Message, Text

_DEBIT = re.compile(r"debit-(\d{8})-\d+-(\d*)-(\d+)-\d+")
_STORE = re.compile(r"store-\d{8}-\d{44}-\d+")
_TRANSFER = re.compile(r"(transfer|cancel)-\d*-\d+-")
_OUR_OWN = {
    re.compile(r"offset-.+-\d+"): Message("name.offset"),
    re.compile(r"opening-.+-\d{4}-\d\d-\d\d"): Message("name.carried"),
    re.compile(r"recovery-.+-\d+"): Message("name.recovery"),
    re.compile(r"refund-.+-\d+"): Message("name.refund"),
    re.compile(r"write-off-.+-\d+"): Message("name.write_off"),
}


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


def debit_reference(day: date, client: int, number: str, amount_yen: int, place: int = 1) -> str:
    return f"{debit_prefix(day)}{client}-{number}-{amount_yen}-{place}"


class DebitReference(NamedTuple):
    day: date
    number: str
    amount_yen: int

    @staticmethod
    def of(reference: str) -> "DebitReference | None":
        """Reads the reference that a card company was given, and sends back with its result."""
        day, found = debit_day_of(reference), _DEBIT.fullmatch(reference)
        return DebitReference(day, found[2], int(found[3])) if day and found else None


def card_key(contract: str) -> str:
    """Numbers a contract for a card company, since it may have no customer number. No card has 20 digits."""
    return str(10**19 + int.from_bytes(sha256(contract.encode()).digest()[:8]) % 10**19)


def store_reference(day: date, barcode: str, place: int) -> str:
    return f"store-{day.isoformat().replace('-', '')}-{barcode}-{place}"  # A date's own formatting is far slower.


def bank_fee_reference(payment: str) -> str:
    return f"bank-fee-{payment}"


def is_a_return(reference: str) -> bool:
    """Tells whether a reversal with that reference sent money in suspense back to its remitter."""
    return reference.startswith("return-")


def debit_day_of(reference: str) -> date | None:
    """Gives the debit date of a result from the bank, and None for any other money."""
    found = reference.startswith("debit-") and _DEBIT.fullmatch(reference)
    return _day_in(found[1]) if found else None


def is_from_the_bank(reference: str) -> bool:
    """Tells whether a reference is one that we gave to a record of a bank's or another collector's file."""
    return bool(debit_day_of(reference) or _TRANSFER.match(reference) or _STORE.fullmatch(reference))


def in_words(reference: str) -> Text:
    """Says what a reference that we made up is of. One that somebody typed stays as it is."""
    kind, _, rest = reference.partition("-")
    if day := debit_day_of(reference):
        return Message("name.debit", day=day)
    if _STORE.fullmatch(reference) and (day := _day_in(rest[:8])):
        return Message("name.store", day=day)
    if kind == "cancel" and _STORE.fullmatch(rest):
        return Message("name.cancellation", payment=in_words(rest))
    if _TRANSFER.match(reference):
        day = _day_in(TransferReference.of(reference).day)
        transfer = Message("name.transfer_on", day=day) if day else Message("name.transfer")
        return Message("name.cancellation", payment=transfer) if kind == "cancel" else transfer
    if is_a_return(reference) and is_from_the_bank(rest):
        return Message("name.returned", payment=in_words(rest))
    if reference.startswith(fee := bank_fee_reference("")):
        return Message("name.fee", payment=in_words(reference.removeprefix(fee)))
    return next((name for shape, name in _OUR_OWN.items() if shape.fullmatch(reference)), reference)


def _day_in(digits: str | None) -> date | None:
    try:
        return date.fromisoformat(digits or "")
    except ValueError:
        return None
