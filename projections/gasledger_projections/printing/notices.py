"""What the notice of a failed debit asks for on the day that it goes out, and how."""

from collections.abc import Sequence
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts import debits, failed_debits, instalment_plans
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.contracts.letters import Unsent
from gasledger.domain.money.allocation import allocate
from gasledger.domain.money.debiting import CARD_DECLINED, NAME_DIFFERS, DebitRequest
from gasledger.domain.money.directions import as_asked
from gasledger.domain.money.receivables import OpenItem
from gasledger.rules.months import DAY
from gasledger_projections.billing.invoicing import Mailing
from gasledger_projections.billing.late_charges import lateness_yen
from gasledger_projections.printing.account import working_mandate
from gasledger_projections.tariffs.pricing import Pricer


def asked_for(contract: Contract, collectibles: Sequence[Collectible], day: date) -> list[Collectible]:
    """Keeps the debts that it is about: those of a second debit that is news, or else those that nothing asks for."""
    failed = failed_debits.on_the_notice(contract, collectibles, day)
    untold = [each for each in failed if _is_news(each)]
    free = [each for each in failed if each.free_yen and not _is_on_a_slip(each.allocation.debt)]
    if request := _coming_request(contract, untold, day) or (not free and _coming_request(contract, failed, day)):
        return [each for each in failed if each.awaited_on == request.on]
    return free


def _is_news(collectible: Collectible) -> bool:
    debt = collectible.allocation.debt
    return bool(debt.failed_debits) and debt.retry_on != collectible.awaited_on


def _is_on_a_slip(debt: OpenItem) -> bool:
    """Tells whether an earlier notice gave it a slip, and no debit of it has failed since."""
    return debt.slip_until is not None and debt.slip_until >= max(debt.failed_debits, default=date.min)


def complete(sent: ev.LetterSent, contract: Contract, notice: Unsent, mailing: Mailing, pay_by: date) -> None:
    """Gives a notice's sending its terms, and its debit if it has one. `pay_by` is the deadline for any slip."""
    day, failed_on, result = sent.on, notice.on, notice.failure
    collectibles = debits.collectibles(contract, as_asked(allocate(contract.receivables)), day)
    debits.take_off_unbilled_credit(contract, collectibles)
    asked = asked_for(contract, collectibles, day)
    sent.account = sent.debit_on = None
    plan = instalment_plans.progress(contract, day) if contract.receivables.plans else None
    plan_ends_after = plan.course.last_day if plan and plan.is_kept and plan.course.missed_on <= day else None
    if request := _coming_request(contract, asked, day):
        lines = tuple(_line(each, each.awaited_yen, mailing.pricer) for each in asked)
        sent.account, sent.debit_on = contract.debiting.mandate_on(request.on), request.on
        sent.notice = ev.NoticeTerms(lines, second_debit_yen=request.amount_yen, plan_ends_after=plan_ends_after)
        return
    sent.notice = terms = ev.NoticeTerms(tuple(_line(each, each.free_yen, mailing.pricer) for each in asked))
    terms.plan_ends_after, debit_on = plan_ends_after, mailing.debit_date_after(contract, day)
    would_end_the_plan = (debit_on or date.max) > (plan_ends_after or date.max)
    mandate = working_mandate(contract, debit_on or day)
    would_fail_again = result in (CARD_DECLINED, NAME_DIFFERS) and mandate == contract.debiting.mandate_on(failed_on)
    if not mandate or would_fail_again or would_end_the_plan:
        terms.pay_by = pay_by
        return
    sent.account, sent.debit_on = mandate, debit_on
    if debit_on and mailing.pricer.reference.is_second_debit_date(contract.routes, debit_on):
        takes = (
            each
            for each in collectibles
            if not debits.why_not_debited(contract, each.allocation.debt, debit_on, day, again=True)
        )
        terms.second_debit_yen = max(sum(each.free_yen for each in takes), terms.amount_yen)


def _coming_request(contract: Contract, collectibles: Sequence[Collectible], day: date) -> DebitRequest | None:
    days = (each.awaited_on for each in collectibles if each.awaited_on and each.awaited_on >= day)
    first = min(days, default=None)
    return contract.debiting.requests[first] if first else None


def _line(collectible: Collectible, yen: int, pricer: Pricer) -> ev.NoticeLine:
    debt = collectible.allocation.debt
    kind = None if debt.kind in ("refund", "offset", "opening") else debt.kind
    line = ev.NoticeLine(debt.number, kind, None, yen, debt.due_date, None, None, 0)
    if not (bill := debt.bill):
        return line
    line.period_end, line.early_deadline = bill.period_end, bill.early_deadline
    if collectible.allocation.plans:  # What paying late costs is for the plan's own letter to say.
        line.due_date = line.early_deadline = None
        return line
    if bill.free_until:
        line.free_until = max(bill.free_until, debt.awaits_debit_through or date.min)
    if bill.free_until and bill.early_deadline:
        line.surcharge_yen, _ = lateness_yen(pricer, debt, bill, [(bill.free_until + DAY, debt.amount_yen)])
    return line
