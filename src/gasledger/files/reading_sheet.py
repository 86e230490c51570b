"""Recognises the list of unread meters when it comes back, filled in, as a file of readings."""

from gasledger.files.headings import fold
from gasledger.files.layout import Layout
from gasledger.wording.catalogue import wording_for

_TELLING = ("reading_due_date", "last_date", "last_reading")
_FOR_THE_READER = (*_TELLING, "contract", "customer", "address", "route", "walk_order", "vacant")


def recognise(layout: Layout | None) -> bool:
    """Tells whether a file is that sheet. If so, the columns that only guide the reader are not named as left out."""
    if not layout or not layout.columns_left_out:
        return False
    present = set(map(fold, layout.columns_left_out))
    if not all(present & _headings(column) for column in _TELLING):
        return False
    ours = set().union(*map(_headings, _FOR_THE_READER))
    layout.columns_left_out = [each for each in layout.columns_left_out if fold(each) not in ours]
    return True


def _headings(column: str) -> set[str]:
    """Gives a column's headings: its name in an export, and its words in the desk's workbook."""
    words = (wording_for(language).word("column", column) for language in ("en", "ja"))
    return set(map(fold, (column.removeprefix("reading_"), *words)))
