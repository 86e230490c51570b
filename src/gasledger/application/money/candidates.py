"""Whose money in suspense may be, by its payer's name, its customer number and its amount."""

from datetime import date
from string import digits
from typing import NamedTuple

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.suspense import Unmatched
from gasledger.domain.money.allocation import balance_yen
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import invoices

_MOST_SHOWN, _MOST_OF_A_KIND = 8, 50
_INVOICES_SEARCHED = 200_000
_WEIGHTS = {"number": 4, "name": 4, "near_number": 1, "amount": 2, "invoice": 1}


class Candidate(NamedTuple):
    contract: str
    customer: str | None
    customer_number: str | None
    end_date: date | None
    balance_yen: int
    matches: list[str]
    """How it matches, as words of `word.match` in the catalogue."""


def candidates(ledger: LedgerApplication, item: Unmatched) -> list[Candidate]:
    """Lists the contracts that the money may belong to, the likeliest first."""
    db, number = ledger.db, directory.number_key(item.customer_number) or ""
    payer = directory.search_key(item.payer or "")
    with db.reading():
        found_by = {
            "number": [each.contract for each in directory.holders_of(db, [number])],
            "name": [each.contract for each in directory.matching(db, [payer], _MOST_OF_A_KIND)] if payer else [],
            "near_number": [each.contract for each in directory.holders_of(db, _one_slip_from(number))],
            "invoice": invoices.lately_asking(db, item.amount_yen, _INVOICES_SEARCHED, _MOST_OF_A_KIND),
        }
        listings = directory.named(db, set().union(*found_by.values()))
        contracts = ledger.repository.snapshots([listing.contract for listing in listings])
    found = []
    for listing in listings:
        contract = contracts[listing.contract]
        owed_yen = balance_yen(contract.receivables)
        matches = [how for how, names in found_by.items() if contract.id in names]
        if owed_yen == item.amount_yen:
            matches = [*(how for how in matches if how != "invoice"), "amount"]
        if not contract.is_annulled and (owed_yen > 0 or matches != ["invoice"]):
            found.append(
                Candidate(contract.id, listing.customer, listing.customer_number, contract.end_date, owed_yen, matches)
            )
    found.sort(key=lambda each: (-sum(_WEIGHTS[how] for how in each.matches), each.balance_yen <= 0))
    return found[:_MOST_SHOWN]


def _one_slip_from(number: str) -> set[str]:
    """Gives the numbers that have one digit wrong, or two neighbours swapped."""
    near = {number[:at] + digit + number[at + 1 :] for at in range(len(number)) for digit in digits}
    near |= {number[:at] + number[at + 1] + number[at] + number[at + 2 :] for at in range(len(number) - 1)}
    return {each.lstrip("0") for each in near} - {number}
