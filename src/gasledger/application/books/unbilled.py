"""Revenue that is not yet billed at a month's end. It is an estimate, and books nothing."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rate_plans import with_circumstances
from gasledger.domain.money.receivables import Bill
from gasledger.domain.stoppages import supplied_days
from gasledger.files.output import Report
from gasledger.messages import Message
from gasledger.rules.months import DAY, last_day
from gasledger.rules.period import Span
from gasledger.storage.read_models import accounts
from gasledger_projections.books.closing import END_OF_LOG, Closings

_CONTRACTS_A_PAGE = 500


class LastBill(NamedTuple):
    period_end: date
    before_tax_yen: int
    days: int


class Unbilled(NamedTuple):
    contract: str
    days: int
    last_bill: LastBill | None

    @property
    def estimate_yen(self) -> int | None:
        """Gives the last bill's yen a day for the days since, floored, or None if there is nothing to go by."""
        if not self.days:
            return 0
        bill = self.last_bill
        return bill.before_tax_yen * self.days // bill.days if bill and bill.days else None

    @property
    def basis(self) -> Message:
        if not (bill := self.last_bill):
            return Message("books.no_bill_yet")
        if not bill.days:
            return Message("books.bill_without_supply", end=bill.period_end)
        return Message("books.last_bill", end=bill.period_end, yen=bill.before_tax_yen, days=bill.days)


@dataclass
class UnbilledRevenue:
    """Each contract's estimate for a month. Go through it once, inside one `db.reading()`, before its `warnings`.

    A closed month is taken as it was known at its closing, since a bill that came later is not in its books.
    """

    repository: LedgerRepository
    month: str
    without_estimate: int = 0

    def __iter__(self) -> Iterator[Unbilled]:
        closed_at = Closings(self.repository.reference().history).month(self.month).closed_at
        for page in accounts.pages(self.repository.db, _CONTRACTS_A_PAGE):
            for each in filter(None, self._estimates(page, closed_at)):
                self.without_estimate += each.estimate_yen is None
                yield each

    def report(self, *, with_basis: bool = False) -> Report:
        columns = ("contract", "days", "estimate_yen", *(["basis"] if with_basis else []))
        return Report(columns, map(attrgetter(*columns), self))

    @property
    def warnings(self) -> list[Message]:
        return [Message("books.without_estimate", count=self.without_estimate)] if self.without_estimate else []

    def _estimates(self, snapshots: Mapping[str, Contract], closed_at: int) -> Iterable[Unbilled | None]:
        day = last_day(self.month)

        def has_no_later_bill(contract: Contract) -> bool:
            return not contract.is_billed_on(day + DAY)

        if closed_at == END_OF_LOG:
            return self.repository.for_each(snapshots, lambda contract: unbilled_on(contract, day), has_no_later_bill)
        return self.repository.for_each_window(
            {name: contract.charge_count for name, contract in snapshots.items()},
            lambda start: start.position < closed_at and has_no_later_bill(start.contract),
            lambda window: unbilled_on(window.through(closed_at).folded(), day),
        )


def unbilled_on(contract: Contract, day: date) -> Unbilled | None:
    """Finds what a contract has had by that day and no bill covers. None unless it is supplied or has such days."""
    termination = contract.latest_change("terminated")
    ended_on = contract.end_date or (termination.on if termination else date.max)
    through = min(day, ended_on)
    if not contract.is_opened or through < contract.start_date:
        return None
    bill = _last_bill(contract, day)
    first = bill.period_end + DAY if bill else contract.start_date
    if ended_on < first and ended_on <= day:
        return None
    days = _days_supplied(contract, first, through)
    return Unbilled(contract.id, days, bill) if days or not contract.stopped_since(through) else None


def _last_bill(contract: Contract, day: date) -> LastBill | None:
    """Finds the last gas bill that ends by that day, as corrected. It has the days of any that it took over."""
    bills = contract.receivables.bills_back_from(day)
    for bill in bills:
        if _is_cancelled(contract, bill):
            continue
        first = bill.period_start
        while first > contract.start_date and not contract.ends_a_period(first - DAY):
            earlier = next(bills, None)
            if not (earlier and _is_cancelled(contract, earlier)):
                break
            first = min(first, earlier.period_start)
        days = _days_supplied(contract, first, bill.period_end)
        return LastBill(bill.period_end, bill.gas.yen - bill.gas.tax_yen, days)
    return None


def _is_cancelled(contract: Contract, bill: Bill) -> bool:
    """Tells whether `correct` took it back because its reading went. A bill may also just come to nothing."""
    return not bill.gas.yen and not contract.ends_a_period(bill.period_end)


def _days_supplied(contract: Contract, first: date, last: date) -> int:
    spans = (with_circumstances(contract, Span(*days)) for days in supplied_days(contract.stoppages, first, last))
    return sum(span.days - span.days_suspended_by_supplier - span.days_suspended_by_customer for span in spans)
