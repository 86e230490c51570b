"""The differences that recorded facts call for, and that `correct` or the next run has yet to issue."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.errors import Hold
from gasledger_projections.billing.corrections import Subject, corrections, corrections_of
from gasledger_projections.billing.differences import Repriced
from gasledger_projections.billing.issuing import Occasion
from gasledger_projections.billing.settlements import settlements
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class Waiting:
    charges: list[ev.Charge] = field(default_factory=list)
    hold: Hold | None = None
    """Why none of them can be issued yet."""
    held_bills: dict[int, Hold] = field(default_factory=dict)
    """The bills whose differences cannot even be worked out, by number."""

    @property
    def total_yen(self) -> int:
        return sum(charge.amount_yen for charge in self.charges)

    @property
    def yen(self) -> Counter[Subject]:
        """Adds them up by what they are in."""
        totals = Counter[Subject]()
        for charge in self.charges:
            totals[Subject.of(charge)] += charge.amount_yen
        return totals

    @property
    def last_charges(self) -> dict[Subject, ev.Charge]:
        return {Subject.of(charge): charge for charge in self.charges}

    @property
    def subjects(self) -> set[Subject]:
        return {*self.yen, *map(Subject, self.held_bills)}

    def changed_since(self, earlier: "Waiting") -> set[Subject]:
        """Finds what has another difference than it had, or has come under a hold or out of one."""
        now, then = self.yen, earlier.yen
        moved = {subject for subject in now.keys() | then.keys() if now[subject] != then[subject]}
        return moved | set(map(Subject, self.held_bills.keys() ^ earlier.held_bills.keys()))


def issue_waiting(copy: Contract, pricer: Pricer, on: date) -> Waiting:
    """Applies every waiting difference to that copy of a whole contract, with the code that will really issue it."""
    waiting = Waiting()

    def issue(events: Iterable[ev.Event]) -> None:
        for event in events:
            copy.apply(event, copy.version + 1)
            if isinstance(event, ev.ChargeIssued):
                waiting.charges.append(event.charge)

    try:
        issue(_all_differences(copy, pricer, on))
    except Hold as hold:
        waiting.hold, waiting.held_bills = hold, dict(_held_bills(copy, pricer))
        free = [debt.number for debt in copy.receivables.bills_since(None) if debt.number not in waiting.held_bills]
        subjects = {*map(Subject, free), *(Subject(number, "late") for number in free)}
        with suppress(Hold):
            issue(corrections_of(subjects, copy, pricer, Occasion(on)))
    return waiting


def _all_differences(contract: Contract, pricer: Pricer, on: date) -> Iterator[ev.Event]:
    if contract.loss_to_settle:
        yield from settlements(contract, pricer, on)
    yield from corrections(contract, pricer, on)
    if contract.to_correct:  # It has left an overestimate to the run, which must count too.
        contract.to_correct = []
        yield from corrections(contract, pricer, on)


def _held_bills(contract: Contract, pricer: Pricer) -> Iterator[tuple[int, Hold]]:
    periods = periods_after(contract, pricer, None)
    for debt in contract.receivables.bills_since(None):
        try:
            Repriced(contract, pricer, periods, debt).require_priceable()
        except Hold as hold:
            yield debt.number, hold
