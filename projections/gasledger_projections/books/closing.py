"""Which month of the books a fact falls in, and what a month adds up to."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, get_args

from gasledger.domain import events as ev
from gasledger.domain.money.kinds import MONEY_KINDS
from gasledger.rules.months import add_months, first_day, last_day, month_of
from gasledger_projections.books.rows import ChargeRow

END_OF_LOG = 2**62
_CLOSE_LINES = (*get_args(ev.ChargeKind), *(kind.close_line for kind in MONEY_KINDS.values()))


class BookedMonth(NamedTuple):
    """A month of the books: what is dated in it and was recorded while it was open, and what missed earlier ones."""

    first: str
    last: str
    opened_at: int
    """The log position from which it was the first open month."""
    closed_at: int

    def holds(self, day: str, position: int) -> bool:
        return position < self.closed_at and day <= self.last and (day >= self.first or position > self.opened_at)


class Sums(NamedTuple):
    """The sums over charges of one tariff, kind, tax rate and usage. Usage is text, which SQL cannot add exactly."""

    tariff: str
    kind: str
    reverses: str | None
    tax_percent: str | None
    usage_m3: str | None
    charges: int
    amount_yen: int
    tax_yen: int
    subsidy_yen: int

    @staticmethod
    def of(row: ChargeRow) -> "Sums":
        yen = row.amount_yen, row.tax_yen, row.subsidy_yen
        return Sums(row.tariff, row.kind, row.reverses, row.tax_percent, row.usage_m3, 1, *yen)


class Closings:
    def __init__(self, reference_history: Sequence[ev.Recorded]) -> None:
        closings = (each for each in reference_history if type(each.event) is ev.MonthClosed)
        self.positions = {month_of(each.event.on): each.position for each in closings}

    def month(self, month: str) -> BookedMonth:
        closed_at = next((position for closed, position in self.positions.items() if closed >= month), END_OF_LOG)
        opened_at = self.positions.get(add_months(month, -1), END_OF_LOG)
        return BookedMonth(first_day(month).isoformat(), last_day(month).isoformat(), opened_at, closed_at)


def rolled_forward(opening_yen: int, charges: Iterable[Sums], credits_yen: Mapping[str, int]) -> ev.MonthFigures:
    """Adds up a month's figures. `credits_yen` is what each kind of money took off receivables."""
    movements: Counter[str] = Counter()
    taxes: dict[str, ev.TaxedYen] = {}
    subsidy_yen = 0
    for sums in charges:
        movements[sums.kind] += sums.amount_yen
        subsidy_yen += sums.subsidy_yen
        if sums.tax_percent is not None:
            taxed = taxes.setdefault(sums.tax_percent, ev.TaxedYen(0, 0))
            taxed.amount_yen += sums.amount_yen
            taxed.tax_yen += sums.tax_yen
    for kind, yen in credits_yen.items():
        movements[MONEY_KINDS[kind].close_line] -= yen
    return ev.MonthFigures(
        opening_yen=opening_yen,
        movements={kind: movements[kind] for kind in _CLOSE_LINES if movements[kind]},
        closing_yen=opening_yen + movements.total(),
        tax_by_rate=dict(sorted(taxes.items())),
        subsidy_yen=subsidy_yen,
    )
