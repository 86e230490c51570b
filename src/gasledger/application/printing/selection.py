"""Which letters to print, and in what order."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import Literal, NamedTuple

from gasledger.application.billing.invoices import find_invoice
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.printing.contents import Item, for_each_item, sendings_of
from gasledger.application.printing.recipients import postal_key
from gasledger.application.printing.statement_contents import statement_subject
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import notice_id, plan_letter_id, split_charge_id, stop_notice_id
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.effective import effective_events
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.errors import NotFound
from gasledger.in_step import Steps
from gasledger.memory import PackedList, pages_of, sorted_in_packs
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches, invoices, reminders, statements
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models.batches import BatchRow
from gasledger_projections.books.rows import InvoiceRow

Order = Literal["post", "contract", "postcode", "address", "customer", "customer_kana", "customer_number", "premises"]
_AT_ONCE = 1000
_DATED_IDS: dict[type[ev.Event], Callable[[str, date], str]] = {
    ev.DebitNoticeIssued: notice_id,
    ev.StopNoticeIssued: stop_notice_id,
    ev.InstalmentsAgreed: plan_letter_id,
}
_LAST = "\U0010ffff"


class _Holder(NamedTuple):
    customer_number: str | None
    premises: str | None
    digests: Sequence[str]


def of_month(db: Database, month: str) -> Sequence[Item]:
    return PackedList(map(item_of, invoices.effective_in(db, month)))


def last_run(db: Database) -> int:
    """Finds the batch of the latest invoice."""
    if not (batch := invoices.last_batch(db)):
        raise NotFound(Message("paper.no_run"))
    return batch


def named(repository: LedgerRepository, identifier: str) -> Item:
    """Finds a payer's statement, a reminder or a notice by its id, or an invoice by that of any charge on it."""
    if reminder := re.fullmatch(r"(.+)-(\d{4}-\d\d-\d\d)", identifier):
        with suppress(ValueError):
            if position := reminders.sent_on(repository.db, date.fromisoformat(reminder[2])).get(reminder[1]):
                return Item(reminder[1], position)
    if (notice := re.fullmatch(r"(.+)-[FNP]\d{4}-\d\d-\d\d", identifier)) and repository.snapshots([notice[1]]):
        for position, _, _, event in reversed(effective_events(repository.history(notice[1]))):
            if (id_of := _DATED_IDS.get(type(event))) and id_of(notice[1], event.on) == identifier:
                return Item(notice[1], position)
    payer, _, number = identifier.rpartition("-S")
    is_a_number = number.isascii() and number.isdigit() and len(number) < 10
    if is_a_number and (row := statements.numbered(repository.db, payer, int(number))):
        return _statement(row)
    invoice = find_invoice(repository, identifier).invoice
    return Item(invoice.contract, invoice.position, invoice.number)


def all_named(repository: LedgerRepository, identifiers: Iterable[str]) -> list[Item]:
    return sorted({named(repository, identifier) for identifier in identifiers})


def of_run(db: Database, batch: int) -> Sequence[Item]:
    """Lists the invoices or statements that a batch issued, or the letters that it sent."""
    items = PackedList[Item]()
    if (found := batches.numbered(db, batch)) and found.kind == "print":
        items.extend(_sent_in(db, found))
    elif found:
        items.extend([*map(_statement, statements.made_in(db, batch))] or map(item_of, invoices.of_batch(db, found)))
    if not items:
        raise NotFound(Message("paper.run_has_none", batch=batch))
    return items


def _sent_in(db: Database, batch: BatchRow) -> Iterator[Item]:
    for after in range(batch.first, batch.last, _AT_ONCE):
        recorded = streams.decoded(streams.of_batch(db, batch.number, after, min(after + _AT_ONCE, batch.last)))
        sent = [each.event for each in recorded if isinstance(each.event, ev.LetterSent) and not each.event.statement]
        positions = streams.positions_of(db, [(CONTRACT.named(each.contract), each.version) for each in sent])
        letters = streams.at(db, positions.values())
        for each in sent:
            letter = letters[position := positions[CONTRACT.named(each.contract), each.version]]
            invoice = letter.invoice if isinstance(letter, ev.ChargeIssued) else None
            yield Item(each.contract, position, invoice.number if invoice else None)
        for _, _, _, event in recorded:
            if isinstance(event, ev.StatementSent) and (row := statements.numbered(db, event.payer, event.number)):
                yield _statement(row)


def _statement(row: statements.StatementRow) -> Item:
    return Item(row.payer, row.position, row.number, is_statement=True)


def reminders_of(db: Database, day: date, only: ContractFilter = WHOLE_BOOK) -> list[Item]:
    sent, among = reminders.sent_on(db, day), only.candidates(db, day)
    return [Item(name, sent[name]) for name in (sent if among is None else among) if name in sent]


def in_order(repository: LedgerRepository, items: Iterable[Item], column: Order) -> Iterator[Item]:
    """Sorts letters by where they go, or by a column, with blanks last; then by contract and in order of issue.

    It has finished with the database when it returns.
    """
    if column == "contract":
        return sorted_in_packs(items)
    return (item for _, item in sorted_in_packs(_with_keys(repository, items, column)))


def _with_keys(repository: LedgerRepository, items: Iterable[Item], column: Order) -> Iterator[tuple[str, Item]]:
    for page in pages_of(items, _AT_ONCE):
        holders = _holders(repository, page, column)
        known = vault.read(repository.db, {digest for each in holders.values() for digest in each.digests})
        for item in page:
            holder = holders[item.position]
            details = directory.merged_details(holder.digests, known)
            if column == "post":
                yield postal_key(details), item
            else:
                value = getattr(holder, column, None) or details.get(column)
                yield _sort_key(value) if value else _LAST, item


def _holders(repository: LedgerRepository, items: Sequence[Item], column: Order) -> dict[int, _Holder]:
    """Finds whom each letter goes to, by its log position. One that is about to go out says so itself."""
    holders = {}
    for item in items:
        if item.is_statement:
            subject = statement_subject(repository, item, None)
            holders[item.position] = _Holder(subject.made.customer_number, None, [subject.to or ""])
        elif item.posted and isinstance(sent := item.posted[-1], ev.LetterSent) and column not in _Holder._fields:
            holders[item.position] = _Holder(None, None, [sent.to_payer] if sent.to_payer else sent.to)
    return holders | for_each_item(repository, [item for item in items if item.position not in holders], _holder)


def _holder(window: HistoryWindow, item: Item) -> Steps[_Holder]:
    known, sendings = window.through(item.position), sendings_of(window, item)
    contract = known.folded()
    yield
    sent_to = sendings[-1].to if sendings else ()
    if sendings and sendings[-1].to_payer:
        sent_to = (sendings[-1].to_payer,)
    digests = sent_to or contract.holder_digests(known.history[-1].event.on)
    return _Holder(contract.customer_number, contract.premises, digests)


def item_of(row: InvoiceRow) -> Item:
    return Item(row.contract, row.position, split_charge_id(row.id)[1])


def _sort_key(value: str) -> str:
    """Builds a key by which house 9 comes before house 10."""
    return directory.fold(re.sub(r"\d+", lambda digits: digits[0].zfill(20), value))
