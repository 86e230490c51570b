"""Finds the other contracts of an applicant and of their premises, which `domain.contracts.admission` then judges."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gasledger.application.batch_work import BatchWork
from gasledger.domain.contracts.admission import RelatedContracts
from gasledger.domain.contracts.contract import Meters
from gasledger.messages import Message
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models.contracts import fold, number_key

_MOST_RELATED = 20


class Applicant(NamedTuple):
    contract: str
    customer: str | None
    customer_number: str | None
    premises: str | None
    address: str | None
    start: date = date.min
    meters: Sequence[str] = ()
    is_sub_meter: bool = False

    def keys(self) -> dict[str, str]:
        """Gives the applicant's keys, by the column of the `contracts` table that each is looked up in."""
        keys = {
            "number_key": number_key(self.customer_number),
            "premises": self.premises,
            "address_key": self.address and fold(self.address),
        }
        return {column: key for column, key in keys.items() if key}

    def is_customer_of(self, other: "Applicant") -> bool:
        number = number_key(self.customer_number)
        same_number = number and number == number_key(other.customer_number)
        return bool(same_number or (self.customer and fold(self.customer) == fold(other.customer or "")))


class RelatedContractFinder:
    """Looks up a chunk of applicants at once."""

    def __init__(self, work: BatchWork, meters: Meters, applicants: list[Applicant]) -> None:
        self._work, self._meters = work, meters
        self._by_key: dict[tuple[str, str], dict[str, Applicant]] = defaultdict(dict)
        self._known: dict[str, Applicant] = {}
        wanted: dict[str, set[str]] = defaultdict(set)
        for applicant in applicants:
            for column, key in applicant.keys().items():
                wanted[column].add(key)
            wanted["contract"].update(contract.id for meter in applicant.meters for contract in meters.served[meter])
        for column, keys in wanted.items():
            for row in directory.latest_by(work.db, column, keys, _MOST_RELATED):
                self.admit(Applicant(row.contract, row.customer, row.customer_number, row.premises, row.address))

    def admit(self, applicant: Applicant) -> None:
        self._known[applicant.contract] = applicant
        for key in applicant.keys().items():
            if len(self._by_key[key]) < _MOST_RELATED:
                self._by_key[key][applicant.contract] = applicant

    def of(self, applicant: Applicant) -> tuple[RelatedContracts, Message | None]:
        """Finds an applicant's related contracts, with a note on what is only suspicious."""
        matches = {column: self._by_key[column, key] for column, key in applicant.keys().items()}
        if not any(matches.values()) and not any(self._meters.served[meter] for meter in applicant.meters):
            return RelatedContracts([], [], []), None
        served = (contract.id for meter in applicant.meters for contract in self._meters.served[meter])
        same_meter = {name: self._known[name] for name in served if name in self._known}
        nearby = same_meter | matches.get("premises", {}) | matches.get("address_key", {})
        at_the_premises, earlier_here, note = [], [], None
        for name, other in nearby.items():
            if applicant.premises and other.premises and applicant.premises != other.premises:
                continue
            still_supplied = (self._work.contracts.named([name])[name].end_date or date.max) > applicant.start
            overlaps = still_supplied and not applicant.is_sub_meter and name not in same_meter
            if overlaps and (applicant.is_customer_of(other) or name in matches.get("premises", {})):
                at_the_premises.append(name)
            elif overlaps:
                note = note or Message("contract.same_address", contract=applicant.contract, other=name)
            elif applicant.is_customer_of(other):
                earlier_here.append(self._work.contracts.whole(name))
        theirs = {*matches.get("number_key", {}), *(name for name in nearby if applicant.is_customer_of(nearby[name]))}
        of_the_customer = list(self._work.contracts.named(sorted(theirs), whole=True).values())
        return RelatedContracts(at_the_premises, earlier_here, of_the_customer), note
