"""The settings that a letter is printed with, and what it would lack."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache

from dateutil.relativedelta import relativedelta

from gasledger.domain.office import has_slips
from gasledger.domain.reference import Reference
from gasledger.messages import Message
from gasledger.storage.database import Database
from gasledger.storage.read_models import debit_requests
from gasledger_projections.audit.replay import pricers_over_time

REQUIRED = ("issuer_name", "registration_number")
_REMINDER_DAYS = 10


class Stationery:
    """Letters with no reference data between them have the same, so each answer is remembered by `pricers.since`."""

    def __init__(self, db: Database, reference: Reference) -> None:
        self.pricers = pricers_over_time(reference)
        self._requested_during = cache(lambda day: debit_requests.stretches(db, day))
        self._settings, self._warnings = cache(self._find_settings), cache(self._find_warnings)
        self._soonest_deadline, self._debit_date = cache(self._find_soonest_deadline), cache(self._find_debit_date)

    def settings_at(self, position: int) -> Mapping[str, str]:
        """A letter from before the issuer was named takes the next settings that did name it."""
        return self._settings(self.pricers.since(position))

    def warnings_at(self, position: int) -> list[Message]:
        """What a letter lacks, and whether it is too late to mend that on it."""
        return list(self._warnings(self.pricers.since(position)))

    def soonest_deadline(self, position: int, sent_on: date) -> date:
        """What a reminder gives for paying. No slip expires sooner."""
        return self._soonest_deadline(self.pricers.since(position), sent_on)

    def debit_date(self, position: int, issued_on: date) -> date | None:
        """The first after the invoice whose request had not yet gone to the bank."""
        if not self.settings_at(position).get("debit_day"):
            return None
        months = -1  # Last month's may have moved into this one.
        while True:
            day = self._debit_date(self.pricers.since(position), issued_on, months)
            if day > issued_on and not any(position in each for each in self._requested_during(day)):
                return day
            months += 1

    def _find_settings(self, position: int) -> Mapping[str, str]:
        while not all(map((settings := self.pricers.before(position).reference.office.settings).get, REQUIRED)):
            position = self._next_change_after(position)
        return settings

    def _next_change_after(self, position: int) -> int:
        reference = self.pricers.reference
        later = [
            each.position
            for each in reference.history
            if each.stream == reference.office.id and each.position >= position
        ]
        if not later:
            reference.office.require_settings(*REQUIRED)
        return later[0] + 1

    def _find_warnings(self, position: int) -> list[Message]:
        then, now = self.settings_at(position), self.pricers.reference.office.settings
        gaps = list(gaps_in(then))
        has_changed = gaps != list(gaps_in(now)) or has_slips(then) != has_slips(now)
        return [*gaps, Message("paper.settings_stay")] if has_changed else gaps

    def _find_soonest_deadline(self, position: int, sent_on: date) -> date:
        days = int(self.settings_at(position).get("reminder_days") or _REMINDER_DAYS)
        return self._bank_day(position, sent_on + relativedelta(days=days))

    def _find_debit_date(self, position: int, issued_on: date, months: int) -> date:
        day_of_month = int(self.settings_at(position)["debit_day"])
        return self._bank_day(position, issued_on + relativedelta(months=months, day=day_of_month))

    def _bank_day(self, position: int, day: date) -> date:
        return self.pricers.before(position).reference.holidays.next_bank_day(day)


def gaps_in(settings: Mapping[str, str]) -> Iterator[Message]:
    if (number := settings.get("registration_number")) and not _has_right_check_digit(number):
        yield Message("paper.bad_registration", number=number)
    if not settings.get("issuer_name"):
        return
    if not settings.get("issuer_phone"):
        yield Message("paper.no_phone")
    if not has_slips(settings) and (settings.get("slip_issuer_code") or settings.get("slip_biller_code")):
        yield Message("paper.half_a_slip")
    if not has_slips(settings) and not settings.get("transfer_account"):
        yield Message("paper.no_way_to_pay")
    if settings.get("debit_client_code") and not settings.get("debit_day"):
        yield Message("paper.no_debit_day")


def _has_right_check_digit(number: str) -> bool:
    """The National Tax Agency's: the first digit is 9 less the rest, weighted 1, 2, 1… from the right, modulo 9."""
    weighted = sum(int(digit) * (1 + place % 2) for place, digit in enumerate(reversed(number[2:])))
    return int(number[1]) == 9 - weighted % 9
