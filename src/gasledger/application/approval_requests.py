"""Puts a request before a second person. `application.approvals` takes it from there."""

from dataclasses import dataclass
from typing import Any

import msgspec

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.plans import BatchHeader, Plan
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.stream_kinds import APPROVAL
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.storage.read_models import approvals

_MOST_CAUSES = 3
_MOST_NAMED = 3


class AwaitsApproval(LedgerError):
    """The signal that a request is kept for a second person. Nothing of it is recorded yet."""

    def __init__(self, number: int) -> None:
        super().__init__(Message("approval.awaited", number=number))
        self.args = (number,)
        self.approval = number


@dataclass(frozen=True)
class Ask(Request[int]):
    """A request for approval. The result is its number, or that of the same request if it already waits."""

    request: Request[Any]
    plan: Plan[Any]
    override: str | None

    def header(self) -> BatchHeader:
        return BatchHeader("ask", clock.today(), self.request.header().reason)

    def decide(self, work: BatchWork) -> int:
        kept, moved = self.request.to_keep(self.plan.result), self.request.contracts_moved(self.plan.result)
        asked = ev.ApprovalAsked(
            on=clock.today(),
            number=approvals.next_number(work.db),
            kind=kept.header().kind,
            request=type(kept).__name__,
            arguments=msgspec.json.encode(kept).decode(),
            amount_yen=self.plan.outgoing_yen,
            plan=self.plan.digest,
            override=self.override,
            contracts=tuple(sorted(moved)) if len(moved) <= _MOST_NAMED else (),
            causes=() if kept.header().reason else self._causes(),
        )
        for number in approvals.waiting(work.db):
            waiting = work.load(APPROVAL, number)
            if (waiting.asked.request, waiting.asked.arguments) == (asked.request, asked.arguments):
                return number
        work.record(asked)
        return asked.number

    def _causes(self) -> tuple[ev.Cause, ...]:
        """Gives the first causes of what it would record, which stand for the reason that a run does not have."""
        causes = [cause for event in self.plan.first_events for cause in event.causes]
        return tuple(cause for at, cause in enumerate(causes) if cause not in causes[:at])[:_MOST_CAUSES]
