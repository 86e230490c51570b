"""Compensations and forecasts for commercial contracts."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from gasledger.application.ledger_application import Session
from gasledger.application.work import recording
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contract import Contract
from gasledger.errors import Hold, LedgerError
from gasledger.rules.months import add_months, last_day, month_of
from gasledger.rules.trace import Trace
from gasledger.storage import streams
from gasledger.storage.streams import History
from gasledger.wording.explanation import Explained, explain
from gasledger_projections.billing.bill_run import issue
from gasledger_projections.billing.compensations import (
    KINDS,
    ContractYear,
    Forecast,
    agreed_volumes,
    current_year_ending,
)
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class Limits:
    """A limit is None while the year is still running."""

    contract: str
    year_ending: str
    load_factor_yen: int | None
    take_shortfall_yen: int | None
    cancellation_yen: int | None
    main_pipe_yen: int | None
    decided: dict[str, str]
    forecast: Forecast | None
    steps: list[Explained]


def limits(session: Session, identifier: str, ending: str, language: str = "en") -> Limits:
    history, pricer = session.history(identifier), Pricer(session.reference(), Trace())
    year = ContractYear(Contract.fold(identifier, history), agreed_volumes(history), pricer, ending)
    load_factor, take_shortfall, cancellation, main_pipe = (year.limit_yen(kind) for kind in KINDS)
    forecast = None if year.complete or year.cancelled else year.forecast()
    steps = [step for at, step in enumerate(pricer.trace.steps) if step not in pricer.trace.steps[:at]]
    figures = load_factor, take_shortfall, cancellation, main_pipe
    return Limits(identifier, ending, *figures, _decided(history, ending), forecast, explain(steps, language))


def decide(
    session: Session,
    identifier: str,
    ending: str,
    kind: str,
    on: date,
    *,
    amount_yen: int | None,
    waive: bool,
    reason: str | None,
) -> str:
    """Issues a compensation at or below its limit, or waives it. Each is decided once."""
    with recording(session, reason=reason) as work:
        contract, history = work.whole_contract(identifier)
        if earlier := _decided(history, ending).get(kind):
            raise LedgerError(
                f"The {kind} compensation of {identifier} for the year ending {ending} was already {earlier}."
            )
        charge = ContractYear(contract, agreed_volumes(history), session.pricer(), ending).charge(kind, amount_yen, on)
        if (waive or charge.amount_yen != charge.limit_yen) and not reason:
            raise LedgerError("Lowering or waiving a compensation needs --reason TEXT.")
        event = ev.ChargeWaived(on=on, contract=identifier, charge=charge) if waive else issue(contract, charge, on)
        work.record(contract, event)
        return _outcome(event)


def forecasts(session: Session) -> Iterator[tuple[str, str, Forecast | str]]:
    """Each running commercial year, with its forecast or the reason why there is none."""
    with session.db.reading():
        pricer = session.pricer()
        tariffs = {
            name for name, tariff in pricer.reference.tariffs.items() if any(v.compensation for v in tariff.versions)
        }
        sql = (
            "SELECT contract FROM contracts WHERE tariff {in} "
            "UNION SELECT contract FROM accounts WHERE changed_plan = 1"
        )
        names = sorted(name for (name,) in session.db.query_in(sql, tariffs))
        for at in range(0, len(names), 200):
            for name, history in sorted(streams.histories(session.db, names[at : at + 200]).items()):
                contract, volumes = Contract.fold(name, history), agreed_volumes(history)
                last_billed = month_of(contract.billed_through or contract.start_date)
                month = max(add_months(last_billed, bool(contract.billed_through)), min(volumes, default=""))
                if contract.end_date or not (ending := current_year_ending(volumes, month)):
                    continue
                try:
                    year = ContractYear(contract, volumes, pricer, ending)
                except Hold as hold:
                    yield name, ending, hold.message
                except LedgerError:
                    continue  # It has left the commercial tariff.
                else:
                    if not (year.cancelled or year.complete):
                        yield name, ending, year.forecast()


def _decided(history: History, ending: str) -> dict[str, str]:
    events = [r.event for r in history if isinstance(r.event, ev.ChargeIssued | ev.ChargeWaived)]
    return {
        e.charge.compensation: _outcome(e)
        for e in events
        if e.charge.compensation and e.charge.period_end == last_day(ending)
    }


def _outcome(event: ev.ChargeIssued | ev.ChargeWaived) -> str:
    if isinstance(event, ev.ChargeWaived):
        return f"waived ({event.charge.amount_yen:,} yen)"
    return f"issued as {charge_id(event.contract, event.charge.number)} ({event.charge.amount_yen:,} yen)"
