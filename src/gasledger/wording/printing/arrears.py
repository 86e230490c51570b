"""The letters of arrears: the notices that supply may stop (供給停止予告), and an instalment plan."""

from collections.abc import Iterator, Mapping, Sequence

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id, plan_letter_id, stop_notice_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.instalments import GRACE
from gasledger.rules.months import month_of
from gasledger.wording.printing import lines, paying
from gasledger.wording.printing.letter import Letter, Notes, Recipient, Row, Slip, Table, day, issuer_lines, month, yen
from gasledger.wording.printing.paying import Paying


def stop_notice_letter(
    issued: ev.StopNoticeIssued,
    sent: ev.LetterSent,
    contract: Contract,
    how: Paying,
    recipient: Recipient,
    settings: Mapping[str, str],
) -> Letter:
    assert sent.stop
    pay_by, stop_from = day(sent.stop.pay_by), day(sent.stop.stop_from)
    opening = [
        f"先に{'供給停止の予告' if issued.is_last else '督促状'}をお送りしましたが、"
        f"下記の料金は、{day(sent.on)}現在、ご入金を確認できておりません。",
        "本状と行き違いでお支払い済みの場合や、期限の間際にお支払いの場合は、お手数ですが当社へご連絡ください。",
        "お支払いが難しい場合や、ご病気などでガスを止められない事情がある場合は、必ず当社へご相談ください。",
    ]
    notes = [
        "供給を停止した後は、期限を過ぎたすべての料金のお支払いを確認してから再開します。",
        "この金額は、ほかのご請求書の繰越額や督促状にも含まれています。重ねてお支払いにならないようご注意ください。",
    ]
    if contract.pays_by_debit(sent.on):
        way = paying.way_on(contract, sent.on)
        notes.append(f"本状でのお支払いと{way.name}が重なった場合、多い分は以後のご請求に充てます。")
    return Letter(
        id=stop_notice_id(issued.contract, issued.on),
        title=f"ガス供給停止予告（{'最終のお知らせ' if issued.is_last else '第1回のお知らせ'}）",
        references=[f"発行日 {day(sent.on)}"],
        recipient=recipient,
        issuer=issuer_lines(settings),
        amount_label="お支払いいただく金額（税込）",
        amount=yen(issued.amount_yen),
        terms=[
            f"{pay_by}までにお支払いください。\n未払いの場合、{stop_from}以降に供給を停止します。",
            paying.in_short(how),
            "約款に定める延滞利息や遅収加算額は、お支払いの後に別途ご請求します。",
        ],
        opening=opening,
        bands=[
            (Table("未払いの料金", _debt_rows(issued.debts, contract)),),
            (Notes("お支払い方法", paying.in_full(how)), Notes("ご注意", notes)),
        ],
        slip=how.slip and how.slip._replace(caption=f"お支払期限 {pay_by}"),
    )


def plan_letter(
    agreed: ev.InstalmentsAgreed,
    contract: Contract,
    accrued_yen: int,
    how: Paying,
    slips: Sequence[Slip],
    recipient: Recipient,
    settings: Mapping[str, str],
) -> Letter:
    first = agreed.parts[0]
    parts = [Row(f"第{place}回　{day(part.due)}", yen(part.yen)) for place, part in enumerate(agreed.parts, 1)]
    parts.append(Row("合計", yen(agreed.amount_yen), is_total=True))
    promises = [
        "各回の金額と、今後の毎月の料金を期日どおりにお支払いいただいている間は、この分について督促や供給停止は行わず、"
        f"{day(agreed.on)}より後の延滞利息や遅収加算額もいただきません。",
        f"各回の金額または毎月の料金のお支払いが{GRACE.days}日を超えて遅れると、このお約束は終了し、"
        "残額の全部をご請求します。延滞利息や遅収加算額も、遅れた分の期日から再びかかります。",
    ]
    if accrued_yen:
        promises.insert(
            1, f"同日までに生じた延滞利息・遅収加算額 {yen(accrued_yen)}は、お支払いの後に別途ご請求します。"
        )
    return Letter(
        id=plan_letter_id(agreed.contract, agreed.on),
        title="分割払いのご案内",
        references=[f"お約束の日 {day(agreed.on)}"],
        recipient=recipient,
        issuer=issuer_lines(settings),
        amount_label="分割払いの総額（税込）",
        amount=yen(agreed.amount_yen),
        terms=[
            f"{len(agreed.parts)}回払い　第1回は {day(first.due)}に {yen(first.yen)}",
            "今後の毎月の料金は、これとは別に、それぞれのご請求書のとおりお支払いください。",
            "以前のご請求書や督促状の払込票は、お使いにならないでください。",
        ],
        opening=["下記の料金を分割でお支払いいただくことについて、お約束の内容をお知らせします。"],
        bands=[
            (Table("お支払いの予定", parts), Table("対象の料金", _debt_rows(agreed.debts, contract))),
            (Notes("お支払い方法", list(_ways_to_pay_parts(how, slips))),),
            (Notes("お約束の内容", promises),),
        ],
        later_slips=slips,
    )


def _ways_to_pay_parts(how: Paying, slips: Sequence[Slip]) -> Iterator[str]:
    if debit := how.debit:
        way = debit.way
        yield f"各回の金額は、その期日以降の最初の{way.noun}日に、毎月の料金とあわせて{way.verb}ます。"
        yield from paying.in_full(how)[:1]
        return
    if slips:
        yield "各回の期日までに、続くページの払込票で、コンビニエンスストアにてお支払いください。"
    if how.transfer_account:
        yield from paying.in_full(how._replace(slip=next(iter(slips), None)))
    elif not slips:
        yield paying.in_short(how)


def _debt_rows(debts: Mapping[int, int], contract: Contract) -> list[Row]:
    rows = [_debt_row(contract, number, open_yen) for number, open_yen in debts.items()]
    return [*rows, Row("合計", yen(sum(debts.values())), is_total=True)]


def _debt_row(contract: Contract, number: int, open_yen: int) -> Row:
    if not number:
        return Row("その他の未払額", yen(open_yen))
    debt = contract.receivables.debt(number)
    assert debt.kind not in ("refund", "offset", "opening")
    detail = [f"{month(month_of(debt.bill.period_end))}分"] if debt.bill else []
    detail += [charge_id(contract.id, number), f"お支払期限 {day(debt.due_date)}"]
    rest = f"\n{yen(debt.amount_yen)}のうち、未払いの額です。" if open_yen != debt.amount_yen else ""
    return Row(lines.name_of(debt.kind), yen(open_yen), "　".join(detail) + rest)
