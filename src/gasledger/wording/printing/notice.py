"""The notice of a failed debit as a letter (振替不能のお知らせ)."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.money.debiting import CARD_DECLINED, ENDS_THE_MANDATE, NAME_DIFFERS
from gasledger.rules.months import month_of
from gasledger.wording.printing import lines, paying
from gasledger.wording.printing.letter import Block, Letter, Notes, Recipient, Row, Table, day, issuer_lines, month, yen
from gasledger.wording.printing.paying import BANK, CARD, Paying

_BECAUSE = {
    1: "残高不足のため",
    2: "該当する口座がないため",
    3: "お客さまのお申し出により",
    4: "金融機関に口座振替のご登録がないため",
    NAME_DIFFERS: "口座名義が一致しないため",
    CARD_DECLINED: "カード会社の承認が得られなかったため",
}


def notice_letter(
    issued: ev.DebitNoticeIssued, sent: ev.LetterSent, how: Paying, recipient: Recipient, settings: Mapping[str, str]
) -> Letter:
    terms, way = sent.notice or ev.NoticeTerms(()), CARD if issued.result == CARD_DECLINED else BANK
    rows = [_row(issued.contract, line) for line in terms.lines]
    rows.append(Row("合計", yen(terms.amount_yen), is_total=True))
    bands = list[Sequence[Block]]([(Table("未払いの料金", rows),)])
    if not how.with_invoice:
        bands.append((Notes("お支払い方法", paying.in_full(how)),))
    because = f"{_BECAUSE[issued.result]}、" if issued.result in _BECAUSE else ""
    again = f"（再{how.debit.way.noun}のご案内）" if how.debit and terms.second_debit_yen else ""
    return Letter(
        id=sent.letter,
        title=f"{way.name}不能のお知らせ{again}",
        references=[f"発行日 {day(sent.on)}"],
        recipient=recipient,
        issuer=issuer_lines(settings),
        amount_label="未払いの金額（税込）",
        amount=yen(terms.amount_yen),
        terms=[*_terms(terms, how, sent.on), *_about_a_plan(terms, how), *_cost_of_lateness(terms, how, sent.on)],
        opening=[
            f"{day(issued.on)}の{way.name}は、{because}できませんでした。",
            *_what_next(issued.result, how),
            "本状と行き違いでお支払い済みの場合は、ご容赦ください。お支払いが難しい場合は、当社へご相談ください。",
        ],
        bands=bands,
        slip=how.slip,
    )


def _pay_by(terms: ev.NoticeTerms, today: date) -> date:
    """Gives the day to pay by hand. It is the slip's last, unless paying sooner spares a late charge or a plan."""
    in_time = [line.free_until for line in terms.lines if line.free_until and line.free_until > today]
    return min([terms.pay_by or date.max, terms.plan_ends_after or date.max, *in_time])


def _about_a_plan(terms: ev.NoticeTerms, how: Paying) -> Iterator[str]:
    if not terms.plan_ends_after:
        return
    yield f"{day(terms.plan_ends_after)}までにご入金がない場合、分割払いのお約束は終了します。"
    if how.debit and (how.debit.on or date.max) > terms.plan_ends_after:
        yield "お約束の継続をご希望の場合は、その日までに当社へご連絡ください。"


def _cost_of_lateness(terms: ev.NoticeTerms, how: Paying, today: date) -> Iterator[str]:
    """Says what paying as the letter asks will cost, and what paying later would."""
    if not (bills := [line for line in terms.lines if line.free_until]):
        return
    if how.with_invoice:
        yield "各料金の期限を過ぎたお支払いには、約款に定める加算額や利息を後日ご請求します。"
        return
    paid_on = (how.debit.on or date.max) if how.debit else _pay_by(terms, today)
    late = [line for line in bills if (line.free_until or paid_on) < paid_on]
    if late:
        yield f"期限を過ぎてのお支払いとなりますので、{_late_charges(late)}を後日ご請求します。"
    if how.debit and (days := [line.free_until for line in late if line.free_until and line.free_until > today]):
        yield f"{day(min(days))}までのお支払いをご希望の場合は、当社へご連絡ください。"
    if in_time := [line for line in bills if line not in late]:
        first = min(line.free_until or date.max for line in in_time)
        cost = _late_charges([line for line in in_time if line.free_until == first])
        yield f"{day(first)}を過ぎると、{'さらに' * bool(late)}{cost}を後日ご請求します。"


def _late_charges(bills: Sequence[ev.NoticeLine]) -> str:
    surcharge_yen = sum(line.surcharge_yen for line in bills)
    names = [f"遅収加算額 {yen(surcharge_yen)}"] if surcharge_yen else []
    if not all(line.early_deadline for line in bills):
        names.append("お支払期限の翌日からの延滞利息")
    return "と".join(names) or "約款に定める加算額"


def _terms(terms: ev.NoticeTerms, how: Paying, today: date) -> Iterator[str]:
    if how.with_invoice:
        yield "この金額は、同時にお送りしたご請求書に含まれています。"
        yield paying.in_short(how)
    elif not (debit := how.debit):
        yield f"{day(_pay_by(terms, today))}までにお支払いください。"
        yield paying.in_short(how)
    elif terms.second_debit_yen:
        yield f"再{debit.way.noun}日 {day(debit.on)}"
        yield paying.in_short(how) + paying.get_ready(debit)
        if (others_yen := terms.second_debit_yen - terms.amount_yen) > 0:
            yield f"{debit.way.noun}額には、ほかにご請求済みの料金 {yen(others_yen)}を含みます。"
    else:
        name, noun, verb, _ = debit.way
        yield f"次回の{noun}日 {day(debit.on)}" if debit.on else f"次回の{name}で、改めて{verb}ます。"
        yield f"それまでにご請求する料金とあわせて{verb}ます。{paying.get_ready(debit)}"
        yield f"それより前に再{noun}を行う場合は、改めてお知らせします。"


def _what_next(result: int, how: Paying) -> Iterator[str]:
    if how.debit:
        return
    if result == CARD_DECLINED:
        yield "カードの有効期限や限度額をご確認ください。カードを変更される場合は、当社へご連絡ください。"
    elif result in (*ENDS_THE_MANDATE, NAME_DIFFERS):
        yield "今後も口座振替をご希望の場合は、改めてお申し込みください。"
    if not how.with_invoice:
        yield "この金額がほかのご請求書（再発行を含む）に含まれる場合は、重ねてお支払いにならないようご注意ください。"


def _row(contract: str, line: ev.NoticeLine) -> Row:
    if not line.kind:
        return Row("その他の未払額", yen(line.yen))
    deadlines = (("早収期限", line.early_deadline), ("お支払期限", line.due_date))
    parts = [f"{month(month_of(line.period_end))}分"] if line.period_end else []
    parts.append(charge_id(contract, line.charge))
    parts += [f"{name} {day(deadline)}" for name, deadline in deadlines if deadline]
    return Row(lines.name_of(line.kind), yen(line.yen), "　".join(parts))
