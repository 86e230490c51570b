"""Releases the billed periods that a what-if's or a proposal's facts leave implausibly high."""

from collections.abc import Collection
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.errors import Hold
from gasledger_projections.billing.gas_bills import require_plausible
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer


def high_usage_releases(contract: Contract, pricer: Pricer, period_ends: Collection[date]) -> list[ev.Event]:
    """Gives a release of each of those periods that only its size would hold."""
    releases: list[ev.Event] = []
    for period in periods_after(contract, pricer, None):
        end = period.span.end
        if end not in period_ends or period.hold or not contract.is_billed_on(end):
            continue
        try:
            require_plausible(contract, pricer, period)
        except Hold as hold:
            if hold.releasable_period_end == end:
                figures = period.measured_m3, period.estimates_m3, period.unadjusted_m3
                releases += contract.release_period(end, *figures).events
    return releases
