"""Which letters to print, and in what order."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple

from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.printing.contents import Item, for_each_item
from gasledger.application.repository import LedgerRepository
from gasledger.domain.codec import split_charge_id
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.errors import NotFound
from gasledger.memory import PackedList, pages_of, sorted_in_packs
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches, invoices, reminders
from gasledger.storage.read_models import contracts as directory
from gasledger_projections.books.rows import InvoiceRow

Order = Literal["contract", "postcode", "address", "customer", "customer_kana", "customer_number", "premises"]
_AT_ONCE = 1000
_LAST = "\U0010ffff"


class _Holder(NamedTuple):
    customer_number: str | None
    premises: str | None
    digests: list[str]


def of_month(db: Database, month: str) -> Sequence[Item]:
    return PackedList(map(item_of, invoices.effective_in(db, month)))


def last_run(db: Database) -> int:
    """Finds the batch of the latest invoice."""
    if not (batch := invoices.last_batch(db)):
        raise NotFound(Message("paper.no_run"))
    return batch


def of_run(db: Database, batch: int) -> Sequence[Item]:
    found = batches.numbered(db, batch)
    items = PackedList(map(item_of, invoices.of_batch(db, found) if found else ()))
    if not items:
        raise NotFound(Message("paper.run_has_none", batch=batch))
    return items


def reminders_of(db: Database, day: date, only: ContractFilter = WHOLE_BOOK) -> list[Item]:
    sent, among = reminders.sent_on(db, day), only.candidates(db, day)
    return [Item(name, sent[name]) for name in (sent if among is None else among) if name in sent]


def in_order(repository: LedgerRepository, items: Iterable[Item], column: Order) -> Sequence[Item]:
    """Sorts letters by that column as each has it, with blanks last, then by contract and in order of issue."""
    if column == "contract":
        return PackedList(sorted_in_packs(items))
    return PackedList(item for _, item in sorted_in_packs(_with_keys(repository, items, column)))


def _with_keys(repository: LedgerRepository, items: Iterable[Item], column: Order) -> Iterator[tuple[str, Item]]:
    for page in pages_of(items, _AT_ONCE):
        holders = for_each_item(repository, page, _holder)
        details = vault.read(repository.db, {digest for each in holders.values() for digest in each.digests})
        for item, holder in holders.items():
            value = getattr(holder, column, None) or directory.merged_details(holder.digests, details).get(column)
            yield _sort_key(value) if value else _LAST, item


def _holder(window: HistoryWindow, item: Item) -> _Holder:
    known = window.through(item.position)
    contract = known.folded()
    return _Holder(contract.customer_number, contract.premises, contract.holder_digests(known.history[-1].event.on))


def item_of(row: InvoiceRow) -> Item:
    return Item(row.contract, row.position, split_charge_id(row.id)[1])


def _sort_key(value: str) -> str:
    """Builds a key by which house 9 comes before house 10."""
    return directory.fold(re.sub(r"\d+", lambda digits: digits[0].zfill(20), value))
