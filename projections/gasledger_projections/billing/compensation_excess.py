"""Gives back what a compensation is now above its limit. It never raises one."""

from datetime import date

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.contracts.archive import DecidedCompensation
from gasledger.domain.contracts.contract import Contract
from gasledger.rules.months import month_of
from gasledger.rules.rating import contained_tax
from gasledger.rules.trace import ASSUMPTION, RECORD
from gasledger_projections.billing.compensations import ContractYear, NoSuchYear
from gasledger_projections.billing.differences import dated
from gasledger_projections.tariffs.pricing import Pricer


def excesses(contract: Contract, pricer: Pricer, on: date) -> list[ev.Charge]:
    if not contract.receivables.compensated_through:
        return []
    contract.require_whole()
    return [charge for each in contract.archive.compensations if (charge := excess(contract, pricer, each, on))]


def excess(contract: Contract, pricer: Pricer, decided: DecidedCompensation, on: date) -> ev.Charge | None:
    if decided.number is None or not (debt := contract.receivables.debt(decided.number)).amount_yen:
        return None
    try:
        limit_yen = ContractYear(contract, pricer, month_of(decided.year_end)).limit_yen(decided.kind)
    except NoSuchYear:
        limit_yen = 0
    if limit_yen is None or limit_yen >= debt.amount_yen:
        return None
    original, trace = decided.charge, pricer.trace
    yen = limit_yen - debt.amount_yen
    trace.note("difference", yen, RECORD, should=limit_yen, issued=debt.amount_yen, waived=0)
    tax_yen = contained_tax(limit_yen, original.tax_percent or ev.ZERO, ASSUMPTION, trace)
    trace.note("tax_difference", tax_yen - debt.tax_yen, ASSUMPTION, should=tax_yen, issued=debt.tax_yen)
    charge = replace(
        original,
        amount_yen=yen,
        tax_yen=tax_yen - debt.tax_yen,
        about=debt.number,
        limit_yen=limit_yen,
        obligation_date=on,
        due_date=None,
    )
    return dated(contract, pricer, charge)
