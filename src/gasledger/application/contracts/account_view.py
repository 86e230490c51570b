"""What the desk shows of one account, and of one bill."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.audit import replays as accounts
from gasledger.application.disputes import workflow as disputes
from gasledger.application.ledger_application import Session
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contract import Contract
from gasledger.domain.rate_plans import plan_for
from gasledger.domain.reference import Reference
from gasledger.domain.terms import term_end_month, term_of
from gasledger.rules.months import add_months, month_of
from gasledger.storage import directory
from gasledger.storage.directory import Listing
from gasledger.storage.streams import History
from gasledger_projections.audit.replay import issued_charges
from gasledger_projections.billing.gas_bills import price_period
from gasledger_projections.billing.variance import Effect, variance
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.receivables.statement import Statement
from gasledger_projections.tariffs.pricing import Priced, Pricer


class MonthFigures(NamedTuple):
    month: str
    now: Decimal | int | None
    year_before: Decimal | int | None


@dataclass
class AccountView:
    listing: Listing
    tariff: str
    meters: list[str]
    end_date: date | None
    term_ends: str | None
    statement: Statement
    timeline: list[accounts.Happening]
    usage: list[MonthFigures]
    charges: list[MonthFigures]
    disputes: list[disputes.Dispute]


@dataclass
class BillView:
    replayed: accounts.Replayed
    charge: ev.Charge
    listing: Listing
    readings: dict[str, Decimal | None]
    previous: str | None
    variance: list[Effect]
    related: list[tuple[str, ev.Charge]]
    disputes: list[disputes.Dispute]


def account(session: Session, identifier: str, as_of: date, known_at: datetime | None, language: str) -> AccountView:
    with session.db.reading():
        statement = accounts.statement(session, identifier, as_of, known_at)
        history, reference = accounts.known_by(session.history(identifier), known_at), session.reference()
        contract = Contract.fold(identifier, history)
        bills = [debt.bill for debt in contract.receivables.debts if debt.bill and debt.obligation_date <= as_of]
        tariff = plan_for(contract, reference, as_of, as_of).current_tariff
        term = None if contract.end_date else term_of(reference, tariff, as_of)
        return AccountView(
            listing=directory.listings(session.db, {identifier: history})[0],
            tariff=tariff,
            meters=[line[-1].id for line in contract.lines()],
            end_date=contract.end_date,
            term_ends=term_end_month(contract, term, max(as_of, contract.start_date)) if term else None,
            statement=statement,
            timeline=[accounts.happening(recorded, language) for recorded in reversed(history)],
            usage=_against_year_before([(bill.period_end, bill.usage_m3) for bill in bills]),
            charges=_against_year_before([(bill.period_end, bill.gas.yen) for bill in bills]),
            disputes=list(disputes.disputes_in(session, history).values()),
        )


def _against_year_before(figures: list[tuple[date, Decimal | int]]) -> list[MonthFigures]:
    totals: dict[str, Decimal | int] = {}
    for day, figure in figures:
        totals[month_of(day)] = totals.get(month_of(day), 0) + figure
    months = [add_months(max(totals), offset) for offset in range(-11, 1)] if totals else []
    return [MonthFigures(month, totals.get(month), totals.get(add_months(month, -12))) for month in months]


def bill(session: Session, identifier: str, language: str) -> BillView:
    with session.db.reading():
        history, position, issued = session.charge(identifier)
        reference, name, charge = session.reference(), issued.contract, issued.charge
        replayed = accounts.replayed(history, reference, position, issued, language)
        earlier = [(at, e) for at, e in issued_charges(history) if at < position and e.charge.kind == "gas"]
        effects = []
        if earlier and charge.kind == "gas" and replayed.matches:
            effects = variance(
                *_as_issued(name, history, reference, earlier[-1][0]), *_as_issued(name, history, reference, position)
            )
        meters = Contract.fold(name, history).meters.values()
        related = [
            e.charge for _, e in issued_charges(history) if charge.number in (e.charge.about, e.charge.billed_with)
        ]
        return BillView(
            replayed=replayed,
            charge=charge,
            listing=directory.listings(session.db, {name: history})[0],
            readings={
                m.id: read.reading for m in meters if (read := m.read_on(charge.period_end)) and read.kind != "exchange"
            },
            previous=charge_id(name, earlier[-1][1].charge.number) if effects else None,
            variance=effects,
            related=[(charge_id(name, other.number), other) for other in related],
            disputes=[
                dispute for dispute in disputes.disputes_in(session, history).values() if dispute.bill == replayed.id
            ],
        )


def _as_issued(name: str, history: History, reference: Reference, position: int) -> tuple[Priced, Decimal]:
    contract, pricer = (
        Contract.fold(name, (r for r in history if r.position < position)),
        Pricer(reference.before(position)),
    )
    period = periods_after(contract, pricer, contract.billed_through)[0]
    return price_period(contract, pricer, period), period.usage_m3
