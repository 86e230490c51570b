"""Gives each difference that `correct` issues its own causes, out of all that the contract is corrected for."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property

from gasledger.application.billing.revisions import Reach, revised_facts
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.storage.streams import History
from gasledger_projections.audit.replay import pricers_over_time
from gasledger_projections.billing.attribution import Revision, causes_of, revisions_behind
from gasledger_projections.billing.corrections import Subject


class Attribution:
    """Tells what is behind contracts' waiting differences, on that business day."""

    def __init__(self, repository: LedgerRepository, on: date) -> None:
        self._repository, self._reference, self._on = repository, repository.reference(), on

    def behind(self, name: str, history: History) -> dict[Subject, list[Revision]]:
        bills = [(at, issued.charge) for at, issued in ev.issued_charges(history) if issued.charge.kind == "gas"]
        public = [
            Revision(position, position, [reach.cause])
            for position, reach in self._revised_facts
            if any(at < position and reach.touches(bill) for at, bill in bills)
        ]
        return revisions_behind(name, history, public, pricers_over_time(self._reference).before, self._on)

    def with_own_causes(self, contract: Contract, events: Iterable[ev.Event]) -> Iterator[ev.Event]:
        """Narrows the causes of those differences. Only a contract with revised facts of its own needs its history."""
        has_own_facts, behind = bool(contract.to_correct), None
        for event in events:
            if isinstance(event, ev.ChargeIssued | ev.ChargeWaived) and len(event.causes) > 1:
                if has_own_facts:
                    if behind is None:
                        behind = self.behind(contract.id, self._repository.history(contract.id))
                    own = causes_of(behind.get(Subject.of(event.charge), ()))
                else:
                    own = self._of_its_month(event.charge)
                event.causes = tuple(each for each in event.causes if each in own) or event.causes
            yield event

    def _of_its_month(self, charge: ev.Charge) -> list[ev.Cause]:
        return [reach.cause for _, reach in self._revised_facts if reach.first <= charge.period_end <= reach.last]

    @cached_property
    def _revised_facts(self) -> list[tuple[int, Reach]]:
        return list(revised_facts(self._reference, self._reference.office.corrected_through))
