"""What the desk shows of one account."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.audit.history import HistoryEntry, history_entries
from gasledger.application.contracts.contract_rows import as_typed, recorded_rows
from gasledger.application.disputes.dispute_view import DisputeView, disputes_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money import statements
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.customers import quantities_for
from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.domain.contracts.terms import term_end_month, term_of
from gasledger.rules.months import add_months, month_of
from gasledger.rules.period import Span
from gasledger.storage import vault
from gasledger.storage.read_models.contracts import Listing, listings
from gasledger_projections.receivables.statement import Statement


class MonthFigures(NamedTuple):
    month: str
    now: Decimal | int | None
    year_before: Decimal | int | None


@dataclass
class AccountView:
    listing: Listing
    tariff: str
    meters: list[str]
    quantities: dict[str, Decimal]
    end_date: date | None
    is_annulled: bool
    term_ends: str | None
    statement: Statement
    timeline: list[HistoryEntry]
    usage: list[MonthFigures]
    charges: list[MonthFigures]
    disputes: list[DisputeView]


def account(ledger: LedgerApplication, identifier: str, as_of: date, known_at: datetime | None) -> AccountView:
    with ledger.db.reading():
        statement = statements.statement(ledger, identifier, as_of, known_at)
        history = statements.known_by(ledger.repository.history(identifier), known_at)
        reference = ledger.repository.reference()
        contract = Contract.fold(identifier, history)
        bills = [debt.bill for debt in contract.receivables.debts if debt.bill and debt.obligation_date <= as_of]
        tariff = plan_for(contract, reference, as_of, as_of).current_tariff
        term = None if contract.end_date else term_of(reference, tariff, as_of)
        return AccountView(
            listing=listings(ledger.db, [contract])[0],
            tariff=tariff,
            meters=[line[-1].id for line in contract.lines()],
            quantities=dict(sorted(quantities_for(contract, Span(as_of, as_of)).items())),
            end_date=None if contract.is_annulled else contract.end_date,
            is_annulled=contract.is_annulled,
            term_ends=term_end_month(contract, term, max(as_of, contract.start_date)) if term else None,
            statement=statement,
            timeline=history_entries(history)[::-1],
            usage=_against_year_before(
                [*contract.archive.carried_m3.items(), *((bill.period_end, bill.usage_m3) for bill in bills)]
            ),
            charges=_against_year_before([(bill.period_end, bill.gas.yen) for bill in bills]),
            disputes=disputes_of(ledger, contract),
        )


def _against_year_before(figures: list[tuple[date, Decimal | int]]) -> list[MonthFigures]:
    totals: dict[str, Decimal | int] = {}
    for day, figure in figures:
        totals[month_of(day)] = totals.get(month_of(day), 0) + figure
    months = [add_months(max(totals), offset) for offset in range(-11, 1)] if totals else []
    return [MonthFigures(month, totals.get(month), totals.get(add_months(month, -12))) for month in months]


def opening_as_typed(ledger: LedgerApplication, identifier: str) -> dict[str, str]:
    """Gives the row of a contract's first meter, for someone to mend."""
    contract = ledger.repository.contract(identifier)
    digest = contract.archive.opening.details or ""
    return as_typed(recorded_rows(contract, vault.read(ledger.db, [digest]).get(digest, {}))[0])
