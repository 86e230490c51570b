"""Which issued bills the reference data recorded since the last `correct` can affect."""

from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.reference import Reference
from gasledger.rules.months import add_months, first_day, last_day, month_of
from gasledger.storage.database import Database


class Scope(NamedTuple):
    since: date
    cause: str


class _Reach(NamedTuple):
    first: date
    last: date
    cause: str
    tariffs: frozenset[str] | None = None


def revised_scopes(db: Database, reference: Reference) -> dict[str, Scope]:
    """For each contract with a bill issued before a fact that bears on it: the earliest such period end, and why."""
    scopes: dict[str, Scope] = {}
    first_charge = db.value("SELECT min(position) FROM charges") or reference.position
    for position, _, _, event in reference.history:
        if position <= max(reference.corrected_through, first_charge) or not (reach := _reach(reference, event)):
            continue
        # By overlap, since a bill also answers for periods that late readings have cut out of it.
        sql = (
            "SELECT contract, min(period_end) FROM charges WHERE period_end >= ? AND period_start <= ? AND position < ?"
        )
        if reach.tariffs:
            opened_on = f"SELECT contract FROM contracts WHERE tariff IN ({','.join('?' * len(reach.tariffs))})"
            sql += f" AND contract IN ({opened_on} UNION SELECT contract FROM accounts WHERE changed_plan = 1)"
        params = [reach.first.isoformat(), reach.last.isoformat(), position, *(reach.tariffs or ())]
        cause = f"{reach.cause}: {event.reason}" if event.reason else reach.cause
        for contract, period_end in db.query(f"{sql} GROUP BY contract", params):
            since, causes = scopes.get(contract, (date.max, ""))
            causes = causes if cause in causes else "; ".join(filter(None, [causes, cause]))
            scopes[contract] = Scope(min(since, date.fromisoformat(period_end)), causes)
    return scopes


def _reach(reference: Reference, event: ev.Event) -> _Reach | None:
    month = month_of(event.on)
    match event:
        case ev.PricesRecorded():
            return _Reach(event.on, last_day(month), f"prices for {month}")
        case ev.TradeStatisticRecorded():
            return _Reach(
                first_day(add_months(month, 3)), last_day(add_months(month, 5)), f"trade statistics for {month}"
            )
        case ev.TaxRateRecorded():
            return _Reach(event.on, date.max, f"the tax rate from {event.on}")
        case ev.TariffRevised() | ev.TariffVersionWithdrawn():
            name = event.version.id if isinstance(event, ev.TariffRevised) else event.tariff
            # A contract that loses eligibility is priced under its general tariff.
            related = {v.id for t in reference.tariffs.values() for v in t.versions if name in (v.id, v.general_tariff)}
            return _Reach(event.on, date.max, f"{name} from {event.on}", frozenset(related))
    return None
