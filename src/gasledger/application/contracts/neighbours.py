"""The grounds on which a supplier may refuse an application. An operator can override each, with a reason."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from gasledger.application.metering.meter_book import MeterBook
from gasledger.application.work import Recording
from gasledger.domain.allocation import allocate
from gasledger.domain.contract import Contract
from gasledger.domain.rate_plans import general_tariff_of
from gasledger.domain.reference import Reference
from gasledger.domain.terms import early_departures, term_of
from gasledger.rules.months import months_later
from gasledger.storage.directory import Listing, fold, number_key

_MOST_NEIGHBOURS = 20


class Applicant(NamedTuple):
    contract: str
    tariff: str
    start: date
    customer: str | None
    customer_number: str | None
    premises: str | None
    address: str | None
    meters: list[str]
    is_sub_meter: bool

    def keys(self) -> dict[str, str]:
        keys = {
            "number_key": number_key(self.customer_number),
            "premises": self.premises,
            "address_key": fold(self.address or ""),
        }
        return {column: key for column, key in keys.items() if key}

    def is_customer_of(self, other: "Applicant") -> bool:
        same_number = number_key(self.customer_number) and number_key(self.customer_number) == number_key(
            other.customer_number
        )
        return bool(same_number or (self.customer and fold(self.customer) == fold(other.customer or "")))


def reentry_bar(reference: Reference, earlier: Contract, tariff: str, start: date) -> Iterator[str]:
    if general_tariff_of(reference, tariff, start):
        supplier = reference.tariffs[tariff].nearest(start).supplier
        for departure in early_departures(earlier, reference):
            if departure.bars(supplier, start):
                until = months_later(departure.on, departure.term.reentry_bar_months)
                yield (
                    f"{earlier.id} left its term early on {departure.on}, and "
                    f"{departure.term.reentry_clause} bars a return before {until}"
                )


def arrears(reference: Reference, debtors: Iterable[Contract], tariff: str, day: date) -> Iterator[str]:
    term = term_of(reference, tariff, day)
    for contract in debtors if term and term.arrears_clause else ():
        overdue = sum(
            paid.open_yen for paid in allocate(contract.receivables, day) if (paid.debt.due_date or day) < day
        )
        if overdue and term:
            yield f"{contract.id} has {overdue:,} yen past its due date ({term.arrears_clause})"


class Admission:
    """Looks up, for a chunk of applicants at once, the other contracts of their premises and their customers."""

    def __init__(self, work: Recording, book: MeterBook, applicants: list[Applicant]) -> None:
        self.work, self.book = work, book
        self._by_key: dict[tuple[str, str], dict[str, Applicant]] = defaultdict(dict)
        self._known: dict[str, Applicant] = {}
        wanted: dict[str, set[str]] = defaultdict(set)
        for applicant in applicants:
            for column, key in applicant.keys().items():
                wanted[column].add(key)
            wanted["contract"].update(
                contract.id for meter in applicant.meters for contract in book.served.get(meter, ())
            )
        for column, keys in wanted.items():
            sql = (
                f"SELECT *, row_number() OVER (PARTITION BY {column} "
                f"ORDER BY start_date DESC) AS nth FROM contracts WHERE {column} {{in}}"
            )
            for *fields, _ in work.db.query_in(f"SELECT * FROM ({sql}) ranked WHERE nth <= {_MOST_NEIGHBOURS}", keys):
                row = Listing(*fields)
                who = row.customer, row.customer_number, row.premises, row.address
                self.admit(Applicant(row.contract, row.tariff, date.fromisoformat(row.start_date), *who, [], False))

    def admit(self, applicant: Applicant) -> None:
        self._known[applicant.contract] = applicant
        for key in applicant.keys().items():
            if len(self._by_key[key]) < _MOST_NEIGHBOURS:
                self._by_key[key][applicant.contract] = applicant

    def examine(self, applicant: Applicant) -> tuple[list[tuple[str, str]], list[str]]:
        """Each ground with the column that it rests on, and notes on what is only suspicious."""
        reference, grounds, notes = self.work.reference, [], list[str]()
        matches = {column: self._by_key[column, key] for column, key in applicant.keys().items()}
        same_meter = {
            c.id: self._known[c.id]
            for m in applicant.meters
            for c in self.book.served.get(m, ())
            if c.id in self._known
        }
        neighbours = same_meter | matches.get("premises", {}) | matches.get("address_key", {})
        for name, other in neighbours.items():
            if applicant.premises and other.premises and applicant.premises != other.premises:
                continue
            contract, same_customer = self.work.contracts([name])[name], applicant.is_customer_of(other)
            overlaps = (
                (contract.end_date or date.max) > applicant.start
                and not applicant.is_sub_meter
                and name not in same_meter
            )
            if overlaps and (same_customer or name in matches.get("premises", {})):
                ground = (
                    f"these premises already have the contract {name}, and meters in parallel belong on one contract"
                )
                grounds.append(("premises" if applicant.premises else "address", ground))
            elif overlaps and not notes:
                notes.append(
                    f"{applicant.contract} has the same address as {name}. "
                    "If they are one premises, they should be one contract."
                )
            elif same_customer:
                whole = self.work.contracts([name], whole=True)[name]
                grounds += [
                    ("start_date", ground)
                    for ground in reentry_bar(reference, whole, applicant.tariff, applicant.start)
                ]
        theirs = {
            *matches.get("number_key", {}),
            *(name for name, other in neighbours.items() if applicant.is_customer_of(other)),
        }
        debtors = self.work.contracts(sorted(theirs), whole=True).values() if theirs else ()
        grounds += [
            ("customer_number", ground) for ground in arrears(reference, debtors, applicant.tariff, applicant.start)
        ]
        return grounds[:3], notes
