"""The course of arrears: which notice of stopping is due, the days that it gives, and when supply may stop.

Each function is given the overdue debts as a reminder could demand them, after all the money that is recorded.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.contracts.letters import SentNotice, Unsent
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.money.receivables import OpenItem
from gasledger.domain.office import StopRules
from gasledger.messages import Message
from gasledger.rules.months import DAY

_TO_HEAR_OF_A_PAYMENT = timedelta(2)
"""A notice asks for payment this long before the stop, so that a store or bank reports it before the crew goes."""


class Course(NamedTuple):
    """The notices that have been sent for debts that are still overdue."""

    first: SentNotice
    last: SentNotice | None
    debts: list[Collectible]
    """The overdue debts that each of those notices names."""

    @property
    def yen(self) -> int:
        """Gives what is left to pay before supply is safe."""
        return max(min(_yen(self.debts), self.first.left_yen, (self.last or self.first).left_yen), 0)


def course_on(contract: ContractState, overdue: Sequence[Collectible], day: date) -> Course | None:
    """Finds the latest first notice that was sent by that day and still counts, and any last one after it."""
    sent = [each for each in contract.letters.stop_notices if each.sent_on <= day]
    firsts = [place for place, each in enumerate(sent) if not each.is_last]
    if not firsts or _has_lapsed(contract, first := sent[firsts[-1]], day):
        return None
    last = sent[-1] if sent[-1].is_last else None
    debts = [each for each in overdue if all(_names(notice, each.allocation.debt) for notice in (first, last or first))]
    return Course(first, last, debts) if debts else None


def is_under_notice(contract: ContractState, overdue: Sequence[Collectible], day: date, rules: StopRules) -> bool:
    """Tells whether a notice asks for overdue debts. A reminder would then give a later day than the notice does."""
    if why_spared(contract, day, keeps_a_plan=False):
        return False
    course = course_on(contract, overdue, day)
    is_running = course is not None and course.yen >= rules.least_yen
    return is_running or contract.letters.stop_notice is not None


def _names(notice: SentNotice, debt: OpenItem) -> bool:
    """Tells whether a notice covers a debt. One that has since been given a later due date needs new notices."""
    return debt.number in notice.debts and (debt.due_date or date.max) < notice.sent_on


def _has_lapsed(contract: ContractState, notice: SentNotice, day: date) -> bool:
    """Tells whether a plan, dispute, reminder or stop has come since, or someone else now holds or pays for it."""
    was_reminded = any(notice.sent_on < sent_on <= day for sent_on in contract.letters.kept_reminders_sent)
    has_new_holder = (contract.succeeded_on(day) or date.min) > notice.sent_on
    was_stopped = any(notice.sent_on <= each.stopped_on <= day for each in contract.stoppages)
    is_overtaken = notice.overtaken_on is not None and notice.overtaken_on <= day
    return was_reminded or has_new_holder or was_stopped or is_overtaken or notice.payer != contract.payer_on(day)


def why_spared(contract: ContractState, day: date, *, keeps_a_plan: bool) -> Message | None:
    """Tells what keeps a contract from every notice and stop, whatever it owes."""
    if contract.end_date:
        return Message("arrears.because_ended")
    if since := contract.stopped_since(day):
        return Message("arrears.because_stopped", day=since)
    if contract.is_protected_on(day):
        return Message("arrears.because_protected")
    if keeps_a_plan:
        return Message("arrears.because_on_plan")
    return Message("arrears.because_of_a_dispute") if contract.running_disputes else None


def notice_due(
    contract: ContractState, overdue: Sequence[Collectible], day: date, rules: StopRules
) -> ev.StopNoticeIssued | None:
    """Gives the notice that is due that day, if any. The last names only what is left of the first."""
    if any(each.sent_on > day for each in contract.letters.stop_notices):
        return None
    course = course_on(contract, overdue, day)
    if course and course.yen >= rules.least_yen:
        is_due = not course.last and day >= course.first.sent_on + rules.between_notices
        return _notice(contract, course.debts, day, is_last=True) if is_due else None
    if overdue and _yen(overdue) >= rules.least_yen and _was_reminded(contract, overdue, day):
        return _notice(contract, overdue, day, is_last=False)
    return None


def _was_reminded(contract: ContractState, overdue: Sequence[Collectible], day: date) -> bool:
    """Tells whether a reminder of these arrears went out on an earlier day. One from before a plan is of others."""

    def overdue_since(collectible: Collectible) -> date:
        debt, plans = collectible.allocation.debt, collectible.allocation.plans
        return max([debt.due_date or day, *(course.last_day for course in plans if course.plan.on <= day)])

    since = max(min(map(overdue_since, overdue)), (contract.succeeded_on(day) or date.min + DAY) - DAY)
    return any(since < sent_on < day for sent_on in contract.letters.kept_reminders_sent)


def _notice(contract: ContractState, debts: Sequence[Collectible], day: date, *, is_last: bool) -> ev.StopNoticeIssued:
    asked = Counter[int]()
    for each in debts:
        asked[each.allocation.debt.number] += each.free_yen
    return ev.StopNoticeIssued(
        on=day, contract=contract.id, debts=dict(asked), is_last=is_last, payer=contract.payer_on(day)
    )


def terms_of(
    contract: ContractState, notice: Unsent, sent_on: date, reminded_until: date, rules: StopRules
) -> ev.StopTerms:
    """Counts a notice's days from its sending. `reminded_until` is the day by which the last reminder asked for it."""
    debts = [debt for debt in contract.receivables.unsettled_debts() if debt.number in notice.named]
    days = [
        min((debt.obligation_date for debt in debts), default=notice.on) + rules.after_obligation + DAY,
        max([reminded_until, *map(_promised_until, debts)]) + _TO_HEAR_OF_A_PAYMENT,
        sent_on + max(rules.last_notice, _TO_HEAR_OF_A_PAYMENT + DAY),
    ]
    if notice.kind == "last_notice":
        firsts = [each for each in contract.letters.stop_notices if not each.is_last]
        days += [each.stop_from for each in firsts[-1:]]
    else:
        days.append(sent_on + max(rules.first_notice, rules.between_notices + rules.last_notice))
    return ev.StopTerms(max(days) - _TO_HEAR_OF_A_PAYMENT, max(days))


def _promised_until(debt: OpenItem) -> date:
    """Gives the last day on which another letter said that the debt would be debited, or could be paid."""
    return max(filter(None, (debt.debit_on, debt.retry_on, debt.next_debit_on, debt.slip_until, date.min)))


def stop_from(course: Course, rules: StopRules) -> date:
    """Gives the first day on which supply may stop. It is never sooner than a notice said, whatever the settings."""
    debts = [each.allocation.debt for each in course.debts]
    oldest = min(debt.obligation_date for debt in debts)
    told = (course.last or course.first).stop_from
    return max(told, oldest + rules.after_obligation + DAY, max(map(_promised_until, debts)) + _TO_HEAR_OF_A_PAYMENT)


def lacking_for_a_stop(
    contract: ContractState, overdue: Sequence[Collectible], day: date, rules: StopRules
) -> Iterator[Message]:
    """Yields what is missing before supply may stop that day, for a contract that nothing spares."""
    course = course_on(contract, overdue, day)
    if not overdue:
        yield Message("arrears.because_nothing_overdue")
    elif not course and _is_paid(contract, day):
        yield Message("arrears.because_notice_paid")
    elif course and course.yen < rules.least_yen:
        yield Message("arrears.because_little_is_left", yen=course.yen, least=rules.least_yen)
    elif not course or not course.last:
        yield Message("arrears.because_no_last_notice") if course else Message("arrears.because_no_notice")
        if contract.letters.stop_notice:
            yield Message("arrears.because_notice_unsent")
    elif day < (first_day := stop_from(course, rules)):
        yield Message("arrears.because_too_soon", day=first_day)


def _is_paid(contract: ContractState, day: date) -> bool:
    """Tells whether its latest notice has been met, and nothing else has come since."""
    notices = contract.letters.stop_notices
    return bool(notices) and notices[-1].left_yen <= 0 and not _has_lapsed(contract, notices[-1], day)


def _yen(debts: Sequence[Collectible]) -> int:
    return sum(each.free_yen for each in debts)
