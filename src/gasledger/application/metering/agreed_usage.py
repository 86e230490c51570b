"""Imports the usage that was agreed for periods, as after a leak or a broken meter."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from gasledger.application.importing import ContractFact, Importer
from gasledger.application.metering.lowering import Lowering, count_in_an_import
from gasledger.domain.contracts import agreed_usage
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Decision, Objection, objection, refusal
from gasledger.errors import Hold
from gasledger.files.rows.metering import AgreedUsageRow
from gasledger.rules.usage import spike_over
from gasledger_projections.metering.period import Period

_DAYS_NAMED = 4


class Import(Importer[AgreedUsageRow]):
    def run(self) -> None:
        if not (self.options.reason or "").strip():
            raise refusal("reason", "usage.needs_a_reason")
        # A period that is held hides those after it, so it must be freed first.
        self.take_each(sorted(self.table, key=lambda row: (row.contract, row.period_end)), self._take_row)

    def _take_row(self, row: AgreedUsageRow, contract: Contract) -> None:
        if row.withdrawn and row.usage is not None:
            raise refusal("usage", "usage.withdrawn_with_a_figure")
        if not row.withdrawn and row.usage is None:
            raise refusal("usage", "input.empty")
        lowering = Lowering(self.work, [contract])
        periods = lowering.watches[contract.id].periods
        if row.usage is not None:
            decision = agreement(contract, periods, row.period_end, row.usage)
        elif not (decision := agreed_usage.withdraw(contract, row.period_end)).events:
            _period_ending(contract, periods, row.period_end)
        if self.take(row, ContractFact(contract.id, ("agreed", None, row.period_end)), decision):
            count_in_an_import(self, row, row.period_end, lowering)
            self.note_corrections(contract)


def agreement(
    contract: Contract, periods: Sequence[Period], period_end: date, usage_m3: Decimal, field: str = "usage"
) -> Decision:
    """Agrees the usage of the one of those periods that ends on that day. `field` is where the figure was given."""
    contract.require_not_annulled()
    period = _period_ending(contract, periods, period_end)
    try:
        if period.hold and not period.can_be_agreed:
            raise period.hold
        period.require_on_the_dials()
    except Hold as hold:
        raise refusal("period_end", "usage.needs_its_readings", hold=hold.text) from None
    agreed_usage.require_whole_steps(usage_m3, period.step_m3, field)
    decision = agreed_usage.agree(contract, period.span, usage_m3, period.found_m3)
    return replace(decision, cautions=_doubts(contract, periods, period, usage_m3, field))


def _period_ending(contract: Contract, periods: Sequence[Period], day: date) -> Period:
    if period := next((each for each in periods if each.span.end == day), None):
        return period
    ends = contract.period_ends()
    if day in ends and periods and (hold := periods[-1].hold):
        raise refusal("period_end", "usage.earlier_period_held", hold=hold.text)
    if not ends:
        raise refusal("period_end", "usage.no_period_yet", contract=contract.id)
    nearest = sorted(sorted(ends, key=lambda end: abs(end - day))[:_DAYS_NAMED])
    raise refusal("period_end", "usage.ends_no_period", contract=contract.id, day=day, ends=nearest)


def _doubts(
    contract: Contract, periods: Sequence[Period], period: Period, usage_m3: Decimal, field: str
) -> list[Objection]:
    """Doubts a figure that is far above both its readings and the periods before. No run will check it again."""
    earlier = [*contract.earlier_m3(), *(each.usage_m3 for each in periods if each.span.end < period.span.end)]
    known = earlier if period.found_m3 is None else [*earlier, period.found_m3]
    if (highest := spike_over(usage_m3, known, period.metering)) is None:
        return []
    return [objection(field, "usage.far_above", contract=contract.id, usage=usage_m3, highest=highest)]
