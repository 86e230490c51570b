"""Forms that edit what is on record, and change only what their user changed."""

import json
from typing import Any, Self

import msgspec

from gasledger.application.ledger_application import LedgerApplication
from gasledger.web.forms.base import Form
from gasledger.web.guard import Visit

OPENED_WITH = "opened_with"
"""The hidden box that keeps, as JSON, what was on record when a form that edits it was last shown."""


class Editing(Form):
    """A form that opens filled in with what is on record. Only the boxes that its user changed take effect.

    `catch_up` fills each of the others with what is on record by then, so a form that was left open puts nothing
    back. A box that was emptied is a change.
    """

    @classmethod
    def stored(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, str]:
        """Returns the text of what is on record now, for each box that edits it. That of a blank one is empty."""
        raise NotImplementedError

    @classmethod
    def opening_values(cls, ledger: LedgerApplication, given: dict[str, str]) -> dict[str, str]:
        stored = cls.stored(ledger, given)
        return super().opening_values(ledger, given) | stored | {OPENED_WITH: json.dumps(stored, ensure_ascii=False)}

    @classmethod
    def opened_with(cls, typed: dict[str, str]) -> dict[str, str]:
        """Returns what was on record when its page was made. A page that does not say counts as opened blank."""
        try:
            return msgspec.json.decode(typed.get(OPENED_WITH, ""), type=dict[str, str])
        except (msgspec.DecodeError, UnicodeError):
            return {}

    @classmethod
    def edited(cls, answers: dict[str, Any], changed: dict[str, Any]) -> Self:
        """Makes the form from all of its answers, and from those that its user changed. An emptied one is ''."""
        return cls.of(answers)

    @classmethod
    def catch_up(cls, visit: Visit) -> list[str]:
        """Puts what is on record now into each box that its user left alone, and names the boxes that they changed."""
        stored, opened = cls.stored(visit.ledger, visit.values), cls.opened_with(visit.values)
        boxes, changed = cls.fields_in(visit.ledger, visit.values), []
        for name in filter(boxes.__contains__, stored):
            if boxes[name].means_the_same(visit.text(name), opened.get(name, "")):
                visit.values[name] = stored[name] and boxes[name].as_shown(stored[name], visit.words)
            else:
                changed.append(name)
        visit.values[OPENED_WITH] = json.dumps(stored, ensure_ascii=False)
        return changed
