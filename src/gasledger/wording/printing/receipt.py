"""A receipt (領収書) and a certificate of payments (支払証明書), as letters."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain.codec import charge_id
from gasledger.rules.months import month_of
from gasledger.wording.explanation import show
from gasledger.wording.printing import lines
from gasledger.wording.printing.letter import Block, Letter, Notes, Recipient, Row, Table, day, issuer_lines, month, yen
from gasledger_projections.printing.receipts import PaidDebt, ReceiptFacts

_METHODS = {
    "cash": "現金",
    "transfer": "お振込",
    "debit": "口座振替",
    "card": "クレジットカード",
    "store": "コンビニエンスストア（払込票）",
}
_NO_CHARGE = {"opening": "以前からの繰越額", "refund": "ご返金した額", "offset": "ほかのご契約への充当"}


class Certified(NamedTuple):
    """A payment on a certificate, or a refund if it is negative."""

    on: date
    amount_yen: int
    method: str | None = None
    is_through_a_payer: bool = False


class CertificateFacts(NamedTuple):
    first: date
    last: date
    movements: Sequence[Certified]
    unconfirmed: int
    """How many payments at stores are left out, since the stores have yet to confirm them."""

    @property
    def total_yen(self) -> int:
        return sum(each.amount_yen for each in self.movements)


def receipt_letter(facts: ReceiptFacts, to: Recipient, settings: Mapping[str, str], on: date) -> Letter:
    rows = [_paid_row(debt) for debt in facts.paid]
    if late_yen := min(facts.unspent_yen, max(facts.accruing_yen, 0)):
        rows.append(Row("お預かり金", yen(late_yen), "後日ご請求する延滞利息・遅収加算額に充てます"))
    if other_yen := facts.unspent_yen - late_yen:
        rows.append(Row("その他のお預かり金", yen(other_yen)))
    bands = list[Sequence[Block]]([(Table("内訳", [*rows, Row("合計", yen(facts.amount_yen), is_total=True)]),)])
    if taxes := list(_tax_rows(facts)):
        bands.append((Table("消費税", taxes),))
    if notes := list(_notes(facts)):
        bands.append((Notes("備考", notes),))
    is_all_gas = bool(facts.paid) and not facts.unspent_yen and all(debt.kind == "gas" for debt in facts.paid)
    terms = [f"但し、{'ガス料金' if is_all_gas else 'ガス料金等'}として、正に領収いたしました。"]
    terms += [f"領収日　{day(facts.paid_on)}", *([f"お支払い方法　{_method(facts.method)}"] if facts.method else [])]
    return Letter(
        id=facts.reference,
        title="領収書",
        references=[f"入金番号 {facts.reference}", f"発行日 {day(on)}"],
        recipient=to,
        issuer=issuer_lines(settings),
        amount_label="領収金額（税込）",
        amount=yen(facts.amount_yen),
        terms=terms,
        bands=bands,
        stamp="再発行" if facts.earlier else None,
        needs_revenue_stamp=facts.needs_stamp,
    )


def certificate_letter(facts: CertificateFacts, to: Recipient, settings: Mapping[str, str], on: date) -> Letter:
    rows = [Row(day(each.on), yen(each.amount_yen), _how(each)) for each in facts.movements]
    count = sum(each.amount_yen > 0 for each in facts.movements)
    terms = [
        "下記のガス料金等のお支払いを証明します。",
        f"対象期間　{day(facts.first)}から{day(facts.last)}まで",
        f"お支払い　{count:,}件" + "（合計は、ご返金を差し引いた額です）" * (count < len(rows)),
    ]
    notes = ["本書は領収書ではありません。消費税額は、それぞれのご請求書をご覧ください。"]
    if facts.unconfirmed:
        notes.append(f"コンビニエンスストアでのお支払いのうち、確定前の{facts.unconfirmed:,}件は含みません。")
    table = Table("お支払いの明細", [*rows, Row("合計", yen(facts.total_yen), is_total=True)])
    return Letter(
        id=to.contract,
        title="支払証明書",
        references=[f"発行日 {day(on)}"],
        recipient=to,
        issuer=issuer_lines(settings),
        amount_label="お支払い合計（税込）",
        amount=yen(facts.total_yen),
        terms=terms,
        bands=[(table,), (Notes("備考", notes),)],
    )


def _method(method: str | None) -> str:
    return _METHODS.get(method or "", method or "")


def _how(movement: Certified) -> str:
    if movement.amount_yen < 0:
        return "ご返金"
    return "　".join(
        filter(None, [_method(movement.method), "まとめてのお支払いから充当" * movement.is_through_a_payer])
    )


def _paid_row(debt: PaidDebt) -> Row:
    if not (charge := debt.charge):
        return Row(_NO_CHARGE[debt.kind], yen(debt.yen))
    detail = f"{month(month_of(charge.period_end))}分　{charge_id(debt.contract, charge.number)}"
    if debt.yen != debt.debt_yen:
        detail += f"　{yen(debt.debt_yen)}のうち"
    return Row(charge.description or lines.name_of(charge.kind), yen(debt.yen), detail)


def _tax_rows(facts: ReceiptFacts) -> Iterator[Row]:
    for percent, taxed in facts.taxes.items():
        if percent is None:
            yield Row("消費税の対象外", yen(taxed.amount_yen))
        else:
            yield Row(f"{show(percent)}%対象（税込）", yen(taxed.amount_yen))
            yield Row("うち消費税等", yen(taxed.tax_yen))


def _notes(facts: ReceiptFacts) -> Iterator[str]:
    if earlier := facts.earlier:
        was = "" if earlier.receipt_yen == facts.amount_yen else f"（{yen(earlier.receipt_yen)}）"
        yield f"本書は、{day(earlier.on)}発行の領収書{was}に代わるものです。重ねてお使いにならないでください。"
    if facts.whole_yen != facts.amount_yen:
        yield f"ご入金 {yen(facts.whole_yen)}のうち、お客さまの分の領収書です。"
    if facts.borne_yen:
        yield f"振込手数料 {yen(facts.borne_yen)}は当社が負担しましたので、その分のお支払いは不要です。"
    if not facts.taxes:
        yield "消費税額は、ご請求書をご覧ください。"
    elif len(facts.paid) > 1:
        yield "消費税額は、ご請求書に記載した額の合計です。"
    if facts.method == "card":
        yield "クレジットカードでのお支払いのため、収入印紙は貼付しておりません。"
    if facts.method == "store":
        yield "店頭でお受け取りの領収書と同じお支払いです。重ねてお使いにならないでください。"
