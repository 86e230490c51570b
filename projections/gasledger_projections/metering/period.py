"""A billing period, with how its usage came about."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct

from gasledger.domain.contracts.adjustments import Agreement, MeterError
from gasledger.domain.contracts.rate_plans import RatePlan
from gasledger.domain.events import ZERO
from gasledger.domain.meters import Meter
from gasledger.domain.stoppages import Stoppage
from gasledger.errors import Hold
from gasledger.rules import holds
from gasledger.rules.period import Span
from gasledger.rules.tariff import Metering

Line = list[Meter]


class Leg(Struct, gc=False):
    """One dial's movement between two actual readings."""

    meter: Meter
    last: Decimal
    new: Decimal
    usage_m3: Decimal = ZERO
    rolled_over: bool = False


class Adjustment(NamedTuple):
    """A faulty meter's share of one period."""

    error: MeterError
    measured_m3: Decimal
    true_m3: Decimal


class Period(Struct, gc=False):
    span: Span
    plan: RatePlan
    metering: Metering
    estimated: bool
    step_m3: Decimal = Decimal(1)
    usage_m3: Decimal = ZERO
    legs: Sequence[Leg] = ()
    sub_meters_m3: Decimal = ZERO
    estimates_m3: Decimal = ZERO
    """What the estimated periods just before this one took of its readings."""
    measured_m3: Decimal = ZERO
    shared_among: int = 0
    """How many periods an overestimate was shared out among. It is set on each period that took part."""
    shared_m3: Decimal = ZERO
    released: bool = False
    meters: int = 1
    """How many meters were in parallel at its end."""
    hold: Hold | None = None
    is_stated: bool = False
    """Whether it is an estimate that states its usage."""
    follows_a_set_figure: bool = False
    """Whether it copies, or takes the rest of, a usage that was agreed or stated."""
    agreement: Agreement | None = None
    unagreed_m3: Decimal | None = None
    """What it would have had with no agreement, if one touches its days and its readings give anything."""
    adjustments: Sequence[Adjustment] = ()
    while_stopped_m3: Decimal = ZERO
    """Gas that passed after the stop that ends it, and that an operator said to bill."""
    after: Stoppage | None = None
    """The stoppage just before it. A hold over the stopped days themselves has this too."""

    @property
    def unadjusted_m3(self) -> Decimal:
        """Gives its usage before any meter's error is taken out."""
        return self.usage_m3 + sum(each.measured_m3 - each.true_m3 for each in self.adjustments)

    @property
    def found_m3(self) -> Decimal | None:
        """Gives what its readings or its estimate say, with no agreement and no meter's error."""
        return self.unagreed_m3 if self.agreement or self.hold else self.unadjusted_m3

    @property
    def can_be_agreed(self) -> bool:
        """Tells whether it lacks no reading, so that the next period has a dial to start from."""
        return not self.hold or bool(self.legs) or self.hold.code == "outdated_agreement"

    @property
    def is_set_by_hand(self) -> bool:
        """Tells whether its usage was agreed, or released at another figure than its readings give."""
        is_restated = self.released and self.unadjusted_m3 != self.measured_m3 - self.estimates_m3
        return bool(self.agreement) or (is_restated and not self.estimated)

    @property
    def rests_on_a_set_figure(self) -> bool:
        return bool(self.agreement) or self.is_stated or self.follows_a_set_figure

    def require_on_the_dials(self) -> None:
        """Holds it if a dial cannot show its reading. No release frees that, since the next period starts from it."""
        for leg in self.legs:
            if not leg.meter.can_show(leg.new):
                raise holds.beyond_the_dial(leg.meter.id, self.span.end, leg.new, leg.meter.digits)
