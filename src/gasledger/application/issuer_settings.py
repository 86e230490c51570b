"""The settings that a letter is printed with, and what it would lack."""

from collections.abc import Mapping
from datetime import date
from functools import cache

from dateutil.relativedelta import relativedelta

from gasledger.application.debit_dates import debit_date_for, scopes_reaching
from gasledger.application.issuer import gaps_in
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.office import has_slips
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message
from gasledger.storage.database import Database
from gasledger.storage.read_models import debit_requests
from gasledger_projections.audit.replay import pricers_over_time

REQUIRED = ("issuer_name", "registration_number")
_REMINDER_DAYS = 10


def reminder_deadline(reference: ReferenceData, settings: Mapping[str, str], sent_on: date) -> date:
    days = int(settings.get("reminder_days") or _REMINDER_DAYS)
    return reference.holidays.next_bank_day(sent_on + relativedelta(days=days))


class IssuerSettings:
    """The settings at each log position. Answers are cached by `pricers.since`, which most letters share."""

    def __init__(self, db: Database, reference: ReferenceData) -> None:
        self.pricers = pricers_over_time(reference)
        self._requested_during = cache(lambda day, scope: debit_requests.spans_requested(db, day, scope))
        self._settings, self._warnings = cache(self._find_settings), cache(self._find_warnings)
        self._soonest_deadline = cache(self._find_soonest_deadline)

    def settings_at(self, position: int) -> Mapping[str, str]:
        """Gives the settings at a position. A letter from before the issuer was named takes the next that name it."""
        return self._settings(self.pricers.since(position))

    def warnings_at(self, position: int) -> list[Message]:
        """Lists what a letter lacks, and whether it is too late to mend that on it."""
        return list(self._warnings(self.pricers.since(position)))

    def soonest_deadline(self, position: int, sent_on: date) -> date:
        """Gives the deadline that a reminder sets for paying. No slip expires sooner."""
        return self._soonest_deadline(self.pricers.since(position), sent_on)

    def debit_date(self, position: int, contract: Contract, issued_on: date) -> date | None:
        """Finds the first debit date after the invoice whose request had not yet gone to the bank."""
        debit_day, route = self.settings_at(position).get("debit_day"), contract.route_on(issued_on)

        def was_requested(day: date) -> bool:
            scopes = scopes_reaching(contract.id, route)
            return any(position in each for scope in scopes for each in self._requested_during(day, scope))

        return debit_date_for(self.pricers.before(position).reference, debit_day, route, issued_on, was_requested)

    def _find_settings(self, position: int) -> Mapping[str, str]:
        while not all(map((settings := self.pricers.before(position).reference.office.settings).get, REQUIRED)):
            position = self._next_change_after(position)
        return settings

    def _next_change_after(self, position: int) -> int:
        reference = self.pricers.reference
        changes = (each.position for each in reference.history if each.stream == reference.office.id)
        later = [each for each in changes if each >= position]
        if not later:
            reference.office.require_settings(*REQUIRED)
        return later[0] + 1

    def _find_warnings(self, position: int) -> list[Message]:
        then, now = self.settings_at(position), self.pricers.reference.office.settings
        gaps = list(gaps_in(then))
        has_changed = gaps != list(gaps_in(now)) or has_slips(then) != has_slips(now)
        return [*gaps, Message("paper.settings_stay")] if has_changed else gaps

    def _find_soonest_deadline(self, position: int, sent_on: date) -> date:
        return reminder_deadline(self.pricers.before(position).reference, self.settings_at(position), sent_on)
