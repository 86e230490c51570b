"""The month as a list of tasks, each with its state."""

from datetime import date
from typing import Literal

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.month.figures import Arrears, MonthFigures
from gasledger.application.printing.outbox import unsent_through
from gasledger.rules.months import last_day

State = Literal["to_do", "done", "later", "not_needed", "unknown"]


def unprinted(ledger: LedgerApplication, figures: MonthFigures) -> int:
    """Counts the letters up to the month's end that have not been sent."""
    return unsent_through(ledger.db, date.max).total()


def states(
    figures: MonthFigures, arrears: Arrears | None, *, unprinted: int, is_closed: bool, today: date
) -> dict[str, State]:
    """Gives each task's state, in the order of the work. Without `arrears`, what depends on them is unknown."""
    held = len({each.contract for each in arrears.held}) if arrears else 0
    is_billed, has_work = bool(figures.runs), figures.due > held
    found: dict[str, State] = {
        "prices": "to_do" if figures.missing_prices else "done" if figures.fuel_prices else "not_needed",
        "readings": "to_do" if figures.unread else "done" if figures.due or is_billed else "not_needed",
        "holds": "unknown" if not arrears else "to_do" if held else _nothing_left(figures.due or is_billed),
        "bill": "to_do" if has_work else _nothing_left(is_billed),
        "correct": "to_do" if figures.to_correct else "not_needed",
        "print": "to_do" if unprinted else _nothing_left(is_billed),
        "debit": _after_billing(is_billed, bool(figures.debits)) if figures.takes_debits else "not_needed",
        "payments": _after_billing(
            is_billed, bool(figures.payments.number) and all(each.is_answered for each in figures.debits)
        ),
        "suspense": "to_do" if figures.suspense.number else _nothing_left(figures.payments.number),
        "remind": _reminding(figures, arrears),
        "close": "done" if is_closed else "later",
    }
    if not is_closed and is_billed and not has_work and today >= last_day(figures.month):
        found["close"] = "to_do"
    return found


def _nothing_left(has_begun: object) -> State:
    return "done" if has_begun else "later"


def _after_billing(is_billed: bool, is_done: bool) -> State:
    if not is_billed:
        return "later"
    return "done" if is_done else "to_do"


def _reminding(figures: MonthFigures, arrears: Arrears | None) -> State:
    if figures.reminders.number:
        return "done"
    if not arrears:
        return "unknown"
    if not figures.runs:
        return "later"
    return "to_do" if arrears.overdue_yen else "not_needed"
