"""A dispute over a bill, within its contract: what can happen to one, and what it refuses."""

from collections.abc import Mapping
from datetime import date

from msgspec import Struct

from gasledger.domain import events as ev
from gasledger.domain.codec import dispute_id
from gasledger.domain.decisions import refusal

GOODWILL = {"waive_lateness", "due"}
"""What a proposal can give without saying that any fact was wrong."""


class Dispute(Struct, gc=False):
    """A dispute over one bill. Each `text` is the digest of what staff wrote."""

    contract: str
    number: int
    bill: int
    status: str = "open"
    proposal: dict[str, str] | None = None
    proposed_by: str | None = None
    events: list[ev.DisputeEvent] = []

    # Commands

    def note(self, text: str, on: date) -> ev.DisputeNoted:
        self.require_status("open", "proposed")
        return ev.DisputeNoted(on=on, contract=self.contract, dispute=self.number, text=text)

    def propose(
        self, facts: Mapping[str, str], text: str, on: date, *, changes_something: bool
    ) -> ev.CorrectionProposed:
        """Proposes a correction. Refuses a proposal that would change nothing."""
        self.require_status("open")
        if not changes_something:
            raise refusal("reading", "dispute.no_difference")
        return ev.CorrectionProposed(on=on, contract=self.contract, dispute=self.number, facts=dict(facts), text=text)

    def approve(self, by: str | None, on: date) -> ev.DisputeClosed:
        """Approves the proposal, but not for its proposer. `by` is None for a preview, which anyone may see."""
        self.require_status("proposed")
        if by is not None and by.casefold() == (self.proposed_by or "").casefold():
            raise refusal("by", "dispute.own_proposal")
        closed = ev.DisputeClosed(on=on, contract=self.contract, dispute=self.number, outcome="corrected")
        if self.proposal and self.proposal.keys() <= GOODWILL:
            closed.outcome = "waived"
        return closed

    def decline(self, text: str, on: date) -> ev.CorrectionDeclined:
        self.require_status("proposed")
        return ev.CorrectionDeclined(on=on, contract=self.contract, dispute=self.number, text=text)

    def uphold(self, text: str, on: date) -> ev.DisputeClosed:
        self.require_status("open")
        return ev.DisputeClosed(on=on, contract=self.contract, dispute=self.number, outcome="upheld", text=text)

    def require_status(self, *statuses: str) -> None:
        if self.status not in statuses:
            raise refusal("id", "dispute.wrong_status", dispute=self.id, status=self.status)

    # State

    @property
    def id(self) -> str:
        return dispute_id(self.contract, self.number)

    @property
    def is_running(self) -> bool:
        return self.status in ("open", "proposed")

    def apply(self, event: ev.DisputeEvent) -> None:
        self.events.append(event)
        if isinstance(event, ev.CorrectionProposed):
            self.status, self.proposal, self.proposed_by = "proposed", event.facts, event.by
        elif isinstance(event, ev.CorrectionDeclined):
            self.status, self.proposal = "open", None
        elif isinstance(event, ev.DisputeClosed):
            self.status = event.outcome
