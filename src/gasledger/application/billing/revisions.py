"""Which issued bills the reference data recorded since the last `correct` can affect."""

from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.events import Cause, cause
from gasledger.domain.reference import Reference
from gasledger.rules.months import add_months, first_day, last_day, month_of
from gasledger.storage.database import Database
from gasledger.storage.read_models import charges


class Scope(NamedTuple):
    since: date = date.max
    causes: tuple[Cause, ...] = ()


class _Reach(NamedTuple):
    first: date
    last: date
    cause: Cause
    tariffs: frozenset[str] | None = None


def revised_scopes(db: Database, reference: Reference) -> dict[str, Scope]:
    """For each contract with a bill issued before a fact that bears on it: the earliest such period end, and why."""
    scopes: dict[str, Scope] = {}
    dealt_with = max(reference.office.corrected_through, charges.first_position(db) or reference.position)
    for position, _, _, event in reference.history:
        if position <= dealt_with or not (reach := _reach(reference, event)):
            continue
        reach.cause.words = event.reason
        # By overlap, since a bill also answers for periods that late readings have cut out of it.
        affected = charges.earliest_overlapping(db, reach.first, reach.last, position, reach.tariffs)
        for contract, period_end in affected.items():
            since, causes = scopes.get(contract, Scope())
            scopes[contract] = Scope(
                min(since, period_end), causes if reach.cause in causes else (*causes, reach.cause)
            )
    return scopes


def _reach(reference: Reference, event: ev.Event) -> _Reach | None:
    month = month_of(event.on)
    match event:
        case ev.PricesRecorded():
            return _Reach(event.on, last_day(month), cause("cause.prices", month=month))
        case ev.TradeStatisticRecorded():
            return _Reach(
                first_day(add_months(month, 3)),
                last_day(add_months(month, 5)),
                cause("cause.trade_statistics", month=month),
            )
        case ev.TaxRateRecorded():
            return _Reach(event.on, date.max, cause("cause.tax_rate", on=event.on))
        case ev.TariffRevised() | ev.TariffVersionWithdrawn():
            name = event.version.id if isinstance(event, ev.TariffRevised) else event.tariff
            # A contract that loses eligibility is priced under its general tariff.
            related = {v.id for t in reference.tariffs.values() for v in t.versions if name in (v.id, v.general_tariff)}
            return _Reach(event.on, date.max, cause("cause.tariff", tariff=name, on=event.on), frozenset(related))
    return None
