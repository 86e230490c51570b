"""A payer's combined statement as a letter (合計請求書)."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id, statement_id
from gasledger.rules.months import month_of
from gasledger.wording.printing import lines, paying
from gasledger.wording.printing.deadlines import overdue, part_of
from gasledger.wording.printing.letter import (
    Block,
    Letter,
    Notes,
    Recipient,
    Row,
    Table,
    day,
    issuer_lines,
    month,
    volume,
    yen,
)
from gasledger.wording.printing.paying import Paying, Way

_WAYS = {
    "none": paying.BANK,
    "some": Way("口座振替・カード決済", "振替・決済", "いただき", "口座またはクレジットカードから"),
    "all": paying.CARD,
}


class Site(NamedTuple):
    customer: str | None
    address: str | None


class StatementFacts(NamedTuple):
    made: ev.StatementMade
    terms: ev.StatementTerms
    day: date
    """The day of the terms: that of the statement, of its sending, or of a copy."""
    sites: Mapping[str, Site]
    with_statement: int | None = None
    is_copy: bool = False

    @property
    def to_pay_yen(self) -> int:
        """Gives what is to be paid by hand. A copy leaves to later statements whatever they have added."""
        due_yen = sum(self.terms.due.values())
        return max(min(due_yen, self.made.balance_yen - self.terms.debited_yen), 0) if self.is_copy else due_yen


def statement_letter(facts: StatementFacts, recipient: Recipient, settings: Mapping[str, str], how: Paying) -> Letter:
    made = facts.made
    name = statement_id(made.payer, made.number)
    bands: list[tuple[Block, ...]] = [(_invoices(facts),), (_taxes(made),)]
    if facts.terms.receipts and not facts.with_statement:
        bands.insert(1, (_receipts(facts),))
    if how.amount_yen > 0:
        bands.append((Notes("お支払い方法", paying.in_full(how)),))
    return Letter(
        id=name,
        title="ガス料金 合計請求書" if made.balance_yen > 0 else "ガス料金 合計のお知らせ",
        references=[f"請求番号 {name}", f"発行日 {day(made.on)}"],
        recipient=recipient,
        issuer=issuer_lines(settings),
        amount_label=paying.amount_label(made.balance_yen, is_superseded=bool(facts.with_statement)),
        amount=yen(abs(made.balance_yen)),
        terms=list(_terms(facts, how)),
        opening=[
            "下記のご使用場所の料金を、まとめてご請求します。ご使用場所ごとの請求書は、ご希望によりお送りします。"
        ],
        bands=list(bands),
        slip=how.slip,
    )


def mark_statement_as_copy(letter: Letter, facts: StatementFacts) -> None:
    letter.stamp = "再発行"
    letter.references.append(f"再発行日 {day(facts.day)}")
    if 0 < (unpaid_yen := facts.to_pay_yen + facts.terms.debited_yen) < facts.made.balance_yen:
        letter.amount_label, letter.amount = "未払いの金額（税込）", yen(unpaid_yen)
    letter.opening.insert(0, f"お支払いの金額と期限は {day(facts.day)}現在、明細は発行当時のものです。")


def _terms(facts: StatementFacts, how: Paying) -> Iterator[str]:
    made, terms = facts.made, facts.terms
    if facts.with_statement:
        later = statement_id(made.payer, facts.with_statement)
        yield "この書面でのお支払いは不要です。"
        yield f"お支払いは、同時にお送りした請求番号 {later} にまとめています。"
        return
    if how.amount_yen > 0:
        yield from _deadlines(facts)
    elif not terms.debited_yen:
        yield "今回のお支払いはありません。"
    name, noun, verb, source = _WAYS[terms.by_card]
    if terms.debited_yen:
        debited = part_of(how.amount_yen + terms.debited_yen, terms.debited_yen, is_copy=facts.is_copy)
        yield f"{debited}は、{day(terms.debit_on)}以降の{noun}日に、各ご契約の{source}{verb}ます。"
    if terms.surplus_yen:
        yield f"手続き済みの{name}は、未払いの額を {yen(terms.surplus_yen)}上回ります。以後のご請求に充てます。"
    if (settled_yen := made.balance_yen - terms.debited_yen - how.amount_yen) > 0:
        settled = f"ご請求金額 {yen(made.balance_yen)}のうち {yen(settled_yen)}"
        yield f"{settled}は、発行の後のご入金や訂正により、お支払いは不要です。"
    elif settled_yen < 0 < how.amount_yen:
        yield f"発行の後に未払いとなった {yen(-settled_yen)}を、あわせてご請求します。"
    if how.amount_yen > 0:
        has_older_slip = how.slip and made.balance_yen > sum(line.charges_yen for line in made.lines)
        yield paying.in_short(how) + (f"\n{paying.LEAVE_OLDER_SLIPS}" if has_older_slip else "")
        late = "期限を過ぎた分には" if facts.is_copy and min(terms.due) < facts.day else "期限を過ぎると"
        yield f"{late}、約款に定める加算額や利息を後日ご請求します。"
    elif made.balance_yen < 0:
        yield "お預かり金額は、次回以降のガス料金に充てます。ご返金をご希望の場合は、当社へご連絡ください。"


def _deadlines(facts: StatementFacts) -> Iterator[str]:
    terms = facts.terms
    last_day, last_early = max(terms.due), max(terms.early, default=None)
    if last_early:
        yield f"早収期限 {day(last_early)}　お支払期限 {day(last_day)}"
    else:
        yield f"お支払期限 {day(last_day)}" + "（過ぎています）" * (last_day < facts.day)
    yield from overdue(terms.due, facts.day, is_copy=facts.is_copy)
    for due, part_yen in terms.due.items():
        if facts.day <= due < last_day:
            yield f"うち {yen(part_yen)}のお支払期限は、{day(due)}です。"
    for early, part_yen in terms.early.items():
        if early != last_early:
            yield f"うち {yen(part_yen)}の早収期限は、{day(early)}です。"


def _invoices(facts: StatementFacts) -> Table:
    made = facts.made
    charges_yen = sum(line.charges_yen for line in made.lines)
    rows = [_invoice(line, facts.sites[line.contract]) for line in made.lines]
    rows.append(Row("今回の合計", yen(charges_yen), f"{len(made.lines):,} 件", is_total=True))
    if brought_forward_yen := made.balance_yen - charges_yen:
        remark = "前回までのご請求の残りです" if brought_forward_yen > 0 else "お預かりしている額です"
        rows.append(Row("繰越額", yen(brought_forward_yen), remark))
    elif made.terms.receipts:
        rows.append(Row("繰越額", yen(0), "前回までのご請求は、お支払い済みです"))
    label = "ご請求金額" if made.balance_yen >= 0 else "お預かり金額"
    rows.append(Row(label, yen(made.balance_yen), f"{day(made.on)}までに確認したご入金を含みます", is_total=True))
    return Table("ご請求の明細", rows)


def _invoice(line: ev.StatementLine, site: Site) -> Row:
    what = "・".join(map(lines.name_of, line.kinds))
    usage = "" if line.usage_m3 is None else f"　検針日 {day(line.period_end)}　{volume(line.usage_m3)}"
    where = "　".join(filter(None, site))
    tax_yen = sum(each.tax_yen for each in line.taxes.values())
    detail = f"{month(month_of(line.period_end))}分 {what}{usage}　うち消費税等 {yen(tax_yen)}"
    return Row(charge_id(line.contract, line.invoice), yen(line.charges_yen), "\n".join(filter(None, (where, detail))))


def _receipts(facts: StatementFacts) -> Table:
    rows = [Row("ご入金", yen(-each.yen), day(each.on)) for each in facts.terms.receipts]
    return Table(f"{day(facts.day)}までに確認したご入金（お支払いいただく額に反映済みです）", rows)


def _taxes(made: ev.StatementMade) -> Table:
    rows = []
    for percent in sorted({rate for line in made.lines for rate in line.taxes}, reverse=True):
        taxed = [line.taxes[percent] for line in made.lines if percent in line.taxes]
        amount = yen(sum(each.amount_yen for each in taxed))
        if percent:
            tax = f"うち消費税等 {yen(sum(each.tax_yen for each in taxed))}（各請求書の税額の合計です）"
            rows.append(Row(f"{percent}% 対象（税込）", amount, tax))
        else:
            rows.append(Row("不課税", amount, "延滞利息など"))
    return Table("今回分の税率ごとの合計", rows)
