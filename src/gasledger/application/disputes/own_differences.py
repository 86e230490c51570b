"""Which of a contract's differences are a dispute's own. Its approval issues those, and leaves the rest."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from gasledger.application.billing.causes import Attribution
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger_projections.billing.attribution import Revision, causes_of
from gasledger_projections.billing.corrections import Subject, corrections, corrections_of
from gasledger_projections.billing.issuing import Occasion
from gasledger_projections.billing.waiting import Waiting, issue_waiting


class OtherDifferenceWaits(LedgerError):
    """The refusal to approve a proposal until `correct` or the run has issued a difference that is not its own."""


class OwnDifferences:
    """The differences that a proposal's facts make. With no new fact, it takes up those behind the disputed charge."""

    def __init__(self, repository: LedgerRepository, name: str, bill: int, facts: Sequence[ev.Event], on: date) -> None:
        self._name, self._pricer, self._history = name, repository.pricer(), repository.history(name)
        before, after = self._waiting_after((), on), self._waiting_after(facts, on)
        if after.hold:
            raise after.hold
        behind = Attribution(repository, on).behind(name, self._history) if before.subjects else {}
        self._earlier = {
            subject: [each for each in behind.get(subject, ()) if not _is_superseded(each, facts)]
            for subject in before.subjects
        }
        moved = after.changed_since(before)
        self._subjects = moved if facts else self._behind(bill)
        # What was held could not be issued first, and goes with the facts that free it.
        self._moved = sorted(moved - set(map(Subject, before.held_bills)))
        self._is_all = after.subjects <= self._subjects

    def require_alone(self) -> None:
        """Refuses while another difference waits in a bill that it moves. One charge and one letter would hold both."""
        bills = {issued.charge.number: issued.charge for _, issued in ev.issued_charges(self._history)}
        for subject in self._moved:
            if causes := causes_of(self._earlier.get(subject, ())):
                end, why = bills[subject.number].period_end, ev.text_of(causes)
                raise OtherDifferenceWaits(Message("dispute.other_difference", end=end, why=why))

    def issued(self, contract: Contract, occasion: Occasion) -> Iterator[ev.Event]:
        """Issues them on the contract, which has the facts. Apply each event before taking the next."""
        on, causes, waives = occasion
        if self._is_all:
            events = corrections(contract, self._pricer, on, None, causes, waive_undercharges=waives)
        else:
            events = corrections_of(self._subjects, contract, self._pricer, occasion)
        for event in events:
            # An overestimate keeps the cause that the terms give it.
            if isinstance(event, ev.ChargeIssued | ev.ChargeWaived) and causes[0] in event.causes:
                event.causes = (*causes_of(self._earlier.get(Subject.of(event.charge), ())), *causes)
            yield event

    def _waiting_after(self, facts: Iterable[ev.Event], on: date) -> Waiting:
        copy = Contract.fold(self._name, self._history)
        for event in facts:
            copy.apply(event, 0)
        return issue_waiting(copy, self._pricer, on)

    def _behind(self, bill: int) -> set[Subject]:
        """Finds what waits on that bill, and whatever else waits for the same revisions and no other."""
        its_own = {subject for subject in self._earlier if subject.number == bill}
        taken_up = {each.first for subject in its_own for each in self._earlier[subject]}
        alike = (each for each, found in self._earlier.items() if found and {one.first for one in found} <= taken_up)
        return {*its_own, *alike}


def _is_superseded(revision: Revision, facts: Sequence[ev.Event]) -> bool:
    """Tells whether the facts state again all that it stated, so that nothing of it is left to issue."""
    stated = set(map(_what_it_states, facts)) - {None}
    return bool(revision.events) and all(_what_it_states(event) in stated for event in revision.events)


def _what_it_states(event: ev.Event) -> tuple[object, ...] | None:
    match event:
        case ev.Reading():
            return ev.Reading, event.meter, event.on
        case ev.MeterErrorFound():
            return ev.MeterErrorFound, event.meter
        case ev.UsageAgreed() | ev.PeriodReleased():
            return type(event), event.on
    return None
