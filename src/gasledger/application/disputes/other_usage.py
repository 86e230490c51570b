"""An agreed usage, a stated estimate or a meter's error, as a what-if tries it on one bill or a dispute proposes it."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.batch_work import BatchWork
from gasledger.application.metering.agreed_usage import agreement
from gasledger.domain import events as ev
from gasledger.domain.contracts import agreed_usage, meter_errors
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.decisions import Decision, refusal
from gasledger.files import cells
from gasledger.rules.usage import PERIODS_OF_AN_ERROR
from gasledger_projections.billing.usage_changes import UsageChange
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer

FACTS = ("agreed_usage", "estimate", "meter_error", "faulty_meter", "since")
_TRIED = (ev.cause("cause.what_if"),)


class OtherUsage(NamedTuple):
    agreed_m3: Decimal | None = None
    estimate_m3: Decimal | None = None
    error_percent: Decimal | None = None
    faulty_meter: str | None = None
    since: date | None = None

    @classmethod
    def of(cls, facts: Mapping[str, str]) -> "OtherUsage":
        agreed, estimate, percent, meter, since = map(facts.get, FACTS)
        return cls(
            cells.volume(agreed) if agreed else None,
            cells.volume(estimate) if estimate else None,
            cells.signed_percent(percent) if percent else None,
            meter,
            cells.day(since) if since else None,
        )

    def as_facts(self) -> dict[str, str]:
        return {name: "" if value is None else str(value) for name, value in zip(FACTS, self, strict=True)}

    @property
    def is_given(self) -> bool:
        return any(each is not None for each in (self.agreed_m3, self.estimate_m3, self.error_percent))

    def require_one(self, *, has_reading: bool) -> None:
        """Refuses figures of which one would hide another."""
        figures = [each for each in (self.agreed_m3, self.estimate_m3, self.error_percent) if each is not None]
        if len(figures) > 1 or (has_reading and self.estimate_m3 is not None):
            raise refusal("estimate" if self.agreed_m3 is None else "agreed_usage", "usage.give_one")
        if self.error_percent is not None:
            meter_errors.require_credible(self.error_percent, "meter_error")
        elif self.since:
            raise refusal("meter_error", "usage.since_without_error")

    def unbilled_rise_m3(self, contract: Contract, changes: Sequence[UsageChange]) -> Decimal:
        """Gives what those changes, made by this or by a reading, add to usage that is still to be billed.

        A reading or an estimate only moves gas between periods, even to one that has not been read yet.
        """
        if self.agreed_m3 is None and self.error_percent is None and not contract.is_closed:
            return ev.ZERO - sum(each.rise_m3 for each in changes if contract.is_billed_on(each.period_end))
        return ev.ZERO + sum(each.rise_m3 for each in changes if not contract.is_billed_on(each.period_end))

    def tried(self, contract: Contract, pricer: Pricer, period_end: date, meter: str | None) -> Sequence[ev.Event]:
        """Gives the events that would make it so on this contract. A meter need not have been removed."""
        periods = periods_after(contract, pricer, None)
        if self.error_percent is None:
            events = self._figure(contract, periods, period_end, meter, Meters()).events
        else:
            faulty = contract.meters[self._faulty_meter(periods, period_end)]
            found = ev.MeterErrorFound(on=period_end, contract=contract.id, meter=faulty.id, percent=self.error_percent)
            # It covers what a recorded one would, unless that would miss this very bill.
            if not self.since and faulty.removed_on and faulty.periods_after(period_end) < PERIODS_OF_AN_ERROR:
                found.periods = PERIODS_OF_AN_ERROR
            else:
                found.since = self.since or period_end
            events = [found]
        for event in events:
            event.causes = _TRIED
        return events

    def proposed(self, work: BatchWork, contract: Contract, period_end: date, meter: str | None) -> Decision:
        """Decides it as its own command would. A meter's error also reaches other bills, and maybe other contracts."""
        periods = periods_after(contract, work.repository.pricer(), None)
        if self.error_percent is None:
            return self._figure(contract, periods, period_end, meter, work.contracts.meters(contract.meters))
        faulty = self._faulty_meter(periods, period_end)
        meters = work.contracts.meters([faulty])
        work.contracts.named([each.id for each in meters.served[faulty]], whole=True)
        return meter_errors.record(faulty, self.error_percent, self.since, meters)

    def _figure(
        self, contract: Contract, periods: Sequence[Period], period_end: date, meter: str | None, meters: Meters
    ) -> Decision:
        if self.agreed_m3 is not None:
            return agreement(contract, periods, period_end, self.agreed_m3, "agreed_usage")
        assert self.estimate_m3 is not None
        for period in (each for each in periods if each.span.end == period_end):
            agreed_usage.require_whole_steps(self.estimate_m3, period.step_m3, "estimate")
        return agreed_usage.state_estimate(contract, period_end, self.estimate_m3, meter, meters)

    def _faulty_meter(self, periods: Sequence[Period], period_end: date) -> str:
        """Finds the meter that is meant: the one named, or the only one that measured the period, or that left it."""
        measuring = next((each for each in periods if each.span.end >= period_end and each.legs), None)
        if not measuring:
            raise refusal("meter_error", "usage.nothing_measured", day=period_end)
        meters = {leg.meter.id: leg.meter for leg in measuring.legs}
        chosen = [name for name in meters if self.faulty_meter in (None, name)]
        if len(chosen) > 1:
            chosen = [name for name in chosen if meters[name].removed_on]
        if len(chosen) != 1:
            raise refusal("faulty_meter", "usage.name_the_faulty_meter", meters=list(meters))
        return chosen[0]
