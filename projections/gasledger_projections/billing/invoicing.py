"""Puts each charge that a run issues on an invoice."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple, Protocol

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.customers import takes_paper_bill
from gasledger.domain.money.allocation import invoiced_balance_yen
from gasledger.errors import Hold
from gasledger.in_step import Steps, alone
from gasledger.rules import holds
from gasledger.rules.months import month_of
from gasledger_projections.billing.replacements import CARRIED_WAIVER
from gasledger_projections.tariffs.pricing import Pricer


class DebitDateAfter(Protocol):
    def __call__(self, contract: Contract, day: date, promised: date = date.min, /) -> date | None:
        """Gives the debit date that a contract's letter of that day names, if the office has one.

        It is never before the date that is already `promised` for one of the letter's debts.
        """


class Mailing(NamedTuple):
    """What an invoice needs to know of how the office sends and collects."""

    pricer: Pricer
    debit_date_after: DebitDateAfter
    posts_from_outbox: bool = False


def invoice_all(contract: Contract, run: Iterable[ev.Event], events: list[ev.Event], mailing: Mailing) -> Hold | None:
    """Applies each of a run's events to the contract, and adds it to `events`. What came before a hold is kept."""
    return alone(invoicing(contract, run, events, mailing))


def invoicing(
    contract: Contract, run: Iterable[ev.Event], events: list[ev.Event], mailing: Mailing
) -> Steps[Hold | None]:
    """Does as `invoice_all`, in steps."""
    lines: list[ev.ChargeIssued] = []
    held, last_version = None, 0
    try:
        for event in run:
            yield
            if type(event) is ev.ChargeIssued:
                if contract.invoiced_on and event.on < contract.invoiced_on:
                    raise holds.invoiced_later(event.on, contract.invoiced_on)
                if lines and not shares_invoice(lines[0].charge, event):
                    _close(contract, lines, last_version)
                    lines = []
                lines.append(event)
                _say_how_it_goes(contract, lines, mailing)
                last_version = contract.version + 1
            contract.apply(event, contract.version + 1)
            events.append(event)
            yield
    except Hold as hold:
        held = hold
    if lines:
        _close(contract, lines, last_version)
    return held


def invoiced(copy: Contract, run: Iterable[ev.Event], mailing: Mailing) -> list[ev.Event]:
    """Lists all of a run's events, or its hold. They are applied to the contract, so give a copy."""
    events: list[ev.Event] = []
    if hold := invoice_all(copy, run, events, mailing):
        raise hold
    return events


def _say_how_it_goes(contract: Contract, lines: Sequence[ev.ChargeIssued], mailing: Mailing) -> None:
    """Gives an invoice's newest line its debit date, and says whether it awaits a letter."""
    line, day = lines[-1], lines[-1].on
    if contract.debit_switches and (debit_on := mailing.debit_date_after(contract, day)):
        line.debit_on = debit_on if contract.pays_by_debit(debit_on) else None
    if contract.payer_on(day):
        line.awaits_letter = True
    elif contract.is_paperless_on(day) or _has_not_asked_for_paper(contract, lines[0].charge, day, mailing.pricer):
        line.paperless = True
    else:
        line.awaits_letter = mailing.posts_from_outbox


def _has_not_asked_for_paper(contract: Contract, first: ev.Charge, day: date, pricer: Pricer) -> bool:
    """Tells whether the tariff sends paper only for a fee, and the customer has not asked for it and needs no slip."""
    if first.kind != "gas" or not contract.debit_switches or not pricer.asks(first.tariff).fees:
        return False
    has_a_fee = any(fee.when == "paper_bill" for fee in pricer.version(first.tariff, first.version).fees)
    return has_a_fee and contract.pays_by_debit(day) and not takes_paper_bill(contract, first.period_end)


def _close(contract: Contract, lines: Sequence[ev.ChargeIssued], last_version: int) -> None:
    """Totals an invoice on its last line. That line is already folded, so its letter is added here."""
    lines[-1].invoice = record_of(contract, lines)
    contract.letters.add_invoice(lines[-1], last_version)


def shares_invoice(first: ev.Charge, later: ev.ChargeIssued) -> bool:
    """Tells whether the same run's next charge goes on the invoice that `first` began."""
    if first.kind == "gas":
        # Without a waiver that it inherits, a bill would ask for yen that are not owed.
        return later.charge.billed_with == first.number or CARRIED_WAIVER in later.causes
    return later.charge.kind != "gas"


def record_of(contract: Contract, lines: Sequence[ev.ChargeIssued]) -> ev.InvoiceRecord:
    """Totals the invoice of those charges. The contract must be as it was just after them.

    The balance is the account's own, so a write-off that they lower or restore shows in what is brought forward.
    """
    first, day = lines[0].charge, lines[0].on
    charges_yen = tax_yen = 0
    for issued in lines:
        charges_yen += issued.charge.amount_yen
        tax_yen += issued.charge.tax_yen
    brought_forward_yen = invoiced_balance_yen(contract.receivables, day) - charges_yen
    record, end = ev.InvoiceRecord(first.number, brought_forward_yen, charges_yen, tax_yen), first.period_end
    if first.kind == "gas" and (end.month != day.month or end.year != day.year):
        record.month = month_of(end)
    return record
