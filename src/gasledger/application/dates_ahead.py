"""Readings, money and runs that are dated after today, which is usually a mistyped year."""

from datetime import date

from gasledger.application.plans import Heading
from gasledger.domain import events as ev
from gasledger.errors import LedgerError, Problem
from gasledger.messages import Message
from gasledger.wording.narrative import narrate

_ROWS_NAMED = 20


class Unconfirmed(LedgerError):
    """Nothing was recorded, because someone can be asked first. `text` is the warning."""


class DatesAhead:
    def __init__(self, heading: Heading, today: date, *, is_run: bool) -> None:
        self.today, self._heading = today, heading
        self._is_run_ahead = is_run and heading.on > today
        self._count = 0
        self._furthest: ev.Event | None = None
        self._rows: list[Problem] = []

    def note(self, event: ev.Event) -> None:
        """Give it each event that is dated after today."""
        if not _is_new_fact(event):
            return
        self._count += 1
        if not self._furthest or event.on > self._furthest.on:
            self._furthest = event
        if event.row and len(self._rows) < _ROWS_NAMED:
            ahead = Message("books.row_ahead", today=self.today)
            self._rows.append(Problem(event.file or "", event.row, "date", str(event.on), ahead))

    @property
    def warning(self) -> Message | None:
        if self._is_run_ahead:
            return Message("books.run_ahead", day=self._heading.on, today=self.today)
        if not (event := self._furthest):
            return None
        what = Message("books.in_row", what=narrate(event), row=event.row) if event.row else narrate(event)
        if self._count > 1:
            return Message("books.several_ahead", what=what, day=event.on, today=self.today, count=self._count)
        return Message("books.one_ahead", what=what, day=event.on, today=self.today)

    def require_consent(self, *, has_closed: bool, ask_first: bool) -> None:
        if not (warning := self.warning) or self._heading.override is not None:
            return
        if has_closed:
            raise LedgerError(Message("books.ahead_needs_override", warning=warning), self._rows)
        if ask_first:
            raise Unconfirmed(warning)


def _is_new_fact(event: ev.Event) -> bool:
    """What takes back a wrong date has that date too, and what follows from a fact was accepted with it."""
    match event:
        case ev.Reading(kind="void") | ev.PaymentReversed(superseded=True):
            return False
        case ev.PaymentReceived(from_suspense=True) | ev.WriteOffRestated() | ev.BalanceCarried(withdrawn=True):
            return False
    return isinstance(event, ev.Reading | ev.MoneyEvent | ev.ItemRecorded)
