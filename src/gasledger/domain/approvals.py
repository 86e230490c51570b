"""The Approval aggregate: a request that waits for a second person."""

from dataclasses import dataclass
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import refusal


@dataclass
class Approval(Aggregate):
    id: str
    version: int = 0
    _asked: ev.ApprovalAsked | None = None
    decided: ev.ApprovalDecided | None = None

    # Commands

    def require_second_person(self, by: str) -> None:
        self.require_waiting()
        if by.casefold() == self.asked.by.casefold():
            raise refusal("by", "approval.own_request")

    def approve(self, by: str, on: date, batch: int | None) -> ev.ApprovalDecided:
        self.require_second_person(by)
        return ev.ApprovalDecided(on=on, number=self.asked.number, outcome="approved", recorded_as=batch)

    def decline(self, on: date) -> ev.ApprovalDecided:
        """Declines the request. Whoever asked may also withdraw it."""
        self.require_waiting()
        return ev.ApprovalDecided(on=on, number=self.asked.number, outcome="declined")

    def require_waiting(self) -> None:
        if self.decided:
            raise refusal("id", "approval.decided", number=self.id, status=self.status, by=self.decided.by)

    # State

    @property
    def asked(self) -> ev.ApprovalAsked:
        if self._asked is None:
            raise LookupError(self.id)
        return self._asked

    @property
    def status(self) -> str:
        return self.decided.outcome if self.decided else "waiting"

    @folds(ev.ApprovalAsked)
    def _was_asked(self, event: ev.ApprovalAsked) -> None:
        self._asked = event

    @folds(ev.ApprovalDecided)
    def _was_decided(self, event: ev.ApprovalDecided) -> None:
        self.decided = event
