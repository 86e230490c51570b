"""The Office aggregate: the supplier's own settings, and how far its work on the whole ledger has come."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import ClassVar, NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, refusal
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.rules import RULES_VERSION
from gasledger.rules.months import DAY, add_months, last_day, month_of, months_between

MOST_YEN_ON_A_SLIP = 300_000
STAMP_FROM_YEN = 50_000
"""The amount before any stated tax from which a receipt needs a revenue stamp (収入印紙)."""


def has_slips(settings: Mapping[str, str]) -> bool:
    return bool(settings.get("slip_issuer_code") and settings.get("slip_biller_code"))


class StopRules(NamedTuple):
    """When supply may be stopped for arrears."""

    first_notice: timedelta
    last_notice: timedelta
    """How long before a stop each notice must have been sent."""
    after_obligation: timedelta
    least_yen: int

    @property
    def between_notices(self) -> timedelta:
        return max(self.first_notice - self.last_notice, DAY)


@dataclass
class Office(Aggregate):
    id: ClassVar[str] = "reference:ledger"
    version: int = 0
    settings: dict[str, str] = field(default_factory=dict)
    corrected_through: int = 0
    """The log position up to which `correct` has dealt with all reference data."""
    corrected_by_rules: int = 1
    closed: dict[str, ev.MonthFigures] = field(default_factory=dict)
    """The figures of each closed month, in order and with none missing."""

    @property
    def closed_through(self) -> str | None:
        return next(reversed(self.closed), None)

    @property
    def gives_bill_at_reading(self) -> bool:
        """Tells whether readers hand the bill over, so that its deadlines run from the reading however late the run."""
        return self.settings.get("bill_given_at_reading") == "yes"

    @property
    def second_person_yen(self) -> int | None:
        """Gives the most that one person may give up at once, if there is a limit."""
        limit = self.settings.get("second_person_yen")
        return int(limit) if limit else None

    @property
    def stop_rules(self) -> StopRules:
        return StopRules(
            timedelta(int(self.settings.get("stop_first_notice_days") or 15)),
            timedelta(int(self.settings.get("stop_last_notice_days") or 5)),
            timedelta(int(self.settings.get("stop_after_days") or 50)),
            int(self.settings.get("stop_least_yen") or 1000),
        )

    # Commands

    def change_settings(self, values: Mapping[str, str], on: date) -> Decision:
        changed = {key: value for key, value in values.items() if self.settings.get(key) != value}
        return Decision([ev.SettingsRecorded(on=on, values=changed)]) if changed else ALREADY_RECORDED

    def note_corrected(self, through_position: int, on: date) -> Decision:
        if through_position <= self.corrected_through and self.corrected_by_rules == RULES_VERSION:
            return ALREADY_RECORDED
        return Decision([ev.RevisionsCorrected(on=on, through_position=through_position, rules=RULES_VERSION)])

    def months_to_close(self, through: str, first_booked: str | None, today: date) -> list[str]:
        """Lists that month and the open ones before it. Refuses one that is closed, or has not reached its last day."""
        last = self.closed_through
        if last and through <= last:
            raise refusal("month", "books.already_closed", month=through, last=last, next=add_months(last, 1))
        if today < last_day(through):
            raise refusal("month", "books.month_running", month=through, day=last_day(through))
        first = add_months(last, 1) if last else min(first_booked or through, through)
        return [add_months(first, count) for count in range(months_between(first, through) + 1)]

    def close_month(self, month: str, figures: ev.MonthFigures) -> ev.MonthClosed:
        return ev.MonthClosed(on=last_day(month), figures=figures)

    # State

    @folds(ev.SettingsRecorded)
    def _settings_recorded(self, event: ev.SettingsRecorded) -> None:
        self.settings.update(event.values)

    @folds(ev.RevisionsCorrected)
    def _revisions_corrected(self, event: ev.RevisionsCorrected) -> None:
        self.corrected_through, self.corrected_by_rules = event.through_position, event.rules

    @folds(ev.OutboxAdopted)
    def _outbox_adopted(self, event: ev.OutboxAdopted) -> None:
        """Changes nothing here. It holds even once it is undone, so `ReferenceData.posts_from_outbox` looks for it."""

    @folds(ev.MonthClosed)
    def _month_closed(self, event: ev.MonthClosed) -> None:
        self.closed[month_of(event.on)] = event.figures

    def require_settings(self, *keys: str) -> None:
        if missing := [key for key in keys if not self.settings.get(key)]:
            pairs = " ".join(f"{key}=…" for key in missing)
            raise LedgerError(Message("ledger.settings_missing", pairs=pairs, keys=missing))
