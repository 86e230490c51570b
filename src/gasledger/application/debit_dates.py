"""The debit date that an invoice gives."""

from collections.abc import Callable
from datetime import date
from functools import cache

from dateutil.relativedelta import relativedelta

from gasledger.application.repository import LedgerRepository
from gasledger.domain.reference_data import ReferenceData
from gasledger.storage.read_models import debit_requests
from gasledger_projections.billing.invoicing import DebitDateAfter


def next_debit_date(
    reference: ReferenceData, day_of_month: int, after: date, is_requested: Callable[[date], object]
) -> date:
    """Finds the first debit date after that day whose request has not yet been made."""
    months = -1  # Last month's may have moved into this one.
    while True:
        day = reference.holidays.next_bank_day(after + relativedelta(months=months, day=day_of_month))
        if day > after and not is_requested(day):
            return day
        months += 1


def debit_dates(repository: LedgerRepository) -> DebitDateAfter:
    """Gives the dates for invoices that are issued now. Use it inside one transaction."""
    reference = repository.reference()

    @cache
    def after(issued_on: date) -> date | None:
        if not (day_of_month := reference.office.settings.get("debit_day")):
            return None
        return next_debit_date(
            reference, int(day_of_month), issued_on, lambda day: debit_requests.dates_among(repository.db, [day])
        )

    return lambda contract, issued_on: after(issued_on)
