"""Gives each difference that `correct` issues its own causes, out of all that the contract is corrected for."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property

from gasledger.application.billing.revisions import Reach, Scope, revised_facts
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.storage import streams
from gasledger.storage.streams import History
from gasledger_projections.audit.replay import pricers_over_time
from gasledger_projections.billing.attribution import Revision, causes_of, revisions_behind
from gasledger_projections.billing.corrections import Subject
from gasledger_projections.tariffs.pricing import Pricer


class Attribution:
    """Tells what is behind contracts' waiting differences, on that business day."""

    def __init__(self, repository: LedgerRepository, on: date) -> None:
        self._repository, self._pricer, self._on = repository, repository.pricer(), on
        self._reference = self._pricer.reference
        self._read_ahead: dict[str, History] = {}

    def behind(self, name: str, history: History) -> dict[Subject, list[Revision]]:
        bills = [(at, issued.charge) for at, issued in ev.issued_charges(history) if issued.charge.kind == "gas"]
        public = [
            Revision(position, position, [reach.cause])
            for position, reach in self._revised_facts
            if any(at < position and reach.touches(bill) for at, bill in bills)
        ]
        return revisions_behind(name, history, public, self._pricer_before, self._on)

    def read_ahead(self, contracts: Mapping[str, Contract], scopes: Mapping[str, Scope]) -> None:
        """Reads together the histories that `with_own_causes` will need for these contracts."""
        names = [
            name
            for name, each in contracts.items()
            if each.to_correct and len(each.to_correct) + len(scopes[name].causes) > 1
        ]
        self._read_ahead = streams.histories(self._repository.db, names) if names else {}

    def with_own_causes(self, contract: Contract, events: Iterable[ev.Event]) -> Iterator[ev.Event]:
        """Narrows the causes of those differences. Only a contract with revised facts of its own needs its history."""
        has_own_facts, behind = bool(contract.to_correct), None
        for event in events:
            if len(event.causes) > 1 and isinstance(event, ev.ChargeIssued | ev.ChargeWaived):
                if has_own_facts:
                    if behind is None:
                        history = self._read_ahead.get(contract.id) or self._repository.history(contract.id)
                        behind = self.behind(contract.id, history)
                    own = causes_of(behind.get(Subject.of(event.charge), ()))
                else:
                    own = self._of_its_month(event.charge)
                event.causes = tuple(each for each in event.causes if each in own) or event.causes
            yield event

    def _pricer_before(self, position: int) -> Pricer:
        if position > self._reference.position:  # Today's has its prices worked out already.
            return self._pricer
        return pricers_over_time(self._reference).before(position)

    def _of_its_month(self, charge: ev.Charge) -> list[ev.Cause]:
        return [reach.cause for _, reach in self._revised_facts if reach.first <= charge.period_end <= reach.last]

    @cached_property
    def _revised_facts(self) -> list[tuple[int, Reach]]:
        return list(revised_facts(self._reference, self._reference.office.corrected_through))
