"""Finds the letters that should not go out, because they would ask for money that is no longer owed."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache, partial
from typing import cast

from gasledger.application.arrears.standing import Standing, Standings
from gasledger.application.money.debtors import Collection, Debtor, WaitingCorrection
from gasledger.application.printing.contents import Item
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.read_models import batches, invoices
from gasledger_projections.printing import notices


class Outdated:
    """Finds such letters on one day. Use it inside one `db.reading()`."""

    def __init__(self, repository: LedgerRepository, day: date, contracts: Sequence[str] | None = None) -> None:
        """Prepares to judge the letters of these contracts, or of any."""
        self._repository, self._day = repository, day
        self._collection_on = cache(partial(Collection, repository, among=contracts))

    def among(self, items: Sequence[Item]) -> dict[int, Message]:
        """Gives the reason for leaving out each such letter, by its log position."""
        bills, others = [item for item in items if item.number], [item for item in items if not item.number]
        found = self.about_to_be_lowered(bills) | self._undone(bills) if bills else {}
        if not others:
            return found
        recorded = streams.at(self._repository.db, [item.position for item in others])
        failures = {at: event for at, event in recorded.items() if isinstance(event, ev.DebitNoticeIssued)}
        reminders = {at: event for at, event in recorded.items() if isinstance(event, ev.ReminderSent)}
        arrears = {
            at: event for at, event in recorded.items() if isinstance(event, ev.StopNoticeIssued | ev.InstalmentsAgreed)
        }
        return found | self._reminders(reminders) | self._notices(failures) | self._of_arrears(arrears)

    def about_to_be_lowered(self, bills: Sequence[Item]) -> dict[int, Message]:
        found = {}
        waiting = self._collection_on(self._day).waiting_corrections({item.contract for item in bills})
        affected = [item for item in bills if item.contract in waiting]
        last_lines = streams.at(self._repository.db, [item.position for item in affected])
        for item in affected:
            first, last = item.number or 0, cast(ev.ChargeIssued, last_lines[item.position]).charge.number
            if _lowers(waiting[item.contract], first, last):
                found[item.position] = Message("paper.about_to_be_lowered", letter=charge_id(item.contract, first))
        return found

    def contracts_lowered(self, lines: Sequence[ev.StatementLine]) -> list[str]:
        """Lists the contracts whose invoices on a statement are about to be lowered."""
        waiting = self._collection_on(self._day).waiting_corrections({line.contract for line in lines})
        affected = (line for line in lines if line.contract in waiting)
        return sorted(
            {each.contract for each in affected if _lowers(waiting[each.contract], each.invoice, each.last_charge)}
        )

    def _undone(self, bills: Sequence[Item]) -> dict[int, Message]:
        db = self._repository.db
        undone = batches.undone_from(db)
        rows = invoices.at(db, [item.position for item in bills]).values() if undone else ()
        return {row.position: Message("paper.left_out_as_undone", letter=row.id) for row in rows if row.batch in undone}

    def _notices(self, recorded: Mapping[int, ev.DebitNoticeIssued]) -> dict[int, Message]:
        """Holds a notice with nothing to ask for, or that a correction would lower. Any other asks for what is left."""
        found, positions = {}, {event.contract: position for position, event in recorded.items()}
        snapshots = self._repository.snapshots(positions)
        for debtor in self._collection_on(self._day).debtors(snapshots) if positions else ():
            position = positions[debtor.contract.id]
            asked = notices.asked_for(debtor.contract, debtor.collectibles, self._day)
            if not asked or any(each.free_yen and each.allocation.debt.number in debtor.lowered for each in asked):
                found[position] = Message(
                    "paper.notice_outdated", contract=debtor.contract.id, day=recorded[position].on
                )
        return found

    def _of_arrears(self, recorded: Mapping[int, ev.StopNoticeIssued | ev.InstalmentsAgreed]) -> dict[int, Message]:
        """Holds a notice of stopping that is no longer due as it stands, and the letter of a plan that is over."""
        if not recorded:
            return {}
        contracts = self._repository.snapshots({event.contract for event in recorded.values()})
        standings = Standings(self._repository, self._day, self._collection_on(self._day)).of(contracts)
        found, by_contract = {}, {each.contract.id: each for each in standings}
        for position, event in recorded.items():
            standing = by_contract[event.contract]
            if isinstance(event, ev.StopNoticeIssued) and not _still_warns(event, standing):
                found[position] = Message("arrears.notice_outdated", contract=event.contract, day=event.on)
            elif isinstance(event, ev.InstalmentsAgreed) and not standing.keeps_a_plan:
                found[position] = Message("arrears.plan_letter_outdated", contract=event.contract, day=event.on)
        return found

    def _reminders(self, recorded: Mapping[int, ev.ReminderSent]) -> dict[int, Message]:
        found = {}
        for day in {event.on for event in recorded.values()}:
            of_the_day = {event.contract: position for position, event in recorded.items() if event.on == day}
            for debtor in self._collection_on(day).debtors(self._repository.snapshots(of_the_day)):
                name = debtor.contract.id
                sent = recorded[of_the_day[name]]
                if _demands_too_much(sent, debtor):
                    why = Message("paper.reminder_outdated", contract=name, day=day, yen=sent.amount_yen)
                    found[of_the_day[name]] = why
        return found


def _still_warns(notice: ev.StopNoticeIssued, standing: Standing) -> bool:
    """Tells whether a notice of stopping may be printed. One that has gone out may be again, while it runs."""
    unsent = standing.contract.letters.stop_notice
    return standing.unsent_notice_holds if unsent and unsent.on == notice.on else standing.course is not None


def _lowers(correction: WaitingCorrection, first: int, last: int) -> bool:
    return any(first <= number <= last for number in correction.bills | correction.debts)


def _demands_too_much(sent: ev.ReminderSent, debtor: Debtor) -> bool:
    demand = debtor.overdue_on(sent.on).to_collect
    owed = {collectible.allocation.debt.number: collectible.free_yen for collectible in demand}
    has_fallen = any(owed.get(number, 0) < yen for number, yen in sent.debts.items())
    is_less = sum(each.free_yen for each in demand) < sent.amount_yen
    return has_fallen or is_less or bool(debtor.contract.running_disputes)
