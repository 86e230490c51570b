"""An invoice as a letter (検針票・請求書, or the notice of a difference)."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from msgspec.structs import replace

from gasledger.in_step import Steps
from gasledger.wording.printing import gas as reading_slip
from gasledger.wording.printing import lines, paying
from gasledger.wording.printing.deadlines import at_the_bank, terms_of
from gasledger.wording.printing.letter import (
    Block,
    Letter,
    Notes,
    Recipient,
    Row,
    Table,
    day,
    figure,
    issuer_lines,
    month,
    yen,
)
from gasledger.wording.printing.paying import Paying, Way
from gasledger_projections.books.invoices import Invoice
from gasledger_projections.printing.facts import InvoiceFacts

_MOVED = {
    "payment": "ご入金",
    "refund": "ご返金",
    "carried": "引継残高",
    "offset": "他のご契約との相殺",
    "bank_fee": "振込手数料当社負担",
}
_TAKEN_BACK = {None: "{}", "undone": "{}の取消・訂正", "ahead": "発行日より後の{}（今回は含みません）"}
_QUALIFIED_INVOICES_FROM = date(2023, 10, 1)


def invoice_letter(
    facts: InvoiceFacts, recipient: Recipient, settings: Mapping[str, str], how: Paying
) -> Steps[Letter]:
    invoice, gas, balance_yen = facts.invoice, facts.gas, facts.invoice.record.balance_yen
    bands: list[Sequence[Block]] = [(reading_slip.readings(gas), reading_slip.working(gas))] if gas else []
    yield
    reason = lines.common_reason(facts.lines)
    bands.append((_statement(facts, reason),))
    yield
    bands.append((_taxes(invoice), reading_slip.usage_chart(gas)) if gas else (_taxes(invoice),))
    if how.amount_yen > 0 and not how.with_invoice and not how.by_payer:
        bands.append((Notes("お支払い方法", paying.in_full(how)),))
    yield
    terms = list(terms_of(facts, how))
    yield
    references = [f"請求番号 {invoice.id}", f"発行日 {day(invoice.issued_on)}"]
    if recipient.name and (heading := _qualified_heading(invoice)):
        references.append(heading)
    return Letter(
        id=invoice.id,
        title=_title(facts),
        references=references,
        recipient=recipient,
        issuer=issuer_lines(settings),
        amount_label=paying.amount_label(balance_yen, is_superseded=how.is_enclosed),
        amount=yen(abs(facts.asked_yen)),
        terms=terms,
        opening=list(_opening(facts, reason)),
        bands=bands,
        slip=how.slip,
    )


def mark_as_sent_on(letter: Letter, sent_on: date) -> None:
    """Explains deadlines that are later than the terms would have them."""
    letter.opening.append(f"お支払いの期限は、発送日（{day(sent_on)}）時点のものです。")


def mark_as_debited_again(letter: Letter, retry_on: date, way: Way) -> None:
    """Tells a customer whose debit failed that paying by hand could cross the next one."""
    letter.opening.append(
        f"この金額は、{day(retry_on)}に再度{way.verb}ます。"
        f"先にお支払いの場合は、重ねて{way.verb}ないよう、当社へご連絡ください。"
    )


def mark_as_copy(letter: Letter, facts: InvoiceFacts, amendments: Sequence[Invoice], *, is_cancelled: bool) -> None:
    """Stamps a copy, and says why it asks for another sum than the invoice did."""
    letter.stamp, balance_yen = "再発行", facts.invoice.record.balance_yen
    letter.references.insert(2, f"再発行日 {day(facts.day)}")
    if facts.asked_yen > 0 and facts.asked_yen != balance_yen:
        since = Row("ご入金・訂正など", yen(facts.asked_yen - balance_yen), f"発行の後、{day(facts.day)}まで")
        left = Table("再発行日現在の未払いの金額", [since, Row("未払いの金額", yen(facts.asked_yen), is_total=True)])
        letter.bands.insert(2 if facts.gas else 1, (left,))
        letter.amount_label = "未払いの金額（税込）"
        letter.opening.insert(0, f"未払いの金額と期限は {day(facts.day)}現在、明細は発行当時のものです。")
    elif not facts.asked_yen and balance_yen > 0:
        letter.amount = yen(balance_yen)
        why = "このご請求は精算済みです（金額は発行当時のものです）。"
        if amendments or facts.contract.receivables.booked:
            why = "最新のご請求書をご確認ください。" if amendments else "金額は発行当時のものです。"
        letter.terms = ["この書面でのお支払いは不要です。", why]
    if facts.asked_yen > 0 and facts.asked_yen == sum(facts.terms.awaited.values()):
        letter.terms = ["この書面でのお支払いは不要です。", *at_the_bank(facts)]
    if amendments:
        named = "、".join(f"{day(each.issued_on)}付の請求番号 {each.id}" for each in amendments)
        done = "取り消しています" if is_cancelled else "訂正しています"
        letter.opening.insert(0, f"この書面の内容は、{named} で{done}（明細は発行当時のものです）。")


def _qualified_heading(invoice: Invoice) -> str | None:
    """Returns what the page is in consumption tax law: nothing, unless it has a taxed supply under that system."""
    taxed_yen = [
        line.charge.amount_yen
        for line in invoice.lines
        if line.charge.tax_percent is not None and line.charge.period_end >= _QUALIFIED_INVOICES_FROM
    ]
    if not taxed_yen:
        return None
    return "適格請求書" if sum(taxed_yen) >= 0 else "適格返還請求書"


def _opening(facts: InvoiceFacts, reason: str | None) -> Iterator[str]:
    if facts.gas and facts.gas.period.span.final:
        yield "ガスのご使用終了にともなう、最後のガス料金です。"
    if facts.gas and (note := reading_slip.about_the_stop(facts.gas)):
        yield note
    if facts.invoice.lines[0].undoes and facts.invoice.record.charges_yen > 0:
        asking = "その分のお支払いをお願いします。" if facts.invoice.record.balance_yen > 0 else ""
        yield f"当社の処理に誤りがありましたので、下記の減額を取り消します。{asking}"
    elif facts.invoice.lines[0].undoes:
        yield "当社の処理に誤りがありましたので、下記のご請求を取り消します。必要な分は、あらためてご請求します。"
        yield "すでにお支払いいただいた金額は、お預かりして、以後のご請求に充てます。"
    if facts.replaces:
        yield f"請求番号 {'、'.join(facts.replaces)} は取り消しました。このご請求が、それに代わるものです。"
    if reason:
        yield reason


def _title(facts: InvoiceFacts) -> str:
    record = facts.invoice.record
    if gas := facts.gas:
        title = "ガス検針票・請求書" if record.balance_yen > 0 else "ガス検針票・料金のお知らせ"
        return f"{title}（{month(gas.month)}分{'・最終' * gas.period.span.final}）"
    kinds = {line.charge.kind for line in facts.lines}
    if not any(line.before and not line.is_remainder for line in facts.lines):
        subject = "・".join(sorted(map(lines.name_of, kinds)))
    elif kinds in ({"compensation"}, {"other"}):
        subject = f"{lines.name_of(*kinds)}の訂正"
    else:
        subject = lines.name_of("settlement" if "settlement" in kinds else "correction")
    return f"{subject}のお知らせ" + "・請求書" * (record.charges_yen > 0 and record.balance_yen > 0)


def _statement(facts: InvoiceFacts, already_said: str | None) -> Table:
    record, account, rows = facts.invoice.record, facts.account, []
    if previous := account.previous:
        label = "前回のご請求金額" if previous.balance_yen >= 0 else "前回のお預かり金額"
        rows.append(Row(label, yen(previous.balance_yen), f"{day(previous.issued_on)}　請求番号 {previous.id}"))
    rows += [
        Row(_TAKEN_BACK[each.taken_back].format(_MOVED[each.kind]), yen(each.yen), day(each.on))
        for each in account.moved
    ]
    if account.cancelled_yen:
        label = "ご請求の取消" if account.cancelled_yen < 0 else "減額の取消"
        rows.append(Row(label, yen(account.cancelled_yen), "前回の金額に含まれていた分です"))
    if account.adjusted_yen:
        rows.append(Row("当社での調整", yen(account.adjusted_yen), "ご請求を見合わせた額などの増減です"))
    remark = "マイナスは、お預かりしている額です" if record.brought_forward_yen < 0 else ""
    if len(rows) == 1 and [each.kind for each in account.moved] == ["carried"]:
        # An opening balance is then all that is brought forward, and a second line would look like a second debt.
        rows[0] = replace(rows[0], detail=f"{rows[0].detail}　{remark}".rstrip())
    else:
        rows.append(Row("繰越額", yen(record.brought_forward_yen), remark, is_total=bool(rows)))
    rows += [lines.row_of(line, facts.invoice_of, already_said) for line in facts.lines]
    if len(facts.lines) > 1:
        rows.append(Row("今回の合計", yen(record.charges_yen), is_total=True))
    label = "ご請求金額" if record.balance_yen >= 0 else "お預かり金額"
    counted = f"{day(facts.invoice.issued_on)}までに確認したご入金を含みます"
    rows.append(Row(label, yen(record.balance_yen), counted, is_total=True))
    return Table("ご請求の明細", rows)


def _taxes(invoice: Invoice) -> Table:
    rows = []
    for total in invoice.taxes:
        if total.tax_percent is None:
            rows.append(Row("不課税", yen(total.amount_yen), "延滞利息など"))
        else:
            detail = f"うち消費税等 {yen(total.tax_yen)}" + "（過去のご請求の修正）" * total.amends
            rows.append(Row(f"{figure(total.tax_percent)}% 対象（税込）", yen(total.amount_yen), detail))
    return Table("今回分の税率ごとの合計", rows)
