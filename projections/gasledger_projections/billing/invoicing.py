"""Puts each charge that a run issues on an invoice."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import invoiced_balance_yen
from gasledger.errors import Hold
from gasledger.rules import holds
from gasledger.rules.months import month_of
from gasledger_projections.billing.replacements import CARRIED_WAIVER

DebitDateAfter = Callable[[Contract, date], date | None]
"""Gives the debit date that a contract's invoice of that day names, if the office has one."""


def invoice_all(
    contract: Contract, run: Iterable[ev.Event], events: list[ev.Event], debit_date_after: DebitDateAfter
) -> Hold | None:
    """Applies each of a run's events to the contract, and adds it to `events`. What came before a hold is kept."""
    lines: list[ev.ChargeIssued] = []
    held = None
    try:
        for event in run:
            if type(event) is ev.ChargeIssued:
                if contract.invoiced_on and event.on < contract.invoiced_on:
                    raise holds.invoiced_later(event.on, contract.invoiced_on)
                if contract.debit_switches and (day := debit_date_after(contract, event.on)):
                    event.debit_on = day if contract.pays_by_debit(day) else None
                if lines and not shares_invoice(lines[0].charge, event):
                    lines[-1].invoice = record_of(contract, lines)
                    lines = []
                lines.append(event)
            contract.apply(event, contract.version + 1)
            events.append(event)
    except Hold as hold:
        held = hold
    if lines:
        lines[-1].invoice = record_of(contract, lines)
    return held


def invoiced(copy: Contract, run: Iterable[ev.Event], debit_date_after: DebitDateAfter) -> list[ev.Event]:
    """Lists all of a run's events, or its hold. They are applied to the contract, so give a copy."""
    events: list[ev.Event] = []
    if hold := invoice_all(copy, run, events, debit_date_after):
        raise hold
    return events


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
