"""Agrees an instalment plan, and tells how one stands."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal
from gasledger.domain.money.allocation import allocate, plan_courses
from gasledger.domain.money.directions import as_asked
from gasledger.domain.money.instalments import InstalmentPlan, PlanCourse
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message
from gasledger.rules.deadlines import working_day
from gasledger.rules.months import months_later
from gasledger.rules.trace import RECORD, SILENT

_MOST_MONTHS_TO_THE_FIRST = 3


class Progress(NamedTuple):
    """How a plan that is not yet paid off stands on a day."""

    course: PlanCourse
    parts_left: list[ev.Instalment]
    is_kept: bool


def progress(contract: ContractState, day: date) -> Progress | None:
    """Gives the latest plan that was agreed by that day, unless all of it is paid."""
    if not (courses := [each for each in plan_courses(contract.receivables) if each.plan.on <= day]):
        return None
    plan = courses[-1].plan
    open_yen = sum(each.open_yen for each in allocate(contract.receivables) if each.debt.is_under(plan))
    return Progress(courses[-1], plan.parts_left(open_yen), courses[-1].is_in_force(day)) if open_yen else None


def agree(contract: ContractState, count: int, first: date, on: date, reference: ReferenceData) -> Decision:
    """Divides what is owed into equal monthly parts, with the odd yen in the first. Refuses if nothing is owed."""
    if first < on:
        raise refusal("first", "arrears.first_part_past", first=first, day=on)
    if payer := contract.payer_on(on):
        raise refusal("contract", "arrears.plan_for_a_site", contract=contract.id, payer=payer)
    earlier = contract.receivables.plans[-1] if contract.receivables.plans else None
    if earlier and earlier.on > on:
        raise refusal("on", "arrears.later_plan", contract=contract.id, day=earlier.on)
    owed, notes = _owed(contract, on)
    if not owed.total():
        raise refusal("contract", "arrears.nothing_owed", contract=contract.id, day=on, left_out=notes)
    if owed.total() < count:
        raise refusal("parts", "arrears.parts_too_small", yen=owed.total())
    parts = _parts(owed.total(), _days(contract, count, first, on, reference))
    if earlier and _is_the_same(earlier, on, parts):
        return ALREADY_RECORDED
    cautions = []
    if first > months_later(on, _MOST_MONTHS_TO_THE_FIRST):
        cautions.append(objection("first", "arrears.first_part_far", first=first, day=on))
    if (running := progress(contract, on)) and running.is_kept:
        cautions.append(
            objection("contract", "arrears.plan_is_running", contract=contract.id, day=running.course.plan.on)
        )
    agreed = ev.InstalmentsAgreed(on=on, contract=contract.id, debts=dict(owed), parts=parts)
    return Decision([agreed], notes=notes, cautions=cautions)


def _is_the_same(plan: InstalmentPlan, on: date, parts: Sequence[ev.Instalment]) -> bool:
    """Tells whether a plan has these days. Its amounts differ if a part was paid before the command was run again."""
    return plan.on == on and [part.due for part in plan.parts] == [part.due for part in parts]


def _owed(contract: ContractState, day: date) -> tuple[Counter[int], list[Message]]:
    """Gives the open yen of each debt that a plan of that day takes in, and why it leaves out any other."""
    owed, left_out = Counter[int](), Counter[Message]()
    for each in debits.collectibles(contract, as_asked(allocate(contract.receivables, day)), day):
        if why := _why_left_out(contract, each, day):
            left_out[why] += each.allocation.open_yen
        else:
            owed[each.allocation.debt.number] += each.allocation.open_yen
    return owed, [Message("arrears.left_out_of_plan", yen=yen, why=why) for why, yen in left_out.items()]


def _why_left_out(contract: ContractState, collectible: Collectible, day: date) -> Message | None:
    if collectible.awaited_on:
        return Message("arrears.because_at_the_bank", day=collectible.awaited_on)
    if debits.is_disputed(contract, collectible.allocation.debt):
        return Message("arrears.because_disputed")
    if contract.is_left_to_a_former_payer(collectible.allocation.debt, day):
        return Message("arrears.because_former_payers")
    return None


def _days(contract: ContractState, count: int, first: date, on: date, reference: ReferenceData) -> list[date]:
    """Gives that day of each month, moved past the holidays of the contract's terms."""
    version = reference.tariffs[plan_for(contract, reference, on, on).tariff].nearest(on)
    calendar = reference.holidays.calendar(version.supplier)
    days = (months_later(first, months) for months in range(count))
    return [working_day(day, version.payment, calendar, RECORD, SILENT) for day in days]


def _parts(total_yen: int, days: Sequence[date]) -> tuple[ev.Instalment, ...]:
    each_yen, odd_yen = divmod(total_yen, len(days))
    return ev.Instalment(days[0], each_yen + odd_yen), *(ev.Instalment(day, each_yen) for day in days[1:])
