"""A request's file, which is all that a kind of collector brings. It is on the disk before the request is recorded."""

from collections.abc import Callable, Mapping, Set
from contextlib import AbstractContextManager, nullcontext, suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple, Protocol

from gasledger.domain import events as ev
from gasledger.domain.collectors import REQUEST_HEADER
from gasledger.domain.money.references import DebitReference, debit_reference
from gasledger.files import card_request, zengin_request
from gasledger.files.saving import provisional_file, require_replaceable
from gasledger.files.zengin import Fields
from gasledger.storage import vault

_BYTES_THAT_TELL_A_FILE = 3


class RequestWriter(Protocol):
    def add(self, debit: Fields) -> None: ...

    def finish(self) -> bytes: ...


class RequestFormat(NamedTuple):
    file_name: str
    """A pattern for its name, with a place for what tells it from others."""
    begin: Callable[[ev.Collector, date, Mapping[str, str]], RequestWriter]
    numbers_in: Callable[[bytes, bytes, date], list[str] | None]
    """Lists whom a file asks, if it is a request for the same day as ours."""


def _zengin(collector: ev.Collector, day: date, settings: Mapping[str, str]) -> RequestWriter:
    header = {name: getattr(collector, name) for name in REQUEST_HEADER} | {"date": f"{day:%m%d}"}
    return zengin_request.DebitRequestFile(header, settings.get("debit_name_symbols", ""))


def _numbers_in_card_request(found: bytes, ours: bytes, day: date) -> list[str] | None:
    references = list(map(DebitReference.of, card_request.references_in(found) or [""]))
    numbers = [each.number for each in references if each and each.day == day]
    return numbers if len(numbers) == len(references) else None


FORMATS = {
    "debit": RequestFormat(
        "zengin-{}.txt", _zengin, lambda found, ours, _: zengin_request.customer_numbers_in(found, ours)
    ),
    "card": RequestFormat("card-{}.csv", lambda *_: card_request.CardRequestFile(), _numbers_in_card_request),
}


def fields_of(requested: ev.DebitRequested, mandate: vault.Details) -> Fields:
    """Gives all that either kind of file can say of one debit."""
    number, yen = requested.customer_number or "", requested.amount_yen
    debit = {"amount": str(yen), "new_code": str(requested.new_code), "customer_number": number}
    return mandate | debit | {"reference": debit_reference(requested.on, 0, number, yen)}


class Written(NamedTuple):
    kind: ev.CollectorKind
    day: date
    data: bytes
    has_debits: bool
    earlier_numbers: Set[str | None]
    """The customer numbers that this request had whenever it was made before, though that may have been undone."""

    def at(self, path: Path) -> AbstractContextManager[None]:
        """Keeps the file in place for as long as the block, and for good if the block succeeds.

        It may replace only its own earlier version. A request with no debits writes nothing, and removes that version.
        """
        if self._has_earlier_version_at(path):
            return provisional_file(path, self.data if self.has_debits else None)
        if not self.has_debits:
            return nullcontext()
        require_replaceable(path)
        return provisional_file(path, self.data)

    def _has_earlier_version_at(self, path: Path) -> bool:
        with suppress(OSError):
            if path.is_file():
                with path.open("rb") as file:
                    if self.data.startswith(start := file.read(_BYTES_THAT_TELL_A_FILE)):
                        return self._is_earlier_version(start + file.read())
        return False

    def _is_earlier_version(self, found: bytes) -> bool:
        """Tells its own file from another route's or collector's for the same day."""
        if found == self.data:
            return True
        numbers = FORMATS[self.kind].numbers_in(found, self.data, self.day)
        if numbers is None or not self.earlier_numbers:
            return False
        # Format 1 kept no numbers, and had one request to a day.
        return None in self.earlier_numbers or self.earlier_numbers >= set(numbers)
