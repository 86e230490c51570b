"""Which letters to print, and in what order."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Literal

from gasledger.application.paper.letters import Item, holder_details
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches, invoices, reminders
from gasledger.storage.read_models import contracts as directory

Order = Literal["contract", "postcode", "address", "customer", "customer_kana", "customer_number", "premises"]
_AT_ONCE = 1000


def of_month(db: Database, month: str) -> list[Item]:
    return [Item(row.contract, row.position) for row in invoices.standing_in(db, month)]


def last_run(db: Database) -> int:
    """The batch of the latest invoice."""
    if not (batch := invoices.last_batch(db)):
        raise NotFound(Message("paper.no_run"))
    return batch


def of_run(db: Database, batch: int) -> list[Item]:
    found = batches.numbered(db, batch)
    items = [Item(row.contract, row.position) for row in invoices.of_batch(db, found)] if found else []
    if not items:
        raise NotFound(Message("paper.run_has_none", batch=batch))
    return items


def reminders_of(db: Database, day: date, only: str | None) -> list[Item]:
    return [Item(*sent) for sent in reminders.sent_on(db, day).items() if only in (None, sent[0])]


def in_order(db: Database, items: Sequence[Item], column: Order) -> list[Item]:
    """By that column as each letter has it, with blanks last; then by contract, and in order of issue."""
    if column == "contract":
        return sorted(items)
    keyed: list[tuple[bool, str, Item]] = []
    for page in pages_of(items, _AT_ONCE):
        histories = streams.own_histories(db, {item.contract for item in page})
        details = vault.read(db, {digest for history in histories.values() for digest in vault.digests_in(history)})
        for item in page:
            known = [recorded for recorded in histories[item.contract] if recorded.position <= item.position]
            value = getattr(directory.opening_of(known), column, None) or holder_details(known, details).get(column, "")
            keyed.append((not value, _sort_key(value), item))
    return [item for _, _, item in sorted(keyed)]


def pages_of(items: Sequence[Item], size: int) -> Iterator[Sequence[Item]]:
    return (items[at : at + size] for at in range(0, len(items), size))


def _sort_key(value: str) -> str:
    """House 9 comes before house 10."""
    return directory.fold(re.sub(r"\d+", lambda digits: digits[0].zfill(20), value))
