"""What an invoice says beside its amount: what to pay, by when, and what paying later costs."""

from collections.abc import Iterator, Mapping
from datetime import date

from gasledger.wording.printing import paying
from gasledger.wording.printing.letter import day, figure, yen
from gasledger.wording.printing.paying import Paying, way_on
from gasledger_projections.billing.payment_terms import DebitTerms
from gasledger_projections.printing.facts import InvoiceFacts
from gasledger_projections.printing.gas import Gas


def pay_by(facts: InvoiceFacts) -> date:
    return max(facts.terms.due, default=facts.day)


def terms_of(facts: InvoiceFacts, how: Paying) -> Iterator[str]:
    """Yields the sentences that stand beside an invoice's amount, the most important first."""
    balance_yen = facts.asked_yen
    if balance_yen <= 0:
        return _nothing_owed(facts)
    if how.is_enclosed:
        return iter(["この書面でのお支払いは不要です。", paying.in_short(how), *_when_enclosed(facts, how)])
    if how.by_payer:
        return iter([paying.in_short(how), "お支払期限とお支払い方法は、合計請求書でご案内します。"])
    if balance_yen == facts.terms.paid_ahead_yen + facts.terms.former_payers_yen:
        return iter(["今回のお支払いはありません。", *at_the_bank(facts)])
    if facts.terms.instalments and not facts.terms.due and not how.debit:
        return iter(["この書面でのお支払いは不要です。", *_already_provided(facts), *_under_a_plan(facts, how)])
    if facts.terms.instalments and not how.debit and not how.with_invoice:
        return _beside_a_plan(facts, how)
    if facts.terms.by_debit and (how.debit or (how.with_invoice and facts.contract.pays_by_debit(facts.day))):
        return _by_debit(facts, facts.terms.by_debit, how)
    return _by_the_deadlines(facts, how)


def at_the_bank(facts: InvoiceFacts) -> list[str]:
    """Says what is already paid or on its way, so that nobody pays it again."""
    return [*_already_provided(facts), *_debits_beyond_the_balance(facts)]


def overdue(due: Mapping[date, int], today: date, *, is_copy: bool) -> Iterator[str]:
    """Says how much is overdue, where the last deadline alone does not show it."""
    last_day = max(due, default=today)
    if not (earlier_yen := sum(part_yen for on, part_yen in due.items() if on < min(today, last_day))):
        return
    if is_copy and last_day < today:
        yield f"{yen(sum(due.values()))}すべてが、お支払期限を過ぎています。"
    else:
        yield f"うち {yen(earlier_yen)}は、お支払期限を過ぎています。"


def part_of(whole_yen: int, part_yen: int, *, is_copy: bool) -> str:
    """Names a part of a page's amount. On a copy, it is often all that is left."""
    return f"{'この' if is_copy and part_yen == whole_yen else 'うち'} {yen(part_yen)}"


def _part(facts: InvoiceFacts, part_yen: int) -> str:
    return part_of(facts.asked_yen, part_yen, is_copy=facts.is_copy)


def _is_past(facts: InvoiceFacts, deadline: date | None) -> bool:
    """Tells whether a copy is made after that day."""
    return bool(facts.is_copy and deadline and deadline < facts.day)


def _when_enclosed(facts: InvoiceFacts, how: Paying) -> Iterator[str]:
    """Gives a gas bill's own deadlines. The page that asks for its money may be a notice, which says less."""
    if not (gas := _open_gas(facts)) or not gas.charge.free_until:
        return
    early = f"早収期限は {day(gas.charge.early_deadline)}、" if gas.charge.early_deadline else ""
    deadlines = f"このガス料金の{early}お支払期限は {day(gas.charge.due_date)}です。"
    yield f"{how.debit.way.noun}ができなかった場合、{deadlines}" if how.debit else deadlines
    yield "期限を過ぎると、約款に定める加算額や利息を後日ご請求します。"


def _by_the_deadlines(facts: InvoiceFacts, how: Paying) -> Iterator[str]:
    today, terms, last_day, gas = facts.day, facts.terms, pay_by(facts), _open_gas(facts)
    is_a_late_copy = today > max(facts.invoice.issued_on, last_day)
    if gas and gas.charge.early_deadline and not is_a_late_copy:
        passed = "（過ぎています）" * _is_past(facts, gas.charge.early_deadline)
        yield f"早収期限 {day(gas.charge.early_deadline)}{passed}　お支払期限 {day(last_day)}"
    else:
        yield f"お支払期限 {day(last_day)}" + "（過ぎています）" * (last_day < today)
    yield from overdue(terms.due, today, is_copy=facts.is_copy)
    if not terms.clear_by:
        yield from _earlier_deadlines(facts)
    yield from _how_to_pay(facts, how)
    if terms.clear_by:
        yield f"{day(terms.clear_by)}までに全額をお支払いいただければ、追加のご請求はありません。"
    elif gas and (early := gas.charge.early_deadline) and terms.is_behind_older_debts and not _is_past(facts, early):
        yield "ご入金は古いご請求から順に充てますので、早収料金には繰越額を含む全額のお支払いが必要です。"
    if gas and (cost := _cost_of_lateness(facts, gas)):
        yield cost


def _beside_a_plan(facts: InvoiceFacts, how: Paying) -> Iterator[str]:
    """Leads with what this page asks for, which is less than the balance beside it."""
    deadlines, *rest = _by_the_deadlines(facts, how)
    yield f"この書面でのお支払いは {yen(how.amount_yen)}です。\n{deadlines}"
    yield from rest


def _earlier_deadlines(facts: InvoiceFacts) -> Iterator[str]:
    gas = _open_gas(facts)
    for due, part_yen in sorted(facts.terms.due.items()):
        if part_yen and facts.day <= due < pay_by(facts):
            yield f"うち {yen(part_yen)}のお支払期限は、{day(due)}です。"
    for early, part_yen in facts.terms.early.items():
        if not gas or early != gas.charge.early_deadline:
            yield f"うち {yen(part_yen)}の早収期限は、{day(early)}です。"


def _by_debit(facts: InvoiceFacts, terms: DebitTerms, how: Paying) -> Iterator[str]:
    """Yields the terms for paying by debit or card. We choose its date, so they threaten nothing before it."""
    debit_on, gas = how.debit and how.debit.on, _open_gas(facts)
    name, noun, verb, _ = how.debit.way if how.debit else way_on(facts.contract, facts.day)
    yield f"{name}日 {day(debit_on)}" if debit_on and how.amount_yen > 0 else f"お支払いは{name}です。"
    if terms.overdue_yen:
        yield f"{_part(facts, terms.overdue_yen)}は、お支払期限を過ぎています。"
    for due, part_yen in facts.terms.not_debited_on(debit_on).items():
        yield f"{_part(facts, part_yen)}は、お支払期限を延長しましたので、{day(due)}以降の{noun}日に{verb}ます。"
    if terms.disputed_yen:
        yield f"{_part(facts, terms.disputed_yen)}は、お申し出の確認が済むまで{verb}ません。"
    yield from _how_to_pay(facts, how)
    if terms.has_late_bill and not facts.terms.clear_by:
        yield "繰越額のうち期限に遅れる分には、約款に定める加算額や利息を後日ご請求します。"
    if terms.has_earlier_slip and how.amount_yen > 0:
        yield f"繰越額も{verb}ますので、以前のご請求書でのお支払いはなさらないでください。"
    if not gas or not gas.charge.free_until:
        return
    if debit_on and debit_on <= (gas.charge.early_deadline or gas.charge.due_date or date.min):
        deadline = f"{noun}ができなかった場合のお支払期限は、{day(gas.charge.due_date)}です。"
        yield deadline + _cost_of_lateness(facts, gas, is_dated=True)
    else:
        yield f"今回のガス料金は、この{noun}でお支払いいただければ期限内のお支払いとなります。"
        yield f"{noun}ができなかった場合は、約款に定める加算額や利息がかかることがあります。"


def _open_gas(facts: InvoiceFacts) -> Gas | None:
    return facts.gas if facts.gas and facts.gas.charge.number in facts.terms.open_charges else None


def _how_to_pay(facts: InvoiceFacts, how: Paying) -> Iterator[str]:
    yield from _already_provided(facts)
    yield from _under_a_plan(facts, how)
    yield from (excess := list(_debits_beyond_the_balance(facts)))
    if how.amount_yen > 0:
        is_older = facts.account.previous and not facts.account.previous.is_of_this_run
        has_older_slip = how.slip and is_older and facts.invoice.record.brought_forward_yen > facts.terms.planned_yen
        yield paying.in_short(how) + (f"\n{paying.LEAVE_OLDER_SLIPS}" if has_older_slip else "")
        if excess and how.debit:
            yield f"多い分をいただいた場合は、この{how.debit.way.noun}額から差し引きます。"


def _under_a_plan(facts: InvoiceFacts, how: Paying) -> Iterator[str]:
    terms = facts.terms
    if not how.debit and terms.planned_yen:
        yield f"{_part(facts, terms.planned_yen)}は、分割払いの分です。別送のご案内のとおりお支払いください。"
    elif how.debit and (later_yen := terms.planned_after(how.debit.on)):
        way = how.debit.way
        yield f"{_part(facts, later_yen)}は、分割払いの次回以降の分です。各回の期日以降の{way.noun}日に{way.verb}ます。"


def _already_provided(facts: InvoiceFacts) -> Iterator[str]:
    for asked_on, part_yen in facts.terms.awaited.items():
        name = way_on(facts.contract, asked_on).name
        yield f"{_part(facts, part_yen)}は、{day(asked_on)}の{name}の分です。重ねてのお支払いは不要です。"
    if ahead_yen := facts.terms.paid_ahead_yen:
        yield f"うち {yen(ahead_yen)}は、発行日より後にご入金いただいています。重ねてのお支払いは不要です。"
    if payers_yen := facts.terms.former_payers_yen:
        yield f"{_part(facts, payers_yen)}は、以前のお支払者さまにご請求する分です。この書面でのお支払いは不要です。"


def _cost_of_lateness(facts: InvoiceFacts, gas: Gas, *, is_dated: bool = False) -> str:
    is_late = _is_past(facts, gas.charge.early_deadline or gas.charge.free_until)
    if is_late and gas.charge.number in facts.contract.debiting.debts_awaited():
        return ""  # Whether it is late depends on the bank's answer.
    passed = "を過ぎていますので" if is_late else "を過ぎると"
    if gas.charge.early_deadline:
        late_yen = facts.contract.receivables.debt(gas.charge.number).amount_yen + gas.surcharge_yen
        deadline = f"早収期限 {day(gas.charge.early_deadline)}" if is_dated or is_late else "早収期限"
        later = f"差額 {yen(gas.surcharge_yen)}を後日ご請求します"
        return f"{deadline}{passed}、今回のガス料金は遅収料金 {yen(late_yen)}となり、{later}。"
    if interest := gas.rating.version.payment.interest:
        rate = f"1日あたり {figure(interest.percent_per_day)}% の延滞利息"
        return f"{day(gas.charge.free_until)}{passed}、今回のガス料金に、お支払期限の翌日から{rate}がかかります。"
    return ""


def _debits_beyond_the_balance(facts: InvoiceFacts) -> Iterator[str]:
    for asked_on, asked_yen in facts.terms.requested.items():
        if asked_yen > facts.terms.awaited.get(asked_on, 0):
            name = way_on(facts.contract, asked_on).name
            yield f"{day(asked_on)}の{name}は {yen(asked_yen)}で手続き済みです。多い分は、以後のご請求に充てます。"


def _nothing_owed(facts: InvoiceFacts) -> Iterator[str]:
    yield "今回のお支払いはありません。"
    yield from _debits_beyond_the_balance(facts)
    if facts.asked_yen and facts.contract.is_closed:
        yield "お預かり金額はご返金します。お受け取りの方法について、当社へご連絡ください。"
    elif facts.asked_yen and not facts.invoice.lines[0].undoes:
        yield "お預かり金額は、次回以降のガス料金に充てます。ご返金をご希望の場合は、当社へご連絡ください。"
