"""The decreases of a correction run that a second person has approved already, as a lowered usage."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from gasledger.application.billing.causes import Attribution
from gasledger.application.billing.run_report import Item
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.storage import streams
from gasledger.storage.read_models import accounts, batches
from gasledger_projections.billing.attribution import Revision


def approved_decreases_yen(repository: LedgerRepository, items: Iterable[Item], on: date) -> int:
    """Adds up the decreases in gas charges that have no cause but an approved usage. Call it before they are saved."""
    revised, decreases = set(accounts.to_correct(repository.db)), dict[str, Counter[date]]()
    for item in items:
        if item.contract in revised and item.kind == "correction" and item.amount_yen < 0:
            decreases.setdefault(item.contract, Counter())[item.period_end] -= item.amount_yen
    attribution, yen = Attribution(repository, on), 0
    for name, by_period in decreases.items():
        history = repository.history(name)
        lowerings = {each.event.batch for each in history if isinstance(each.event, ev.UsageLowered)}
        if approved := {number for number in lowerings if number and _had_two_people(repository, number)}:
            charges = {issued.charge.number: issued.charge for _, issued in ev.issued_charges(history)}
            for subject, revisions in attribution.behind(name, history).items():
                if subject.part == "gas" and all(_batch_of(each) in approved for each in revisions):
                    yen += by_period.pop(charges[subject.number].period_end, 0)
    return yen


def _had_two_people(repository: LedgerRepository, number: int) -> bool:
    batch = batches.numbered(repository.db, number)
    opened = batch and streams.at(repository.db, [batch.first])[batch.first]
    return isinstance(opened, ev.BatchOpened) and opened.asked_by is not None


def _batch_of(revision: Revision) -> int | None:
    return revision.events[0].batch if revision.events else None
