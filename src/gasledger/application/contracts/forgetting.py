"""Erases the personal details of a contract that has ended."""

from dataclasses import dataclass

from gasledger import clock
from gasledger.application.plans import Heading
from gasledger.application.request import Request
from gasledger.application.work import Work
from gasledger.domain import events as ev
from gasledger.domain.contract import Contract
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger_projections.billing.corrections import corrections
from gasledger_projections.receivables.compaction import next_work


@dataclass(frozen=True)
class Forget(Request[list[Message]]):
    """Once it is saved, the result says what could not be erased."""

    contract: str

    def heading(self) -> Heading:
        return Heading("forget", clock.today())

    def decide(self, work: Work) -> list[Message]:
        history = work.repository.history(self.contract)
        contract = Contract.fold(self.contract, history)
        differences = corrections(contract, work.repository.pricer(), clock.today())
        forgotten = contract.forget_details(
            clock.today(),
            has_charges_to_come=next_work(contract) is not None,
            has_differences=any(isinstance(event, ev.ChargeIssued) for event in differences),
        )
        left: list[Message] = []

        def scrub() -> None:
            for table in ("personal", "contracts"):
                if (note := work.db.scrub(table)) and note not in left:
                    left.append(note)

        if work.is_saving:
            vault.erase(work.db, list(vault.digests_in(history)))
            work.after_saving.append(scrub)
        if not isinstance(history[-1].event, ev.DetailsForgotten):
            work.record(forgotten)
        return left
