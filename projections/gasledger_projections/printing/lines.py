"""What lies behind a line that is no gas bill: the old and new figures, or the days paid late."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.effective import effective_events
from gasledger.domain.money.receivables import Receivables
from gasledger.rules.period import Span
from gasledger.rules.rating import Rating
from gasledger.rules.trace import Trace
from gasledger_projections.audit.replay import PricersOverTime, Replayer
from gasledger_projections.metering.period import Period
from gasledger_projections.printing.gas import as_priced
from gasledger_projections.superseded import rulebook_of
from gasledger_projections.tariffs.pricing import Pricer

_OF_NO_GAS_BILL = ("compensation", "other")
"""The kinds whose differences are in a charge of their own kind."""


class Standing(NamedTuple):
    """A charge with its differences so far."""

    yen: int
    tax_yen: int
    usage_m3: Decimal | None = None
    lost_on: date | None = None
    waived_yen: int = 0


class Pricing(NamedTuple):
    span: Span
    rating: Rating
    meters: frozenset[str]
    periods: Sequence[Period]


class InterestPart(NamedTuple):
    paid_on: date
    due: date
    days: int
    percent_per_day: Decimal
    principal_yen: int
    part_yen: int | None
    """The yen of this instalment, if the bill was paid in instalments."""
    bill_yen: int | None
    """The yen of the bill that it is a part of."""


@dataclass
class Line:
    issued: ev.ChargeIssued
    before: Standing | None = None
    """The charge as it was before, if this is a difference in one."""
    old: Pricing | None = None
    new: Pricing | None = None
    """How the bill is priced now, or None for a correction that cancels it."""
    interest: Sequence[InterestPart] = ()
    surcharge_percent: Decimal | None = None
    early_deadline: date | None = None
    paid_on: date | None = None
    is_in_time_by_debit: bool = False
    is_remainder: bool = False
    """Whether it is what is left of a late charge that a final invoice had carried in part."""

    @property
    def charge(self) -> ev.Charge:
        return self.issued.charge


def line_of(replayer: Replayer, position: int, issued: ev.ChargeIssued, pricers: PricersOverTime) -> Line:
    line, charge = Line(issued), issued.charge
    if not charge.about or charge.reverses:
        return line
    receivables = replayer.before(position).receivables
    line.before = _charged_so_far(receivables, charge)
    if charge.kind in ev.LATE_KINDS:
        line.early_deadline = receivables.bill(charge.about).early_deadline
        line.is_remainder = receivables.bill(charge.about).late_is_provisional and not issued.causes
        _add_lateness(line, replayer, position, pricers)
    elif charge.kind not in _OF_NO_GAS_BILL and not charge.usage_only:
        line.old = _last_pricing(replayer.window, position, charge.about, pricers)
        line.new = _repriced(replayer, position, issued, pricers)
    return line


def _charged_so_far(receivables: Receivables, charge: ev.Charge) -> Standing | None:
    if charge.kind in _OF_NO_GAS_BILL:
        debt = receivables.debt(charge.about)
        return Standing(debt.amount_yen, debt.tax_yen)
    bill = receivables.bill(charge.about)
    if charge.kind in ev.LATE_KINDS:
        return Standing(bill.late.yen, bill.late.tax_yen) if bill.late and not charge.billed_with else None
    return Standing(bill.gas.yen, bill.gas.tax_yen, bill.usage_m3, bill.lost_on, bill.gas.waived_yen)


def _add_lateness(line: Line, replayer: Replayer, position: int, pricers: PricersOverTime) -> None:
    parts, explaining = [], Pricer(pricers.before(position).reference, Trace())
    for step in replayer.replay(position, line.issued, explaining).steps:
        given = step.inputs
        if step.key == "paid_late":
            line.paid_on = given["day"]
        elif step.key == "paid_by_first_debit":
            line.is_in_time_by_debit = True
        elif step.key == "late_charge":
            line.surcharge_percent = given["percent"]
        elif step.key in ("interest_days", "interest_share"):
            terms = given["due"], given["days"], given["percent"]
            share = given.get("part"), given.get("amount")
            parts.append(InterestPart(given["day"], *terms, given["principal"], *share))
    line.interest = parts


def _last_pricing(window: HistoryWindow, before: int, bill: int, pricers: PricersOverTime) -> Pricing | None:
    """Finds how the customer was last told that this bill was priced."""
    for position, issued in reversed(ev.issued_charges(effective_events(window.history))):
        charge = issued.charge
        if charge.number == bill:
            period, rating, _ = as_priced(Replayer(window), position, issued, pricers)
            return Pricing(period.span, rating, _meters_of([period]), [period])
        reprices = charge.kind in ("correction", "settlement") and not charge.usage_only
        if position < before and charge.about == bill and reprices:
            return _repriced(Replayer(window), position, issued, pricers)
    window.require_whole()
    return None


def _repriced(replayer: Replayer, position: int, issued: ev.ChargeIssued, pricers: PricersOverTime) -> Pricing | None:
    rules = rulebook_of(issued)
    contract = replayer.before(position, rules.contract_class)
    repriced = rules.repriced(contract, rules.own(pricers.before(position)), issued.charge.about)
    if not repriced.cost.last:
        return None
    span = Span(repriced.periods[0].span.start, repriced.periods[-1].span.end)
    return Pricing(span, repriced.cost.last.rating, _meters_of(repriced.periods), repriced.periods)


def _meters_of(periods: Sequence[Period]) -> frozenset[str]:
    return frozenset(leg.meter.id for period in periods for leg in period.legs)
