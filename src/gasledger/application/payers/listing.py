"""Lists and finds payers."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.application.search_keys import keys_of
from gasledger.memory import pages_of
from gasledger.storage import vault
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import payers

_PAYERS_AT_ONCE = 20
_SEARCH_TEXTS: dict[payers.PayerListing, str] = {}
"""Each payer's folded details. Folding thousands takes longer than a page may, and a listing's digest fixes them."""


class PayerDetails(NamedTuple):
    """Who a payer is. All but its id is None once it has been forgotten."""

    payer: str
    name: str | None = None
    kana: str | None = None
    phone: str | None = None
    postcode: str | None = None
    address: str | None = None
    customer_number: str | None = None


class PayerBalance(NamedTuple):
    payer: str
    name: str | None
    customer_number: str | None
    contracts: int
    """How many of its contracts are supplied."""
    balance_yen: int


def details_of(ledger: LedgerApplication, names: Collection[str] | None = None) -> dict[str, PayerDetails]:
    """Reads the details of those payers that are on record, or of all."""
    listings = (payers.everyone(ledger.db) if names is None else payers.named(ledger.db, names)).values()
    known = vault.read(ledger.db, [each.details for each in listings])
    return {
        each.payer: PayerDetails(each.payer, **known.get(each.details, {}), customer_number=each.customer_number)
        for each in listings
    }


def balances(ledger: LedgerApplication, as_of: date) -> Iterator[PayerBalance]:
    accounts = PayerAccounts(ledger.repository)
    for page in pages_of(details_of(ledger).values(), _PAYERS_AT_ONCE):
        for who, account in zip(page, accounts.all_to_read([each.payer for each in page], as_of), strict=True):
            sites = account.contracts_on(as_of)
            supplied = sum(each.start_date <= as_of <= (each.end_date or date.max) for each in sites)
            yield PayerBalance(who.payer, who.name, who.customer_number, supplied, account.balance_yen(as_of))


def search(ledger: LedgerApplication, text: str, most: int) -> list[PayerDetails]:
    """Finds payers by any of their details. Every word must match, and dashes make no difference.

    Call it inside `db.reading()`.
    """
    if not (words := [word for each in keys_of(text) if (word := each.replace("-", ""))]):
        return []
    everyone = payers.everyone(ledger.db)
    for who in details_of(ledger, [each.payer for each in everyone.values() if each not in _SEARCH_TEXTS]).values():
        _SEARCH_TEXTS[everyone[who.payer]] = " ".join(
            directory.search_key(part).replace("-", "") for part in who if part
        )
    found = [name for name, each in everyone.items() if all(word in _SEARCH_TEXTS[each] for word in words)]
    return list(details_of(ledger, found[:most]).values())


def is_a_payer(ledger: LedgerApplication, identifier: str) -> bool:
    return bool(payers.ids_in_use(ledger.db, [identifier]))
