"""Prices another system's bills beside its own amounts. Nothing is recorded."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.migration.causes import Difference, Group, Traits, grouped
from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Contract
from gasledger.errors import LedgerError
from gasledger.files.layout import AS_IT_IS, Layout, ReadOptions
from gasledger.files.output import Report
from gasledger.files.rows.migration import OldBillRow
from gasledger.files.source import Source
from gasledger.files.table import Table
from gasledger.memory import pages_of
from gasledger.messages import Message, Text
from gasledger.rules.months import DAY, month_of
from gasledger.rules.trace import Trace
from gasledger_projections.billing.gas_bills import price_period
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer

_PAGE = 2000


class NotPriced(NamedTuple):
    row: int | None
    contract: str
    period_end: date
    reason: Text


@dataclass
class Comparison:
    rows: int = 0
    agreed: int = 0
    groups: list[Group] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    not_priced: list[NotPriced] = field(default_factory=list)
    read: Layout | None = None

    def report(self) -> Report:
        columns = ("group", "contract", "period_end", "tariff", "table", "usage_m3")
        return Report((*columns, "ours_yen", "theirs_yen", "difference_yen"), map(_cells_of, self.differences))


def _cells_of(each: Difference) -> tuple[object, ...]:
    priced = each.traits.tariff, each.traits.table, each.usage_m3
    return each.group, each.contract, each.period_end, *priced, each.ours_yen, each.theirs_yen, each.difference_yen


def compare(
    ledger: LedgerApplication, source: Source, most_explained: int | None = None, options: ReadOptions = AS_IT_IS
) -> Comparison:
    """Prices each bill by today's facts, billed yet or not. With a limit on workings, each group gets its share."""
    table = Table.read(OldBillRow, source, options)
    repository, result = ledger.repository, Comparison(read=table.layout)
    agreeing = Counter[Traits]()
    with ledger.db.reading(), ledger.observer.progress("pricing", None) as advance:
        for page in pages_of(table, _PAGE):
            for outcome in _outcomes(repository, page):
                if isinstance(outcome, Traits):
                    agreeing[outcome] += 1
                elif isinstance(outcome, Difference):
                    result.differences.append(outcome)
                else:
                    result.not_priced.append(outcome)
            result.rows += len(page)
            advance(len(page))
        table.problems.refuse()
        if not result.rows:
            raise LedgerError(Message("moving.nothing_to_compare", file=source.name))
        result.agreed, result.groups = agreeing.total(), grouped(result.differences, agreeing)
        result.differences.sort(key=lambda each: (each.group, each.row or 0))
        _explain(repository, list(islice(_a_turn_each(result.differences), most_explained)))
    return result


def _outcomes(repository: LedgerRepository, rows: Sequence[OldBillRow]) -> Iterator[Traits | Difference | NotPriced]:
    by_contract: dict[str, list[OldBillRow]] = {}
    for row in rows:
        by_contract.setdefault(row.contract, []).append(row)
    pricer = repository.pricer()
    contracts = {name: each for name, each in repository.snapshots(by_contract).items() if each.is_opened}
    outcomes = repository.for_each(contracts, lambda each: [_outcome(each, pricer, r) for r in by_contract[each.id]])
    yield from chain.from_iterable(outcomes)
    for row in rows:
        if row.contract not in contracts:
            unknown = Message("input.no_such_contract", contract=row.contract)
            yield NotPriced(row.row, row.contract, row.period_end, unknown)


def _outcome(contract: Contract, pricer: Pricer, row: OldBillRow) -> Traits | Difference | NotPriced:
    """Compares one bill with ours. Where the amounts agree, it gives only the traits."""
    try:
        period = _period(contract, pricer, row.period_end)
        priced = price_period(contract, pricer, period)
    except LedgerError as error:
        return NotPriced(row.row, row.contract, row.period_end, error.text)
    rating = priced.rating
    traits = Traits(rating.version.id, month_of(row.period_end), rating.table.name, rating.days is not None)
    if priced.amount_yen == row.amount and row.usage in (None, period.usage_m3):
        return traits
    return Difference(
        row=row.row,
        contract=row.contract,
        period_end=row.period_end,
        traits=traits,
        usage_m3=period.usage_m3,
        their_usage_m3=row.usage,
        ours_yen=priced.amount_yen,
        theirs_yen=row.amount,
        difference_yen=priced.amount_yen - row.amount,
    )


def _period(contract: Contract, pricer: Pricer, end: date) -> Period:
    """Finds the period that ends then, or an earlier one that holds it up."""
    contract.require_not_annulled()
    if end < contract.start_date:
        raise LedgerError(Message("moving.before_start", contract=contract.id, start=contract.start_date))
    for period in periods_after(contract, pricer, end - DAY):
        if period.span.end == end or (period.hold and period.span.end < end):
            return period
    raise LedgerError(Message("moving.no_reading", contract=contract.id, day=end))


def _a_turn_each(differences: Sequence[Difference]) -> Iterator[Difference]:
    by_group: dict[int, list[Difference]] = {}
    for each in differences:
        by_group.setdefault(each.group, []).append(each)
    return (each for turn in zip_longest(*by_group.values()) for each in turn if each)


def _explain(repository: LedgerRepository, differences: Sequence[Difference]) -> None:
    quiet, by_contract = repository.pricer(), dict[str, list[Difference]]()
    for each in differences:
        by_contract.setdefault(each.contract, []).append(each)

    def explain(contract: Contract) -> None:
        for each in by_contract[contract.id]:
            pricer = Pricer(quiet.reference, Trace())
            price_period(contract, pricer, _period(contract, quiet, each.period_end))
            each.steps = pricer.trace.steps

    for page in pages_of(by_contract, _PAGE):
        repository.for_each(repository.snapshots(page), explain)
