"""What the desk shows of one account."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.arrears.crew import to_call_off
from gasledger.application.arrears.listing import ArrearsView, arrears_view
from gasledger.application.audit.history import HistoryEntry, history_entries
from gasledger.application.contracts.contract_rows import as_typed, recorded_rows
from gasledger.application.contracts.vacancy import free_meters
from gasledger.application.disputes.dispute_view import DisputeView, disputes_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money import statements
from gasledger.application.personal import contact_on
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts import debits, recurring
from gasledger.domain.contracts.adjustments import Agreement, MeterError
from gasledger.domain.contracts.contacts import Contact
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.customers import quantities_for
from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.domain.contracts.terms import term_end_month, term_of
from gasledger.domain.effective import effective_events
from gasledger.domain.money.allocation import allocate, balance_yen
from gasledger.domain.money.payment_register import PaymentRegister, Receipt
from gasledger.domain.money.recurring import RecurringItem
from gasledger.rules.months import add_months, month_of
from gasledger.rules.period import Span
from gasledger.storage import vault
from gasledger.storage.read_models.contracts import Listing, listings
from gasledger_projections.receivables.compaction import next_work
from gasledger_projections.receivables.statement import Statement


class MonthFigures(NamedTuple):
    month: str
    now: Decimal | int | None
    year_before: Decimal | int | None


class Possible(NamedTuple):
    """Which of the things that depend on a contract's state can now be done."""

    pay: bool
    read_or_move_out: bool
    stop_supply: bool
    resume_supply: bool
    mend_final_reading: bool
    move_next_tenant_in: bool
    agree_usage: bool
    change: bool
    change_contact: bool
    debit: bool
    refund: bool
    write_off: bool
    instalments: bool
    forget: bool

    @classmethod
    def on(cls, contract: Contract, statement: Statement, *, has_free_meter: bool) -> "Possible":
        owed_yen, is_erased = balance_yen(contract.receivables), contract.archive.is_forgotten
        has_work, may_change = next_work(contract) is not None, not contract.is_annulled and not is_erased
        is_settled = contract.is_closed and not (owed_yen or has_work or statement.to_clear_yen)
        is_awaited = bool(contract.running_disputes or debits.unanswered_requests(contract, statement.as_of))
        is_stopped = bool(contract.stopped_since(date.max))
        to_come = statement.offset_yen, statement.final_bill_yen, statement.accruing_yen, statement.differences_yen
        spare_yen = -owed_yen - max(sum(to_come) + statement.items_yen, 0)
        return cls(
            pay=not is_settled,
            read_or_move_out=not contract.end_date,
            stop_supply=not contract.end_date and not is_stopped,
            resume_supply=not contract.end_date and is_stopped,
            mend_final_reading=bool(contract.end_date) and may_change,
            move_next_tenant_in=has_free_meter,
            agree_usage=may_change and (has_work or contract.billed_through is not None),
            change=may_change,
            change_contact=not is_erased,
            debit=not is_settled and may_change,
            refund=spare_yen > 0 and not statement.is_final_bill_held,
            write_off=owed_yen > 0,
            instalments=owed_yen > 0 and not contract.payer_on(date.max),
            forget=is_settled
            and not (is_awaited or statement.differences_yen or statement.bill_differences or is_erased),
        )


@dataclass
class AccountView:
    listing: Listing
    contact: Contact
    contact_changes_on: date | None
    """The day of a change of contact that is still to come."""
    route: str | None
    use_class: str | None
    can: Possible
    tariff: str
    meters: list[str]
    quantities: dict[str, Decimal]
    end_date: date | None
    is_annulled: bool
    stopped_on: date | None
    """The day of the stop that is in force."""
    term_ends: str | None
    overdue: set[str]
    """The ids of the charges that a reminder could demand."""
    unsent: set[str]
    """The ids of the charges whose deadlines are not fixed until their letter goes out."""
    receipts: dict[str, Receipt]
    """Its payments, by reference."""
    recurring: list[RecurringItem]
    statement: Statement
    timeline: list[HistoryEntry]
    usage: list[MonthFigures]
    charges: list[MonthFigures]
    disputes: list[DisputeView]
    agreements: list[Agreement]
    meter_errors: list[MeterError]
    arrears: ArrearsView
    to_call_off: list[str]
    """Its id, if the crew must be told not to stop it."""


def account(ledger: LedgerApplication, identifier: str, as_of: date, known_at: datetime | None) -> AccountView:
    with ledger.db.reading():
        statement = statements.statement(ledger, identifier, as_of, known_at)
        history = statements.known_by(ledger.repository.history(identifier), known_at)
        reference = ledger.repository.reference()
        contract = Contract.fold(identifier, history)
        bills = [debt.bill for debt in contract.receivables.debts if debt.bill and debt.obligation_date <= as_of]
        tariff = plan_for(contract, reference, as_of, as_of).current_tariff
        term = None if contract.end_date else term_of(reference, tariff, as_of)
        waiting = statement.bill_differences
        return AccountView(
            listing=listings(ledger.db, [contract])[0],
            contact=contact_on(ledger.db, contract, as_of),
            contact_changes_on=next((each.on for each in contract.contacts if each.on > as_of), None),
            route=contract.route_on(as_of),
            use_class=contract.use_class_on(as_of),
            can=Possible.on(contract, statement, has_free_meter=bool(free_meters(ledger.repository, contract))),
            tariff=tariff,
            meters=[line[-1].id for line in contract.lines()],
            quantities=dict(sorted(quantities_for(contract, Span(as_of, as_of)).items())),
            end_date=None if contract.is_annulled else contract.end_date,
            is_annulled=contract.is_annulled,
            stopped_on=contract.stopped_since(as_of),
            term_ends=term_end_month(contract, term, max(as_of, contract.start_date)) if term else None,
            overdue=_overdue(contract, as_of),
            unsent={charge_id(identifier, debt.number) for debt in contract.receivables.debts if debt.is_unsent},
            receipts=_receipts_in(history),
            recurring=recurring.standing(contract, as_of),
            statement=statement,
            timeline=history_entries(history)[::-1],
            usage=_against_year_before(
                [*contract.archive.carried_m3.items()]
                + [(bill.period_end, bill.usage_m3) for bill in bills]
                + [(each.period_end, each.usage_m3) for each in waiting]
            ),
            charges=_against_year_before(
                [(bill.period_end, bill.gas.yen) for bill in bills]
                + [(each.period_end, each.amount_yen) for each in waiting]
            ),
            disputes=disputes_of(ledger, contract),
            agreements=contract.own_agreements,
            meter_errors=[each for each in contract.meter_errors if each.contract == contract.id],
            arrears=arrears_view(ledger.repository, contract, as_of),
            to_call_off=to_call_off(ledger.repository, [identifier], as_of) if contract.awaits_the_crew else [],
        )


def _overdue(contract: Contract, day: date) -> set[str]:
    found = debits.collectibles(contract, allocate(contract.receivables, day), day)
    late = (each.allocation for each in found if each.free_yen and debits.is_overdue(contract, each.allocation, day))
    return {charge_id(contract.id, each.debt.number) if each.debt.number else "" for each in late}


def _receipts_in(history: Sequence[ev.Recorded]) -> dict[str, Receipt]:
    register = PaymentRegister()
    for recorded in effective_events(history):
        register.follow(recorded.event)
    return {reference: receipt for reference in register.latest if (receipt := register.receipt(reference))}


def _against_year_before(figures: Sequence[tuple[date, Decimal | int]]) -> list[MonthFigures]:
    totals: dict[str, Decimal | int] = {}
    for day, figure in figures:
        totals[month_of(day)] = totals.get(month_of(day), 0) + figure
    months = [add_months(max(totals), offset) for offset in range(-11, 1)] if totals else []
    return [MonthFigures(month, totals.get(month), totals.get(add_months(month, -12))) for month in months]


def opening_as_typed(ledger: LedgerApplication, identifier: str) -> dict[str, str]:
    """Gives the row of a contract's first meter, for someone to mend."""
    contract = ledger.repository.contract(identifier)
    digest = contract.details or ""
    return as_typed(recorded_rows(contract, vault.read(ledger.db, [digest]).get(digest, {}))[0])
