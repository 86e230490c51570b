"""A reminder as a letter (督促状)."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.rules.months import month_of
from gasledger.wording.printing import lines, paying
from gasledger.wording.printing.letter import Block, Letter, Notes, Recipient, Row, Table, day, issuer_lines, month, yen
from gasledger.wording.printing.paying import Debit, Paying


class Demand(NamedTuple):
    """By when and how a reminder is to be paid."""

    pay_by: date
    how: Paying
    next_debit: Debit | None
    """The debit that will take whatever is still unpaid, if the customer has a mandate."""
    others: ev.OtherDemands | None
    """None until it goes out, and for a page of an earlier format."""


def reminder_letter(
    sent: ev.ReminderSent,
    charges: Mapping[int, ev.Charge],
    demand: Demand,
    recipient: Recipient,
    settings: Mapping[str, str],
) -> Letter:
    """Writes the letter for a reminder that was recorded. `charges` are the contract's, by number."""
    rows = [_row(sent, charges, number) for number in sent.debts]
    if rest_yen := sent.amount_yen - sum(sent.debts.values()):
        rows.append(Row("その他の未払額" if rows else "ガス料金等", yen(rest_yen)))
    rows.append(Row("合計", yen(sent.amount_yen), is_total=True))
    opening = [
        f"下記の料金は、期限を過ぎましたが、{day(sent.on)}現在、ご入金を確認できておりません。",
        "本状と行き違いでお支払い済みの場合は、ご容赦ください。お支払いが難しい場合は、当社へご相談ください。",
    ]
    if demand.others and (missed_on := demand.others.plan_missed_on):
        opening.insert(0, f"{day(missed_on)}が期日のお支払いが遅れましたので、分割払いのお約束は終了しました。")
    how, bands = demand.how, list[Sequence[Block]]([(Table("未払いの料金", rows),)])
    if not how.with_invoice:
        bands.append((Notes("お支払い方法", paying.in_full(how)),))
    if not how.with_invoice and not how.debit:
        opening += _beside_a_later_bill(sent, charges, demand)
    elif how.debit and not how.with_invoice:
        way = how.debit.way
        opening.append(f"{way.noun}日までに新しいご請求書を発行した場合は、そちらに記載の金額を{way.verb}ます。")
    # Whether `charges` has any before the first debt depends on when the page is made.
    first = min(sent.debts, default=0)
    has_final_invoice = any(charge.as_if_paid_on for number, charge in charges.items() if number >= first)
    when = "最終のご請求書の期限を過ぎた場合に、" if has_final_invoice else "お支払いの後に"
    return Letter(
        id=f"{sent.contract}-{sent.on}",
        title="督促状（お支払いのお願い）",
        references=[f"発行日 {day(sent.on)}"],
        recipient=recipient,
        issuer=issuer_lines(settings),
        amount_label="お支払いいただく金額（税込）"
        if how.amount_yen == sent.amount_yen
        else "期限を過ぎた金額（税込）",
        amount=yen(sent.amount_yen),
        terms=[*_terms(demand), f"約款に定める延滞利息や遅収加算額は、{when}別途ご請求します。"],
        opening=opening,
        bands=bands,
        slip=how.slip,
    )


def _terms(demand: Demand) -> Iterator[str]:
    how = demand.how
    if how.debit and how.debit.on:
        yield paying.get_ready(how.debit)
    elif not how.debit:
        yield f"{day(demand.pay_by)}までにお支払いください。"
    if how.with_invoice:
        yield "この金額は、同時にお送りしたご請求書に含まれています。"
    yield paying.in_short(how)
    if how.with_invoice:
        return
    if how.debit and demand.others and (others_yen := demand.others.debited_yen):
        yield f"{how.debit.way.noun}額には、ほかにご請求済みの料金 {yen(others_yen)}を含みます。"
    elif demand.next_debit and not how.debit:
        way = demand.next_debit.way
        yield f"ご入金を確認できない場合は、次回の{way.name}であわせて{way.verb}ます。"


def _beside_a_later_bill(sent: ev.ReminderSent, charges: Mapping[int, ev.Charge], demand: Demand) -> Iterator[str]:
    """Tells a customer who holds two demands for one debt how to pay it once."""
    others, last = demand.others, max(sent.debts, default=0)
    if not others:
        if any(charge.kind == "gas" and number > last for number, charge in charges.items()):
            yield (
                "この金額は、最新のご請求書の繰越額にも含まれています。"
                "そちらで全額をお支払いいただく場合、本状でのお支払いは不要です。"
            )
        return
    if not others.brought_forward_on or demand.next_debit:
        return
    bill = f"{day(others.brought_forward_on)}付の{'合計請求書' if sent.payer else 'ご請求書'}"
    rest = f"残りの {yen(others.later_yen)}" if others.later_yen else "残りの金額"
    yield (
        f"この金額は、{bill}の繰越額にも含まれています。"
        f"そちらで{day(demand.pay_by)}までに全額をお支払いいただく場合、本状でのお支払いは不要です。"
    )
    yield f"本状でお支払いの場合、そちらでは{rest}だけをお支払いください。"
    if demand.how.slip:
        yield "その場合、そちらの払込票はお使いにならないでください。ご連絡いただければ、新しい払込票をお送りします。"


def _row(sent: ev.ReminderSent, charges: Mapping[int, ev.Charge], number: int) -> Row:
    charge, open_yen = charges[number], sent.debts[number]
    corrected_yen = sum(
        each.amount_yen for each in charges.values() if (each.kind, each.about) == ("correction", number)
    )
    deadline = f"お支払期限 {day(charge.due_date)}"
    if charge.early_deadline and charge.due_date and charge.due_date >= sent.on:
        deadline = f"早収期限 {day(charge.early_deadline)}　{deadline}"
    detail = f"{month(month_of(charge.period_end))}分　{charge_id(sent.contract, charge.number)}　{deadline}"
    if corrected_yen < 0:
        detail += f"\n訂正後の料金 {yen(charge.amount_yen + corrected_yen)}のうち、未払いの額です。"
    elif open_yen != charge.amount_yen:
        detail += f"\nご請求した {yen(charge.amount_yen)}のうち、未払いの額です。"
    return Row(charge.description or lines.name_of(charge.kind), yen(open_yen), detail)
