"""What the ledger cannot tell to be right, and so refuses unless someone overrides it with a reason.

A request notes each caution as it decides. The plan lists them, and the batch keeps the reason.
"""

from datetime import date
from typing import Any

from gasledger.application.plans import Plan
from gasledger.domain import events as ev
from gasledger.errors import LedgerError, Problem
from gasledger.messages import Message
from gasledger.wording.narrative import narrate
from gasledger_projections.event_kinds import EVENT_KINDS

_MOST_LISTED = 100


class Cautions:
    """Gathers one request's cautions, in constant memory."""

    def __init__(self, override: str | None, today: date) -> None:
        self.override, self.today = override, today
        self.listed: list[Problem] = []
        self.count = 0
        self.need_a_reason = False
        self.has_question = False

    def add(self, caution: Problem, *, has_own_reason: bool = False) -> None:
        """Notes something that is refused unless it is overridden. A row of a file may give its own reason."""
        stops = self.override is None and not has_own_reason
        self.need_a_reason |= stops
        self.count += 1
        if len(self.listed) < _MOST_LISTED:
            self.listed.append(caution)

    def ask(self, question: Message) -> None:
        """Notes something that only a person can know, and that the request itself asserts, as an undo does.

        It is in the plan, and someone at a terminal is asked. A script has answered by making the request.
        """
        self.has_question = True
        self.add(Problem.of(question), has_own_reason=True)

    def stop(self, *, is_asking: bool) -> bool:
        """Tells whether the request must go back to its maker, who may be someone whom we can ask."""
        return self.need_a_reason or (is_asking and self.has_question)

    def note_run(self, day: date) -> None:
        if day > self.today:
            self.add(Problem.of(Message("caution.run_ahead", day=day, today=self.today)))

    def note_ahead(self, event: ev.Event) -> None:
        """Notes a caution over a new fact that is dated after today, which is usually a mistyped year."""
        if EVENT_KINDS[type(event)].is_new_fact(event):
            ahead = Message("caution.dated_ahead", what=narrate(event), day=event.on, today=self.today)
            self.add(Problem(event.file or "", event.row, "date" if event.row else None, None, ahead))


class NeedsOverride(LedgerError):
    """The refusal of a request because of the cautions in `faults`. Nothing was recorded."""

    def __init__(self, cautions: Cautions, plan: Plan[Any] | None) -> None:
        text = Message("caution.needs_override", count=cautions.count)
        super().__init__(text if cautions.need_a_reason else Message("ledger.nothing_recorded"), cautions.listed)
        self.args = (cautions, plan)
        self.needs_a_reason = cautions.need_a_reason
        """Whether an override is needed. It is not if the cautions are only questions."""
        self.unsaved = plan
        """What it would record. None for a run that was stopped before it began."""
