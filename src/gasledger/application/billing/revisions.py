"""Which issued bills the reference data recorded since the last `correct` can affect."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from gasledger.application.repository import Depth
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.mended_rules import MENDED_RULES
from gasledger.domain.effective import effective_events, is_effective, undone_in
from gasledger.domain.events import Cause, cause
from gasledger.domain.reference_data import ReferenceData
from gasledger.rules.months import add_months, first_day, last_day, month_of
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts, batches, charges
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.streams import History
from gasledger_projections.billing.corrections import corrections
from gasledger_projections.receivables.checkpoints import CHARGES_APART
from gasledger_projections.tariffs.pricing import Pricer

_ANY_POSITION = _ANY_NUMBER = 2**62
_FEW = 200


@dataclass(frozen=True, eq=False)
class Scope:
    """What revised reference data reaches in one contract."""

    since: date = date.max
    through: date = date.min
    """The ends of the first period and the last that it can bear on."""
    first_charge: int = _ANY_NUMBER
    causes: tuple[Cause, ...] = ()

    def with_reach(self, reach: "Reach", period_end: date, number: int) -> "Scope":
        """Adds a revised fact, and the earliest period end and number among the charges that it touches."""
        causes = self.causes if reach.cause in self.causes else (*self.causes, reach.cause)
        through = max(self.through, reach.last) if reach.is_by_billing_month else date.max
        return Scope(min(self.since, period_end), through, min(self.first_charge, number), causes)

    def corrections(
        self, contract: Contract, pricer: Pricer, on: date, *, waive_undercharges: bool = False
    ) -> Iterator[ev.Event]:
        return corrections(
            contract, pricer, on, self.since, self.causes, self.through, waive_undercharges=waive_undercharges
        )


_OWN_FACTS_ONLY = Scope()


class Reach(NamedTuple):
    first: date
    last: date
    cause: Cause
    tariffs: frozenset[str] | None = None
    is_by_billing_month: bool = False
    """Whether it bears only on the periods that end within it, as a month's prices do."""

    def touches(self, bill: ev.Charge) -> bool:
        return self.first <= bill.period_end and bill.period_start <= self.last


def _revised_scopes(
    db: Database, reference: ReferenceData, after: int, few: Collection[str] | None
) -> dict[str, Scope]:
    """Finds each contract with a bill issued before a fact that bears on it: the earliest period end, and why.

    For a `few` contracts it reads their own events, since the table of charges has no index by contract.
    """
    scopes: dict[str, Scope] = {}
    dealt_with = max(after, reference.office.corrected_through, charges.first_position(db) or reference.position)
    reaches = list(revised_facts(reference, dealt_with))
    if reference.office.corrected_by_rules == 1:
        reaches += _mended_rules(db, reference)
    firsts = charges.first_of_each_day(db, min((reach.first for _, reach in reaches), default=date.max))
    latest_ends = list(accumulate((first.period_end for first in firsts), max, initial=date.min))
    histories = cache(lambda: streams.own_histories(db, few or ()))
    for position, reach in reaches:
        # Most facts, such as each month's prices, come before any bill that they bear on.
        if latest_ends[bisect_left(firsts, position, key=attrgetter("position"))] < reach.first:
            continue
        on_its_tariffs = set(directory.possibly_on(db, reach.tariffs, few)) if reach.tariffs else None
        # By overlap, since a bill also answers for periods that late readings have cut out of it.
        if few is None:
            overlapping = charges.earliest_overlapping(db, reach.first, reach.last, position)
        else:
            overlapping = _earliest_overlapping(histories(), reach, position)
        widened: dict[tuple[Scope, date, int], Scope] = {}  # A million contracts have only a few between them.
        for contract, period_end, number in overlapping:
            if on_its_tariffs is None or contract in on_its_tariffs:
                so_far = scopes.get(contract, _OWN_FACTS_ONLY)
                if (key := (so_far, period_end, number)) not in widened:
                    widened[key] = so_far.with_reach(reach, period_end, number)
                scopes[contract] = widened[key]
    return scopes


def _earliest_overlapping(histories: Mapping[str, History], reach: Reach, before: int) -> Iterator[charges.Earliest]:
    for contract, history in histories.items():
        undone = undone_in(history)
        issued = (each.charge for at, each in ev.issued_charges(history) if at < before and is_effective(each, undone))
        if touched := [charge for charge in issued if reach.touches(charge)]:
            yield charges.Earliest(contract, min(each.period_end for each in touched), touched[0].number)


def to_correct(
    db: Database, reference: ReferenceData, after: int = 0, among: Collection[str] | None = None
) -> dict[str, Scope]:
    """Finds what `correct` must look at, for own facts or reference data. Data up to `after` is passed over."""
    with db.reading():
        few = list(among) if among is not None and len(among) <= _FEW else None
        scopes = _revised_scopes(db, reference, after, few)
        if among is not None:
            scopes = {name: scopes[name] for name in among if name in scopes}
        for contract in accounts.to_correct(db, among):
            scopes.setdefault(contract, _OWN_FACTS_ONLY)
    return scopes


def reaching(contracts: Mapping[str, Contract], scopes: Mapping[str, Scope]) -> Depth:
    """Says how far back these contracts must start, to have the first bill that `correct` must look at."""
    first_days = {
        name: min(scopes[name].since, (each.mended_from or date.min) if each.to_correct else date.max)
        for name, each in contracts.items()
    }
    # The checkpoint that follows that bill may know a few more charges, such as a late charge and a correction.
    most_charges = {name: scopes[name].first_charge + CHARGES_APART for name in contracts}
    return Depth(lambda then: (then.billed_through or date.min) <= first_days[then.id], most_charges)


def revised_facts(reference: ReferenceData, dealt_with: int) -> Iterator[tuple[int, Reach]]:
    """Yields each revised fact's reach, with the log position before which a charge did not know of it."""
    history = reference.history
    for position, _, _, event in effective_events(history):
        if position > dealt_with and (reach := reach_of(reference, event)):
            # Beside causes, `reason` is only their English.
            reach.cause.words = event.causes[0].words if event.causes else event.reason
            yield position, reach
    # An undone fact that `correct` had already dealt with is a revision in its turn.
    undone_at = {
        each.event.undoes: each.position for each in history if each.event.undoes and each.position > dealt_with
    }
    for position, _, _, event in history if undone_at else ():
        if event.batch in undone_at and position <= dealt_with and (reach := reach_of(reference, event)):
            yield undone_at[event.batch], reach._replace(cause=cause("cause.undone", batch=event.batch))


def _mended_rules(db: Database, reference: ReferenceData) -> Iterator[tuple[int, Reach]]:
    """Yields the periods with several splitting revisions, which format 1, before batches, priced otherwise."""
    position = batches.first_position(db) or _ANY_POSITION
    for name, tariff in reference.tariffs.items():
        splitting = [each for each in tariff.versions if each.transition and each.transition.split_by_days]
        for version in splitting[1:]:
            yield position, Reach(version.effective, version.effective, MENDED_RULES, _related(reference, name))


def _related(reference: ReferenceData, name: str) -> frozenset[str]:
    """Lists a tariff and those that fall back on it, as a contract does that loses eligibility."""
    versions = (version for tariff in reference.tariffs.values() for version in tariff.versions)
    return frozenset({name, *(version.id for version in versions if name == version.general_tariff)})


def reach_of(reference: ReferenceData, event: ev.Event) -> Reach | None:
    """Gives the days whose bills an event of reference data can change."""
    month = month_of(event.on)
    match event:
        case ev.PricesRecorded():
            return Reach(event.on, last_day(month), cause("cause.prices", month=month), is_by_billing_month=True)
        case ev.TradeStatisticRecorded():
            first, last = first_day(add_months(month, 3)), last_day(add_months(month, 5))
            return Reach(first, last, cause("cause.trade_statistics", month=month), is_by_billing_month=True)
        case ev.TaxRateRecorded():
            return Reach(event.on, date.max, cause("cause.tax_rate", on=event.on))
        case ev.TariffRevised() | ev.TariffVersionWithdrawn():
            name = event.version.id if isinstance(event, ev.TariffRevised) else event.tariff
            return Reach(event.on, date.max, cause("cause.tariff", tariff=name, on=event.on), _related(reference, name))
    return None
