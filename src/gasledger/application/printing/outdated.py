"""Finds the letters that should not go out, because they would ask for money that is no longer owed."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, partial
from typing import cast

from gasledger import clock
from gasledger.application.money.debtors import Collection
from gasledger.application.printing.contents import Item
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.memory import pages_of
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.read_models import batches, invoices

_AT_ONCE = 2000


def outdated(repository: LedgerRepository, items: Sequence[Item], *, as_copy: bool) -> dict[int, Message]:
    """Gives the reason for leaving out each such letter, by its log position. Use it inside one `db.reading()`."""
    collection_on = cache(partial(Collection, repository))
    undone = set() if as_copy else set(batches.undone_from(repository.db))
    found: dict[int, Message] = {}
    for page in pages_of(items, _AT_ONCE):
        if bills := [item for item in page if item.number]:
            found |= _invoices(repository, bills, collection_on(clock.today()), undone)
        if reminders := [item for item in page if not item.number]:
            found |= _reminders(repository, reminders, collection_on)
    return found


def _invoices(
    repository: LedgerRepository, items: Sequence[Item], collection: Collection, undone: set[int]
) -> dict[int, Message]:
    found = {}
    waiting = collection.waiting_corrections({item.contract for item in items})
    affected = [item for item in items if item.contract in waiting]
    last_lines = streams.at(repository.db, [item.position for item in affected]) if affected else {}
    for item in affected:
        first, last = item.number or 0, cast(ev.ChargeIssued, last_lines[item.position]).charge.number
        correction = waiting[item.contract]
        if any(first <= number <= last for number in correction.bills | correction.debts):
            found[item.position] = Message("paper.about_to_be_lowered", letter=charge_id(item.contract, first))
    for row in invoices.at(repository.db, [item.position for item in items]).values() if undone else ():
        if row.batch in undone:
            found[row.position] = Message("paper.left_out_as_undone", letter=row.id)
    return found


def _reminders(
    repository: LedgerRepository, items: Sequence[Item], collection_on: Callable[[date], Collection]
) -> dict[int, Message]:
    found, recorded = {}, streams.at(repository.db, [item.position for item in items])
    for day in {event.on for event in recorded.values()}:
        of_the_day = {item.contract: item.position for item in items if recorded[item.position].on == day}
        for debtor in collection_on(day).debtors(repository.snapshots(of_the_day)):
            name, demand = debtor.contract.id, debtor.overdue_on(day).to_collect
            sent = cast(ev.ReminderSent, recorded[of_the_day[name]])
            owed = {collectible.allocation.debt.number: collectible.free_yen for collectible in demand}
            has_fallen = any(owed.get(number, 0) < yen for number, yen in sent.debts.items())
            is_less = sum(each.free_yen for each in demand) < sent.amount_yen
            if has_fallen or is_less or debtor.contract.running_disputes:
                found[of_the_day[name]] = Message(
                    "paper.reminder_outdated", contract=name, day=day, yen=sent.amount_yen
                )
    return found
