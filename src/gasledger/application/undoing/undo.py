"""Undoes a batch of any kind, in one transaction."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple, Self

from gasledger import clock
from gasledger.application.batch_kinds import BATCH_KINDS
from gasledger.application.batch_work import BatchWork
from gasledger.application.plans import BatchHeader
from gasledger.application.repository import LedgerRepository
from gasledger.application.request import Request
from gasledger.application.undoing.batch_list import BatchSummary, find_batch, summary_of
from gasledger.application.undoing.examination import Examination, Page, Touched
from gasledger.domain import events as ev
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches, invoices
from gasledger.storage.read_models.batches import BatchRow
from gasledger_projections.books.rows import yen_added_by
from gasledger_projections.undoing import cancellations

_CONTRACTS_SHOWN = 20


class BalanceChange(NamedTuple):
    contract: str
    change_yen: int


@dataclass
class Undone:
    undone: BatchSummary
    contracts: int = 0
    reversals: int = 0
    reversals_yen: int = 0
    change_yen: int = 0
    """The change in the customers' balances."""
    moved_yen: int = 0
    """Every charge and movement of money that it cancels, with rises and falls added up alike."""
    largest: list[BalanceChange] = field(default_factory=list)
    to_correct: int = 0
    """How many of the contracts `correct` must then look at."""
    notes: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class Undo(Request[Undone]):
    """Undoes a batch. It refuses one that a later batch depends on, and gives the order that would work."""

    batch: str
    """The batch's number, or a kind of batch."""
    reason: str
    on: date

    may_need_second_person = True

    def outgoing_yen(self, result: Undone) -> int:
        return result.moved_yen

    def loosens_limit(self, result: Undone, limit_yen: int) -> bool:
        return result.undone.kind in ("settings", "tariff", "tariff-withdrawal")

    def to_keep(self, result: Undone) -> Self:
        return replace(self, batch=str(result.undone.batch))

    def header(self) -> BatchHeader:
        return BatchHeader("undo", self.on, self.reason)

    def decide(self, work: BatchWork) -> Undone:
        batch = find_batch(work.db, self.batch)
        result = Undone(summary_of(work.db, batch))
        _require_undoable(result.undone)
        if self.on < min(result.undone.date, clock.today()) and invoices.any_in(work.db, batch):
            raise LedgerError(Message("undo.too_early", batch=result.undone.named, day=self.on))
        examination = Examination(work.repository, batch, self.on)
        with work.observer.progress("undoing", result.undone.events) as advance:
            for page in examination.pages():
                if not examination.dependents:
                    self._take_back(work, page, result)
                advance(page.events)
        if examination.dependents:
            raise _refusal(work.repository, result.undone, examination.dependents)
        if batch.has_overrun:  # A new finish shows that this undo reached the batch's true end.
            work.record(ev.BatchFinished(on=self.on, number=batch.number))
        work.record(ev.BatchUndone(on=self.on, number=batch.number))
        if repeated := self._undone_alike(work.db, batch):
            work.cautions.ask(Message("undo.again", undone=repeated.named, batch=result.undone.named))
        traits = BATCH_KINDS[batch.kind]
        if traits.ask_before_undo:
            work.cautions.ask(traits.ask_before_undo)
        if traits.note_after_undo:
            result.notes.append(traits.note_after_undo)
        return result

    def _undone_alike(self, db: Database, batch: BatchRow) -> BatchSummary | None:
        """Finds what this very command has undone already. Run again, as after a crash, a kind names an older batch."""
        latest = find_batch(db, str(batches.newest_first(db, batch.kind)[0]))
        if self.batch.strip().isdigit() or latest.number == batch.number or not latest.undone_by:
            return None
        undoing = summary_of(db, find_batch(db, str(latest.undone_by)))
        return summary_of(db, latest) if (undoing.date, undoing.reason) == (self.on, self.reason) else None

    def _take_back(self, work: BatchWork, page: Page, result: Undone) -> None:
        for without, undone in page.contracts:
            work.contracts.replace(without.aggregate, [each.event for each in undone])
        events = (each.event for touched in page.contracts for each in touched.undone)
        work.contracts.meters({event.meter for event in events if isinstance(event, ev.MeterEvent)})
        changes = [self._take_back_from_contract(work, touched, result) for touched in page.contracts]
        work.prefetch(page.streams_in_the_log)
        for event in cancellations.of_streams(page.others, self.on):
            work.record(event)
            result.moved_yen += abs(event.amount_yen) if isinstance(event, ev.MoneyEvent) else 0
        work.flush()
        result.contracts += len(changes)
        result.change_yen = work.plan_builder.change_yen
        changed = (each for each in result.largest + changes if each.change_yen)
        result.largest = sorted(changed, key=lambda each: -abs(each.change_yen))[:_CONTRACTS_SHOWN]

    def _take_back_from_contract(self, work: BatchWork, touched: Touched, result: Undone) -> BalanceChange:
        contract, change_yen = touched.without.aggregate, 0
        for event in cancellations.of_contract(*touched, self.on):
            work.record(event)
            yen = yen_added_by(event)
            change_yen += yen
            result.moved_yen += abs(yen)
            if isinstance(event, ev.ChargeIssued):
                result.reversals += 1
                result.reversals_yen += event.charge.amount_yen
        result.to_correct += bool(contract.to_correct)
        return BalanceChange(contract.id, change_yen)


def _require_undoable(batch: BatchSummary) -> None:
    if batch.undone_by:
        raise LedgerError(Message("undo.already_undone", batch=batch.named, by=batch.undone_by))
    if why := BATCH_KINDS[batch.kind].final_because:
        raise LedgerError(Message("undo.final", batch=batch.named, why=why))


def _refusal(repository: LedgerRepository, batch: BatchSummary, dependents: set[int]) -> LedgerError:
    order = [summary_of(repository.db, each) for each in _order_that_works(repository, dependents)]
    later = [each.named for each in order if each.batch in dependents]
    if final := [each.named for each in order if BATCH_KINDS[each.kind].final_because]:
        return LedgerError(Message("undo.rests_for_good", batch=batch.named, later=final))
    steps = [Message("undo.step", batch=each.batch, kind=each.kind) for each in (*order, batch)]
    refusal = Message("undo.rests", batch=batch.named, later=later, steps=steps)
    if any(each.kind == "debit-request" for each in order):
        refusal = Message("undo.rests_with_request", refusal=refusal)
    return LedgerError(refusal)


def _order_that_works(repository: LedgerRepository, dependents: set[int]) -> list[BatchRow]:
    """Lists those batches and whatever depends on them in turn, latest first."""
    db, found, waiting = repository.db, dict[int, BatchRow](), set(dependents)
    effective = set(batches.newest_first(db, only_effective=True))
    while waiting:
        number = max(waiting)
        found[number] = batch = find_batch(db, str(number))
        known_later = {each for each in found if each > number}
        has_unknown_later = any(each > number for each in effective - known_later - waiting)
        if has_unknown_later and not BATCH_KINDS[batch.kind].final_because:
            examination = Examination(repository, batch, date.max, known_later)
            for _ in examination.pages():
                pass
            waiting |= examination.dependents
        waiting -= found.keys()
    return sorted(found.values(), key=lambda batch: -batch.last)
