"""Finds contracts."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date
from functools import partial
from typing import NamedTuple

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money import slips
from gasledger.application.repository import no_such_contract
from gasledger.application.search_keys import keys_of
from gasledger.domain.codec import charge_id, split_charge_id
from gasledger.errors import LedgerError, NotFound
from gasledger.files import slip_code
from gasledger.files.cells import BadValue, normal
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts, meters, payers
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models.contracts import Listing

MOST_FOUND = 50
_MOST_FETCHED = MOST_FOUND + 1
"""One more than is shown, to tell that there are more."""
_BARE_BILL = re.compile(r"(?P<contract>.+)(?P<number>[0-9]{4})")


class Found(NamedTuple):
    listing: Listing
    end_date: date | None
    """The day on which supply ended. It is before any day if the contract is annulled."""
    stopped_on: date | None = None
    """The day of the stop that is in force. Only a search looks that up."""

    @property
    def is_annulled(self) -> bool:
        return self.end_date == date.min


def search(ledger: LedgerApplication, text: str) -> list[Found]:
    """Finds contracts by id, bill, meter, slip, customer number or phone, or by any name or address that they have had.

    Every word must match. The contract that an id names comes first, then current customers, and then leavers.
    """
    db, words = ledger.db, keys_of(text)
    if slip_code.looks_like_one(text) and not directory.named(db, [text]):
        return _with_stops(db, _with_end_dates(db, directory.named(db, _owners_of_slip(ledger, text))))
    if not words:
        return []
    spellings = _spellings(text)
    billed = [split_charge_id(charge)[0]] if (charge := charge_named(ledger, text)) else []
    named = directory.named(db, [*spellings, *billed])
    metered = [name for prefix in spellings for name in meters.contracts_by_prefix(db, prefix, MOST_FOUND)]
    numbered = [each.contract for each in directory.holders_of(db, [spellings[0].lstrip("0")])]
    by_number = directory.named(db, metered) + directory.named(db, numbered)
    is_loose = not (named or metered) and any(map(str.isdigit, text))
    matching = partial(_with_or_without_dashes if is_loose else _as_typed, db, words)
    if len(matches := matching(only_current=False)) == _MOST_FETCHED:
        matches = matching(only_current=True) + matches  # Or leavers might fill the page.
    listings = named + by_number + matches or directory.named(db, _by_bare_id(ledger, text))
    found = _with_end_dates(db, list(dict.fromkeys(listings)))
    found.sort(key=lambda each: (each.listing not in named, each.end_date is not None))
    return _with_stops(db, found[:_MOST_FETCHED])


def _with_stops(db: Database, found: list[Found]) -> list[Found]:
    states = accounts.named(db, [each.listing.contract for each in found])
    return [each._replace(stopped_on=states[each.listing.contract].stopped_since(date.max)) for each in found]


def only_match(ledger: LedgerApplication, text: str) -> str | None:
    """Finds the one contract or payer whose id, customer number or payment slip the text is.

    Raises `BadValue` for a barcode that was misread.
    """
    db, spellings = ledger.db, _spellings(text)
    number = [spellings[0].lstrip("0")]
    found = {each.contract for each in directory.named(db, spellings)}
    found.update(each.contract for each in directory.holders_of(db, number))
    found.update(payers.ids_in_use(db, spellings), payers.by_number(db, number).values())
    if not found and slip_code.looks_like_one(text):
        slip_code.barcode(text)
        found.update(_owners_of_slip(ledger, text, only_ours=True))
    return found.pop() if len(found) == 1 else None


def _owners_of_slip(ledger: LedgerApplication, text: str, *, only_ours: bool = False) -> list[str]:
    """Finds whom we printed a slip for. Another system's slip may have a customer number in its free digits."""
    with suppress(BadValue):
        barcode = slip_code.barcode(text)
        letter = slips.letters_of(ledger.repository, [barcode.code]).get(barcode.code)
        if letter and barcode.may_be_of(letter.on):
            return [letter.owner]
        if barcode.free_digits and not only_ours:
            return [each.contract for each in directory.holders_of(ledger.db, [barcode.free_digits])]
    return []


def _as_typed(db: Database, words: Collection[str], *, only_current: bool) -> list[Listing]:
    return directory.matching(db, words, _MOST_FETCHED, only_current=only_current)


def _with_or_without_dashes(db: Database, words: Collection[str], *, only_current: bool) -> list[Listing]:
    """Finds a number that was typed with dashes and recorded without, or the other way round.

    Such matches count only if none is exact. They include the exact ones, so one scan usually finds both.
    """
    bare = [word.replace("-", "") for word in words]
    loose = directory.matching(db, bare, _MOST_FETCHED, without_dashes=True, only_current=only_current)
    if len(loose) == _MOST_FETCHED:
        return _as_typed(db, words, only_current=only_current) or loose
    return [each for each in loose if all(word in each.search for word in words)] or loose


def _by_bare_id(ledger: LedgerApplication, text: str) -> list[str]:
    """Finds the contracts of a meter or a bill whose id was typed without its dashes."""
    bare = _spellings(text)[-1].replace("-", "")
    found = meters.contracts_by_bare_id(ledger.db, "meter", bare)
    if bill := _BARE_BILL.fullmatch(bare):
        holders = meters.contracts_by_bare_id(ledger.db, "contract", bill["contract"])
        found += [name for name in holders if charge_named(ledger, f"{name}-{bill['number']}")]
    return found


def _with_end_dates(db: Database, listings: list[Listing]) -> list[Found]:
    ended = directory.end_dates(db, [each.contract for each in listings])
    return [Found(each, ended.get(each.contract)) for each in listings]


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


def contract_or_payer_named(ledger: LedgerApplication, identifier: str) -> str:
    """Finds a contract or a payer by its own identifier, or else by its customer number."""
    if payers.ids_in_use(ledger.db, [identifier]) or directory.named(ledger.db, [identifier]):
        return identifier
    number = identifier.lstrip("0")
    return payers.by_number(ledger.db, [number]).get(number) or contract_named(ledger, identifier)


def paid_for(ledger: LedgerApplication, identifier: str) -> str:
    """Finds whom a payment is for. A slip's barcode is left to the importer, which checks it against the amount."""
    return identifier if slip_code.looks_like_one(identifier) else contract_or_payer_named(ledger, identifier)


def customers_of(ledger: LedgerApplication, contracts: Collection[str]) -> dict[str, str]:
    """Gives the names of these contracts' customers. Any payer among them has its own name."""
    names = directory.customers(ledger.db, contracts)
    listings = payers.named(ledger.db, set(contracts) - names.keys()).values()
    known = vault.read(ledger.db, [each.details for each in listings])
    return names | {each.payer: known[each.details]["name"] for each in listings if each.details in known}


def only_meters(ledger: LedgerApplication, contracts: Collection[str]) -> dict[str, str]:
    """Gives the meter that is in place, for each of these contracts that has just one."""
    lines = {name: each.lines() for name, each in ledger.repository.snapshots(contracts).items()}
    return {name: each[0][-1].id for name, each in lines.items() if len(each) == 1}


def listings_after(ledger: LedgerApplication, after: str, limit: int) -> list[Found]:
    return _with_end_dates(ledger.db, directory.after(ledger.db, after, limit))


def has_payers(ledger: LedgerApplication) -> bool:
    return payers.any_recorded(ledger.db)


def _spellings(text: str) -> list[str]:
    typed = normal(text.replace("\0", ""))
    return list(dict.fromkeys([typed, typed.upper()]))
