"""A report's headings and cells, as a person reads them. Exports keep the names and codes that programs rely on."""

import re
from datetime import date, datetime
from decimal import Decimal

from gasledger.messages import Message
from gasledger.wording.catalogue import Wording, is_defined

# The groups of `messages.word` that name a column's codes.
_GROUPS = {
    "kind": ("kind", "batch", "entry", "letter", "reading"),
    "method": ("method", "kind"),
    "movement": ("movement", "kind"),
    "state": ("letter_state",),
    "batch_kind": ("batch",),
    "status": ("batch_status", "dispute"),
    "approval_status": ("approval",),
    "action": ("access",),
    "past": ("column",),
    "paused": ("paused",),
    "period_end": ("column",),
    "setting": ("setting",),
    "task": ("task",),
    "stage": ("stage",),
    "crew_action": ("task",),
    "tax": ("taxed",),
}
_DAYS = ("date", "period_start", "period_end", "deadline", "issued_on", "listed_on")
_MONTHS = ("month", "year_ending", "concerns", "meter_expires")
_NOT_QUANTITIES = ("batch", "undone_by", "approval", "group")


def is_day(column: str) -> bool:
    return column.endswith(_DAYS)


def in_words(column: str, value: object, words: Wording) -> object:
    """Puts a cell's code or message into words. Numbers and days stay, for a table or a workbook to lay out."""
    if isinstance(value, Message):
        return words.of(value)
    if isinstance(value, bool):
        return words.word("choice", "yes" if value else "no")
    if isinstance(value, datetime):
        return words.moment(value)
    if value is not None and column in _NOT_QUANTITIES:
        return str(value)
    if not value or not isinstance(value, str):
        return value
    for group in _GROUPS.get(column, ()):
        if is_defined(f"word.{group}.{value}"):
            return words.word(group, value)
    if column in ("tariff", "general_tariff"):
        return words.format_field(words.name_of(column, value), "")
    if is_day(column):
        return date.fromisoformat(value)
    if column == "over_5_years_debts":
        return " ".join(words.word("kind", name) for name in value.split())
    if column == "entry":
        return re.sub("^[a-z_]+:", "", value)  # Its kind has a column of its own.
    if column in _MONTHS:
        return words.month(value)
    return words.bundled(value) if column == "supplier" else value


def as_text(column: str, value: object, words: Wording) -> str:
    value = in_words(column, value, words)
    if isinstance(value, date):
        return words.day(value)
    if isinstance(value, int) and column.endswith("_yen"):
        return words.yen(value)
    if isinstance(value, int | Decimal):
        return f"{value:,}"
    return "" if value is None else str(value)
