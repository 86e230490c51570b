"""Finds contracts."""

from gasledger.application.ledger_application import LedgerApplication
from gasledger.files.cells import normal
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import meters
from gasledger.storage.read_models.contracts import Listing

MOST_FOUND = 50


def search(ledger: LedgerApplication, text: str) -> list[Listing]:
    """By contract, customer number, name, its reading, address or meter. Every word must match."""
    db, words = ledger.db, [word for word in map(directory.fold, text.split()[:8]) if word]
    if not words:
        return []
    typed = normal(text.replace("\0", ""))
    spellings = {typed, typed.upper()}
    metered = [name for prefix in spellings for name in meters.contracts_by_prefix(db, prefix, MOST_FOUND)]
    found = (
        directory.named(db, spellings) + directory.named(db, metered) + directory.matching(db, words, MOST_FOUND + 1)
    )
    return list(dict.fromkeys(found))[: MOST_FOUND + 1]


def listings_after(ledger: LedgerApplication, after: str, limit: int) -> list[Listing]:
    return directory.after(ledger.db, after, limit)
