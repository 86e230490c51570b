"""Sales and volume by tariff, route or use class. Consume it inside one `db.reading()`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Contract
from gasledger.errors import LedgerError
from gasledger.files.output import Report
from gasledger.memory import pages_of
from gasledger.messages import Message
from gasledger.rules.months import add_months, months_between
from gasledger.rules.rounding import plain
from gasledger.storage import streams
from gasledger.storage.read_models import books
from gasledger_projections.books.closing import END_OF_LOG, BookedMonth, Closings, Sums

By = Literal["tariff", "route", "use_class"]
_GROUP_ON = {"route": Contract.route_on, "use_class": Contract.use_class_on}
_CHARGES_A_PAGE = 500


class Sales(NamedTuple):
    """One group's figures. Sales exclude tax, interest, compensations and one-off items."""

    usage_m3: Decimal
    bills: int
    sales_yen: int
    tax_yen: int
    subsidy_yen: int
    interest_yen: int
    compensation_yen: int
    total_yen: int
    other_yen: int


@dataclass
class _Tally:
    usage_m3: Decimal = Decimal(0)
    bills: int = 0
    tax_yen: int = 0
    subsidy_yen: int = 0
    before_tax_yen: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    """By kind of charge. A reversal counts under the kind that it cancels."""

    def add(self, sums: Sums) -> None:
        self.usage_m3 += Decimal(sums.usage_m3 or 0) * sums.charges
        self.bills += sums.charges * ((sums.kind == "gas") - (sums.reverses == "gas"))
        self.tax_yen += sums.tax_yen
        self.subsidy_yen += sums.subsidy_yen
        self.before_tax_yen[sums.reverses or sums.kind] += sums.amount_yen - sums.tax_yen

    def sales(self) -> Sales:
        yen = self.before_tax_yen
        before_tax_yen = sum(yen.values())
        return Sales(
            usage_m3=Decimal(plain(self.usage_m3)),
            bills=self.bills,
            sales_yen=before_tax_yen - yen["interest"] - yen["compensation"] - yen["other"],
            tax_yen=self.tax_yen,
            subsidy_yen=self.subsidy_yen,
            interest_yen=yen["interest"],
            compensation_yen=yen["compensation"],
            total_yen=before_tax_yen + self.tax_yen,
            other_yen=yen["other"],
        )


def summary(
    repository: LedgerRepository, month: str, through: str | None = None, by: By = "tariff", *, add_up: bool = False
) -> Report:
    """Sums up what the journal books, for each group. A range has a row for each month too, unless it is added up."""
    if through and through < month:
        raise LedgerError(Message("books.range_backwards", month=month, through=through))
    months = [add_months(month, later) for later in range(months_between(month, through or month) + 1)]
    grouping = _Grouping(repository, by, month)
    if add_up or not through:
        return Report((by, *Sales._fields), grouping.rows(months))
    return Report(("month", by, *Sales._fields), [(each, *row) for each in months for row in grouping.rows([each])])


def with_blank_named(report: Report, by: By) -> Report:
    """Names the row of the contracts that have no group, for a person."""
    at = report.columns.index(by)
    rows = [(*row[:at], row[at] or Message("books.no_group"), *row[at + 1 :]) for row in report.rows]
    return report._replace(rows=rows)


class _Grouping:
    """Puts each charge in the group that its contract had on the last day of its period.

    A closed month takes the contract as it was known at the closing, so that no later change can move its figures.
    """

    def __init__(self, repository: LedgerRepository, by: By, first_month: str) -> None:
        self._repository, self._by = repository, by
        self._closings = Closings(repository.reference().history)
        closed_at = self._closings.month(first_month).closed_at
        self._refiled = set() if by == "tariff" else streams.contracts_refiled_after(repository.db, closed_at)

    def rows(self, months: Iterable[str]) -> list[tuple[object, ...]]:
        """Gives each group with its figures over those months. The contracts that have no group come last."""
        tallies: dict[str | None, _Tally] = defaultdict(_Tally)
        for month in months:
            for group, sums in self._grouped(self._closings.month(month)):
                tallies[group].add(sums)
        return [(group, *tallies[group].sales()) for group in sorted(tallies, key=lambda name: (not name, name))]

    def _grouped(self, month: BookedMonth) -> Iterator[tuple[str | None, Sums]]:
        db = self._repository.db
        if self._by == "tariff":
            yield from ((sums.tariff, sums) for sums in books.charge_sums(db, month))
            return
        group_on = _GROUP_ON[self._by]
        for page in pages_of(books.charges(db, month), _CHARGES_A_PAGE):
            contracts = self._known_at({row.contract for row in page}, month.closed_at)
            for row in page:
                yield group_on(contracts[row.contract], date.fromisoformat(row.period_end)), Sums.of(row)

    def _known_at(self, names: set[str], position: int) -> dict[str, Contract]:
        """Loads contracts with the routes and classes that were known at that log position. Most have them still."""
        contracts = self._repository.snapshots(names)
        refiled = () if position == END_OF_LOG else names & self._refiled
        then = self._repository.for_each_since(refiled, position, lambda window: window.through(position).folded())
        return contracts | {contract.id: contract for contract in then}
