"""Recurring items as charges: with each gas bill, and as the differences that a late or revised fact calls for.

A bill answers for each item once for each of its periods, by today's readings. So a cancelled bill gives its items
back, and the bill that replaces it bears them anew.
"""

from collections.abc import Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.receivables import OpenItem
from gasledger.domain.money.recurring import Borne, RecurringItem
from gasledger.rules.rating import contained_tax
from gasledger.rules.trace import ASSUMPTION, GENERAL, RECORD, Trace
from gasledger_projections.billing.coverage import periods_of
from gasledger_projections.billing.issuing import Occasion
from gasledger_projections.billing.items import charge_for
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer


def recurring_due(contract: Contract, pricer: Pricer, bill: ev.Charge, on: date) -> Iterator[ev.Event]:
    """Issues the items whose dates hold the reading day of a gas bill that has just been issued."""
    for item in contract.recurring:
        if charge := _with_its_bill(contract, pricer, item, bill.number, on):
            yield contract.issue(charge, on)


def recurring_differences(
    contract: Contract,
    pricer: Pricer,
    periods: Sequence[Period],
    bills: Sequence[OpenItem],
    occasion: Occasion,
    first_item: int | None,
) -> Iterator[ev.Event]:
    """Issues what these bills should have borne, less what they have. `first_item` is of the same invoice, if any."""
    for debt in bills:
        read_on = _reading_days(contract, debt.number, periods)
        for item in contract.recurring:
            # What was billed with the other kind of tax is given back first.
            for is_taxed in (not item.is_taxed, item.is_taxed):
                blank = Borne(debt.number, item.reference, is_taxed)
                while charge := _difference(contract, pricer, item, blank, read_on, first_item, occasion.on):
                    if occasion.waive_undercharges and charge.amount_yen > 0:
                        yield contract.waive(charge, occasion.on, occasion.causes)
                    else:
                        yield contract.issue(charge, occasion.on, occasion.causes)
                        first_item = first_item or (None if charge.about else charge.number)


def derive_recurring(contract: Contract, pricer: Pricer, charge: ev.Charge, on: date) -> ev.Charge | None:
    """Derives a recurring item's charge again. Of the issued one it takes only which is meant."""
    item, bill = contract.recurring_item(charge.reference or ""), charge.for_bill or 0
    if not item:
        return None
    if not charge.amends_recurring:
        return _with_its_bill(contract, pricer, item, bill, on)
    periods = periods_after(contract, pricer.quiet(), contract.receivables.bill(bill).covers_after)
    blank = Borne(bill, item.reference, charge.tax_percent is not None)
    return _difference(contract, pricer, item, blank, _reading_days(contract, bill, periods), charge.billed_with, on)


def _with_its_bill(contract: Contract, pricer: Pricer, item: RecurringItem, bill: int, on: date) -> ev.Charge | None:
    read_on = contract.receivables.bill(bill).period_end
    if not (yen := item.yen_on(read_on)):
        return None
    _explain(item, read_on, yen, pricer.trace)
    return replace(charge_for(contract, pricer, item.once(read_on, yen), bill, on), for_bill=bill)


def _reading_days(contract: Contract, bill: int, periods: Sequence[Period]) -> list[date]:
    return [period.span.end for period in periods_of(contract, contract.receivables.bill(bill), periods)]


def _difference(
    contract: Contract,
    pricer: Pricer,
    item: RecurringItem,
    blank: Borne,
    read_on: Sequence[date],
    first_item: int | None,
    on: date,
) -> ev.Charge | None:
    """Gives the next charge that brings a bill to what it should have borne. Each lowers at most one debt.

    `blank` says which bill and which kind of tax, and stands for a bill that has borne nothing yet.
    """
    borne = contract.archive.borne(blank.bill, item.reference, blank.is_taxed) or blank
    billed_to, should_yen = contract.receivables.bill(borne.bill).period_end, 0
    for day in read_on:
        if borne.is_taxed == item.is_taxed and item.yen_on(day):
            should_yen += item.amount_yen
            _explain(item, day, item.amount_yen, pricer.trace)
    if not should_yen:
        pricer.trace.note("not_recurring", 0, RECORD, description=item.description, day=billed_to)
    waived_yen = min(borne.waived_yen, max(should_yen - borne.issued.yen, 0))
    if not (yen := should_yen - borne.issued.yen - waived_yen):
        return None
    pricer.trace.note("difference", yen, ASSUMPTION, should=should_yen, issued=borne.issued.yen, waived=waived_yen)
    once = replace(item.once(billed_to, yen), is_taxed=borne.is_taxed)
    debts = [debt for debt in map(contract.receivables.debt, borne.debts) if debt.amount_yen]
    if yen < 0 and debts:
        # Its tax and dates are those of the debt, so the working of a new item is left out.
        charge = _lowering(charge_for(contract, pricer.quiet(), once, None, on), debts[-1], pricer.trace)
    else:
        charge = charge_for(contract, pricer, once, first_item, on)
    return replace(charge, for_bill=borne.bill)


def _lowering(credit: ev.Charge, debt: OpenItem, trace: Trace) -> ev.Charge:
    """Turns a credit into a difference that lowers a debt, as far as that goes, from the day on which it arose."""
    yen, tax_yen = max(credit.amount_yen, -debt.amount_yen), 0
    if yen != credit.amount_yen:
        trace.note("takes_back", yen, ASSUMPTION, day=debt.obligation_date)
    if credit.tax_percent is not None:
        left_yen = min(contained_tax(debt.amount_yen + yen, credit.tax_percent, GENERAL, trace), debt.tax_yen)
        tax_yen = left_yen - debt.tax_yen
        trace.note("tax_difference", tax_yen, ASSUMPTION, should=left_yen, issued=debt.tax_yen)
    trace.note("lowers_original", debt.obligation_date, ASSUMPTION)
    return replace(credit, amount_yen=yen, tax_yen=tax_yen, obligation_date=debt.obligation_date, about=debt.number)


def _explain(item: RecurringItem, day: date, yen: int, trace: Trace) -> None:
    key = "recurring_until" if item.until else "recurring"
    dates = {"day": day, "since": item.since, "until": item.until}
    trace.note(key, yen, GENERAL, description=item.description, reference=item.reference, **dates)
