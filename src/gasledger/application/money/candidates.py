"""Whose money in suspense may be, by its remitter's name, its customer number and its amount."""

import re
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from functools import cache
from string import digits
from typing import NamedTuple

from gasledger import clock
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.suspense import Unmatched, unmatched
from gasledger.application.payers import listing as payers
from gasledger.domain import events as ev
from gasledger.domain.money.allocation import balance_yen
from gasledger.storage import streams, vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import invoices, payments

_MOST_SHOWN, _MOST_OF_A_KIND = 8, 50
_INVOICES_SEARCHED, _ASSIGNMENTS_SEARCHED = 200_000, 20_000
_MOST_BANK_FEE_YEN = 990
_WEIGHTS = {"remembered": 20, "number": 4, "name": 4, "near_number": 1, "amount": 2, "invoice": 1}


class Candidate(NamedTuple):
    contract: str
    """The id of a contract, or of a payer."""
    customer: str | None
    customer_number: str | None
    end_date: date | None
    balance_yen: int
    matches: list[str]
    """How it matches, as words of `word.match` in the catalogue."""
    is_payer: bool = False


def candidates(ledger: LedgerApplication, item: Unmatched) -> list[Candidate]:
    """Lists the contracts and payers that the money may belong to, the likeliest first."""
    number, name = directory.number_key(item.customer_number) or "", directory.search_key(item.payer or "")
    with ledger.db.reading():
        remembered = _assigned_before(ledger.db, name, item.reference) if name else set()
        found = [
            *_payers(ledger, item.amount_yen, number, name, remembered),
            *_contracts(ledger, item.amount_yen, number, name, remembered),
        ]
    found.sort(key=lambda each: (-sum(_WEIGHTS[how] for how in each.matches), each.balance_yen <= 0))
    return found[:_MOST_SHOWN]


class Suspect(NamedTuple):
    """Someone whose money may be lying in suspense."""

    ids: Collection[str]
    """The contract, and any payer of it."""
    numbers: Collection[str | None]
    names: Collection[str | None]
    amounts_yen: Collection[int]
    since: date
    """The day on which their oldest debt arose. Earlier money is not suspected for its amount or surname alone."""


class InSuspense:
    """Looks from the other side: which of the money in suspense may be one customer's. No likeness is too slight."""

    def __init__(self, db: Database) -> None:
        self._items = unmatched(db)
        self._assigned_to = cache(lambda name: _assigned_before(db, name, ""))

    def __bool__(self) -> bool:
        return bool(self._items)

    def that_may_be_of(self, suspect: Suspect) -> list[Unmatched]:
        return [item for item in self._items if self._matches(item, suspect)]

    def _matches(self, item: Unmatched, suspect: Suspect) -> bool:
        number, name = directory.number_key(item.customer_number) or "", directory.search_key(item.payer or "")
        own_numbers = {directory.number_key(each) for each in suspect.numbers if each}
        words = directory.search_words(item.payer or "")
        # A remitter often types the customer number before the name.
        numbers = {number, *_one_slip_from(number), *(each.lstrip("0") for each in re.findall(r"\d+", name))}
        # Someone else in the household may pay, and a bank may take its fee out of the amount.
        surnames = {word for each in suspect.names for word in directory.search_words(each or "")[:1]}
        is_near_an_amount = any(0 <= yen - item.amount_yen <= _MOST_BANK_FEE_YEN for yen in suspect.amounts_yen)
        is_somewhat_like = is_near_an_amount or not surnames.isdisjoint(words)
        if own_numbers & numbers or (is_somewhat_like and item.date >= str(suspect.since)):
            return True
        return bool(name) and (_is_alike(name, suspect.names) or not self._assigned_to(name).isdisjoint(suspect.ids))


def _is_alike(remitter: str, names: Iterable[str | None]) -> bool:
    """Tells whether a remitter has one of those names. A bank adds a mark such as カ), and may cut a name short."""
    own_names = map(directory.search_key, filter(None, names))
    return any(own in remitter or remitter in own for own in own_names if own)


def _assigned_before(db: Database, name: str, reference: str) -> set[str]:
    """Finds whom clerks have given other money from that name. It keeps no name, so `forget` erases them all."""
    assignments = payments.assignments(db, _ASSIGNMENTS_SEARCHED)
    known = vault.read(db, {each.remitter for each in assignments})
    same = {digest for digest, details in known.items() if directory.search_key(details["payer"]) == name}
    events = streams.at(db, [each.position for each in assignments if each.remitter in same]).values()
    received = (each for each in events if isinstance(each, ev.PaymentReceived) and each.reference != reference)
    return {each.paid_under or each.contract or "" for each in received}


def _contracts(
    ledger: LedgerApplication, yen: int, number: str, name: str, remembered: set[str]
) -> Iterator[Candidate]:
    db = ledger.db
    found_by = {
        "remembered": list(remembered),
        "number": [each.contract for each in directory.holders_of(db, [number])],
        "name": [each.contract for each in directory.matching(db, [name], _MOST_OF_A_KIND)] if name else [],
        "near_number": [each.contract for each in directory.holders_of(db, _one_slip_from(number))],
        "invoice": invoices.lately_asking(db, yen, _INVOICES_SEARCHED, _MOST_OF_A_KIND),
    }
    listings = directory.named(db, set().union(*found_by.values()))
    contracts = ledger.repository.snapshots([listing.contract for listing in listings])
    for listing in listings:
        contract = contracts[listing.contract]
        owed_yen = balance_yen(contract.receivables)
        matches = [how for how, names in found_by.items() if contract.id in names]
        if owed_yen == yen:
            matches = [*(how for how in matches if how != "invoice"), "amount"]
        if not contract.is_annulled and (owed_yen > 0 or matches != ["invoice"]):
            yield Candidate(
                contract.id, listing.customer, listing.customer_number, contract.end_date, owed_yen, matches
            )


def _payers(ledger: LedgerApplication, yen: int, number: str, name: str, remembered: set[str]) -> Iterator[Candidate]:
    details, near_numbers = payers.details_of(ledger), _one_slip_from(number)
    for payer in payers.balances(ledger, clock.today()):
        own_number = directory.number_key(payer.customer_number)
        tests = {
            "remembered": payer.payer in remembered,
            "number": own_number == number,
            "name": bool(name) and _is_alike(name, (payer.name, details[payer.payer].kana)),
            "near_number": own_number in near_numbers,
            "amount": payer.balance_yen == yen,
        }
        if matches := [how for how, holds in tests.items() if holds]:
            yield Candidate(payer.payer, payer.name, payer.customer_number, None, payer.balance_yen, matches, True)


def _one_slip_from(number: str) -> set[str]:
    """Gives the numbers that have one digit wrong, or two neighbours swapped."""
    near = {number[:at] + digit + number[at + 1 :] for at in range(len(number)) for digit in digits}
    near |= {number[:at] + number[at + 1] + number[at] + number[at + 2 :] for at in range(len(number) - 1)}
    return {each.lstrip("0") for each in near} - {number}
