"""Agrees that what a contract owes is paid in parts."""

from dataclasses import dataclass
from datetime import date

from gasledger.application.batch_work import BatchWork
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.contracts import instalment_plans
from gasledger.messages import Message


@dataclass
class InstalmentsPlanned:
    contract: str
    total_yen: int
    parts: list[ev.Instalment]
    notes: list[Message]


@dataclass(frozen=True)
class AgreeInstalments(Request[InstalmentsPlanned]):
    contract: str
    parts: int
    first: date
    on: date
    reason: str

    def header(self) -> BatchHeader:
        return BatchHeader("instalments", self.on, self.reason)

    def decide(self, work: BatchWork) -> InstalmentsPlanned:
        contract = work.contracts.whole(self.contract)
        decision = instalment_plans.agree(contract, self.parts, self.first, self.on, work.reference)
        work.accept(decision)
        parts = list(contract.receivables.plans[-1].parts)
        return InstalmentsPlanned(contract.id, sum(part.yen for part in parts), parts, list(decision.notes))
