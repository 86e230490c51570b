"""Goodwill on a bill: waiving its late charges, and moving its deadlines."""

from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal
from gasledger.domain.money.receivables import OpenItem
from gasledger.domain.reference_data import ReferenceData
from gasledger.rules.deadlines import working_day
from gasledger.rules.months import months_later
from gasledger.rules.trace import RECORD, SILENT

_MOST_MONTHS_EXTENDED = 6


def waive_lateness(contract: ContractState, charge: ev.Charge, on: date) -> Decision:
    """Waives all the lateness that a gas bill bears, now or later; or what is left of one late charge."""
    name = charge_id(contract.id, charge.number)
    if charge.kind == "gas":
        if not contract.receivables.bill(charge.number).free_until:
            return ALREADY_RECORDED
        return Decision([ev.LatenessWaived(on=on, contract=contract.id, bill=charge.number)])
    if charge.kind not in ev.LATE_KINDS or charge.amount_yen < 0 or not charge.about:
        raise refusal("charge", "relief.not_waivable", charge=name, kind=charge.kind, yen=charge.amount_yen)
    debt, late = contract.receivables.debt(charge.number), contract.receivables.bill(charge.about).late
    if not late or not late.yen or not debt.amount_yen or charge.number in contract.archive.waived_late_charges:
        return ALREADY_RECORDED
    waived = ev.LatenessWaived(
        on=on,
        contract=contract.id,
        bill=charge.about,
        charge=charge.number,
        amount_yen=min(debt.amount_yen, late.yen),
        tax_yen=min(debt.tax_yen, late.tax_yen),
    )
    return Decision([waived])


def extend_deadlines(
    contract: ContractState, charge: ev.Charge, due: date, early: date | None, on: date, reference: ReferenceData
) -> Decision:
    """Moves the deadlines to `due`, or the early one to `early` if that is given. Refuses to bring one forward."""
    name = charge_id(contract.id, charge.number)
    if early and early > due:
        raise refusal("early", "relief.early_after_due")
    if charge.amount_yen < 0 or not charge.due_date:
        raise refusal("charge", "relief.no_deadline", charge=name)
    debt, version = contract.receivables.debt(charge.number), reference.tariffs[charge.tariff].nearest(charge.version)
    payment, calendar = version.payment, reference.holidays.calendar(version.supplier)
    if payment.due_moves_past_holidays:
        due = working_day(due, payment, calendar, RECORD, SILENT)
    now = _deadlines_of(debt, contract.id, on)
    extended = ev.DeadlinesExtended(on=on, contract=contract.id, charge=debt.number, due_date=max(due, now.due_date))
    if now.early_deadline:
        extended.early_deadline = max(early or due, now.early_deadline)
        extended.free_until = now.free_until and extended.early_deadline
    elif now.free_until:
        extended.free_until = now.free_until + (extended.due_date - now.due_date)
    if extended != now:
        is_far = due > months_later(now.due_date, _MOST_MONTHS_EXTENDED)
        far = objection("due", "caution.long_extension", charge=name, was=now.due_date, day=due)
        return Decision([extended], cautions=[far] if is_far else [])
    if due in (now.due_date, now.early_deadline):
        return ALREADY_RECORDED
    raise refusal("due", "relief.not_later", charge=name, day=now.early_deadline or now.due_date)


def _deadlines_of(debt: OpenItem, contract: str, on: date) -> ev.DeadlinesExtended:
    now = ev.DeadlinesExtended(on=on, contract=contract, charge=debt.number, due_date=debt.due_date or on)
    if debt.bill:
        now.early_deadline, now.free_until = debt.bill.early_deadline, debt.bill.free_until
    return now
