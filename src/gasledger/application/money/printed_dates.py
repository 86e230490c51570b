"""The debit dates that invoices gave, which a request must keep to."""

from collections.abc import Callable, Iterator
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from gasledger.application.batch_work import BatchWork
from gasledger.application.debit_dates import next_debit_date
from gasledger.application.money import debit_scopes
from gasledger.application.money.debtors import Debtor
from gasledger.domain.codec import split_charge_id
from gasledger.messages import Message
from gasledger.storage.read_models import debit_requests, invoices


def against_printed_dates(work: BatchWork, day: date, route: str | None) -> Iterator[Message]:
    """Notes a debit date that neither the schedule nor `debit_day` gives."""
    schedule, usual = work.reference.schedule, work.reference.office.settings.get("debit_day")
    if debit_scopes.rounds_debited_on(work.reference, day, route):
        return
    if (last := schedule.last_round(route, day)) and last.debit_dates:
        yield Message("route.not_its_debit_date", route=route, dates=last.debit_dates, day=day)
    elif usual and day not in _usual_dates(work, day, int(usual)):
        yield Message("bank.not_the_printed_day", debit_day=usual, day=day)


def _usual_dates(work: BatchWork, near: date, day_of_month: int) -> list[date]:
    days = (near + relativedelta(months=months, day=day_of_month) for months in (-1, 0))
    return [work.reference.holidays.next_bank_day(day) for day in days]


class _ToldLater(NamedTuple):
    first_charge: int
    debit_on: date


def billed_after_a_request(work: BatchWork, day: date) -> dict[str, _ToldLater]:
    """Finds the invoices that were issued while a request for that day was effective, and so give the next date."""
    if not (day_of_month := work.reference.office.settings.get("debit_day")):
        return {}
    later = next_debit_date(work.reference, int(day_of_month), day, lambda _: False)
    found: dict[str, _ToldLater] = {}
    for positions in sorted(debit_requests.spans_requested(work.db, day), key=attrgetter("start")):
        for contract, number in map(split_charge_id, invoices.issued_during(work.db, positions)):
            found.setdefault(contract, _ToldLater(number, later))
    return found


def with_printed_dates(debtor: Debtor, told_later: Callable[[], dict[str, _ToldLater]]) -> Debtor:
    """Fills in the debit date on the debts of a format that did not record it."""
    for debt in (collectible.allocation.debt for collectible in debtor.collectibles):
        told = told_later().get(debtor.contract.id) if debt.debit_on and debt.debit_on == debt.issued_on else None
        if told and debt.number >= told.first_charge:
            debt.debit_on = told.debit_on
    return debtor
