"""Finds contracts."""

from collections.abc import Collection
from contextlib import suppress

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.repository import no_such_contract
from gasledger.domain.codec import charge_id, split_charge_id
from gasledger.errors import LedgerError, NotFound
from gasledger.files.cells import normal
from gasledger.messages import Message
from gasledger.storage.database import Database
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import meters
from gasledger.storage.read_models.contracts import Listing

MOST_FOUND = 50
_MOST_FETCHED = MOST_FOUND + 1
"""One more than is shown, to tell that there are more."""


def search(ledger: LedgerApplication, text: str) -> list[Listing]:
    """Finds contracts by id, bill, customer number, name, its reading, address or meter. Every word must match."""
    db, words = ledger.db, [word for word in map(directory.search_key, text.split()[:8]) if word]
    if not words:
        return []
    spellings = _spellings(text)
    metered = [name for prefix in spellings for name in meters.contracts_by_prefix(db, prefix, MOST_FOUND)]
    billed = [split_charge_id(charge)[0]] if (charge := charge_named(ledger, text)) else []
    found = directory.named(db, [*spellings, *billed]) + directory.named(db, metered)
    if found or not any(map(str.isdigit, text)):
        found += directory.matching(db, words, _MOST_FETCHED)
    else:
        found = _with_or_without_dashes(db, words)
    return list(dict.fromkeys(found))[:_MOST_FETCHED]


def _with_or_without_dashes(db: Database, words: Collection[str]) -> list[Listing]:
    """Finds a number that was typed with dashes and recorded without, or the other way round.

    Such matches count only if none is exact. They include the exact ones, so one scan usually finds both.
    """
    loose = directory.matching(db, [word.replace("-", "") for word in words], _MOST_FETCHED, without_dashes=True)
    if len(loose) == _MOST_FETCHED:
        return directory.matching(db, words, _MOST_FETCHED) or loose
    return [each for each in loose if all(word in each.search for word in words)] or loose


def charge_named(ledger: LedgerApplication, text: str) -> str | None:
    for spelling in _spellings(text):
        with suppress(NotFound):
            issued = ledger.repository.charge(spelling).issued
            return charge_id(issued.contract, issued.charge.number)
    return None


def contract_named(ledger: LedgerApplication, identifier: str) -> str:
    """Finds a contract by its own identifier, or by a customer number that only it has."""
    if directory.named(ledger.db, [identifier]):
        return identifier
    holders = sorted(each.contract for each in directory.holders_of(ledger.db, [identifier.lstrip("0")]))
    if len(holders) > 1:
        raise LedgerError(Message("contract.number_is_shared", number=identifier, contracts=holders))
    if not holders:
        raise no_such_contract(ledger.db, identifier)
    return holders[0]


def customers_of(ledger: LedgerApplication, contracts: Collection[str]) -> dict[str, str]:
    return directory.customers(ledger.db, contracts)


def only_meters(ledger: LedgerApplication, contracts: Collection[str]) -> dict[str, str]:
    """Gives the meter that is in place, for each of these contracts that has just one."""
    lines = {name: each.lines() for name, each in ledger.repository.snapshots(contracts).items()}
    return {name: each[0][-1].id for name, each in lines.items() if len(each) == 1}


def listings_after(ledger: LedgerApplication, after: str, limit: int) -> list[Listing]:
    return directory.after(ledger.db, after, limit)


def _spellings(text: str) -> list[str]:
    typed = normal(text.replace("\0", ""))
    return list(dict.fromkeys([typed, typed.upper()]))
