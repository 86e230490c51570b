"""An invoice's lines, each with what happened in a customer's words. What staff typed as a reason is never printed."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from gasledger.domain.events import LATE_KINDS, ZERO
from gasledger.rules.months import month_of
from gasledger.wording.catalogue import wording_for
from gasledger.wording.explanation import show
from gasledger.wording.printing import adjustments
from gasledger.wording.printing.letter import Row, day, figure, month, volume, yen
from gasledger_projections.billing.replacements import CARRIED_WAIVER
from gasledger_projections.printing.lines import InterestPart, Line, Pricing, Standing

_OF_GAS = ("correction", "settlement")
_KINDS = {
    "gas": "ガス料金",
    "surcharge": "遅収加算額",
    "interest": "延滞利息",
    "settlement": "ガス料金の精算",
    "correction": "ガス料金の訂正",
    "compensation": "補償料",
    "reversal": "ご請求の取消",
    "other": "その他の料金",
}


def name_of(kind: str) -> str:
    return _KINDS[kind]


def common_reason(lines: Sequence[Line]) -> str | None:
    """Returns the reason that all differences in gas charges share, if any, which the letter then gives only once."""
    reasons = {_why_amended(line, line.before) for line in lines if line.before and line.charge.kind in _OF_GAS}
    return reasons.pop() if len(reasons) == 1 else None


def row_of(line: Line, invoice_of: Mapping[int, str], already_said: str | None) -> Row:
    charge = line.charge
    label = name_of(charge.kind)
    if charge.reverses:
        label = name_of(charge.reverses) + ("の減額の取消" if charge.amount_yen > 0 else "の取消")
    elif line.is_remainder:
        label += "の残額"
    elif line.before and charge.kind not in _OF_GAS:
        label += "の訂正"
    subject = f"{day(charge.period_start)}〜{day(charge.period_end)}"
    if "other" in (charge.kind, charge.reverses):
        label, subject = charge.description or label, day(charge.period_end)
        if charge.for_bill:
            label += "の訂正" * charge.amends_recurring
            subject = f"{month(month_of(charge.period_end))}分（{subject}検針）"
    elif "compensation" not in (charge.kind, charge.reverses):
        subject = f"{month(month_of(charge.period_end))}分（{subject}）"
    subject += "　不課税" if charge.tax_percent is None else f"　{figure(charge.tax_percent)}%"
    if charge.about:
        subject += f"　対象 {invoice_of[charge.about]}"
    explanation = [sentence for sentence in _explanation(line) if sentence != already_said]
    return Row(label, yen(charge.amount_yen), "\n".join([subject, *explanation]))


def _explanation(line: Line) -> Iterator[str]:
    charge, before = line.charge, line.before
    if charge.kind in LATE_KINDS:
        yield from _lateness(line)
    elif charge.compensation and not before:
        name = wording_for("ja").word("compensation", charge.compensation)
        lowered = f"（上限 {yen(charge.limit_yen or 0)}から減額しています）" * (charge.limit_yen != charge.amount_yen)
        yield f"ご契約の約款にもとづく、{name}です{lowered}。"
    elif charge.compensation:
        yield "ご使用量または契約数量の訂正により、補償料の上限が下がりましたので、超えた分を減額します。"
    elif charge.amends_recurring and charge.amount_yen > 0:
        yield "この月のご請求に不足がありましたので、差額をご請求します。"
    elif charge.amends_recurring:
        yield "この月のご請求が多すぎましたので、差額を差し引きます。"
    elif before:
        yield _why_amended(line, before)
    if before:
        yield "　".join(_old_and_new(line, before))
    if charge.usage_m3 and line.old and line.new:
        yield from adjustments.dials_and_errors(line.old.periods, line.new.periods)


def _lateness(line: Line) -> Iterator[str]:
    if _has_cause(line, "cause.lateness_waived"):
        yield f"この{name_of(line.charge.kind)}は、お支払いいただかないこととしました。"
        return
    if _has_cause(line, "cause.extended"):
        yield "お支払期限を延長しましたので、計算し直しました。"
    elif line.is_remainder:
        yield "最後のご請求の期限を過ぎてのお支払いでしたので、お支払いの日までの分から、ご請求済みの額を差し引きます。"
    elif line.before and line.charge.amount_yen == -line.before.yen and line.is_in_time_by_debit:
        yield "当社が定めた振替日までのお支払いでしたので、取り消します。"
    elif line.before:
        yield "ご入金の記録、またはもとのガス料金が変わりましたので、計算し直しました。"
    if line.surcharge_percent is not None:
        late = f"早収期限 {day(line.early_deadline)}を過ぎて、{day(line.paid_on)}にお支払いいただいたため"
        if ended_on := line.charge.as_if_paid_on:
            late = f"ご使用終了日 {day(ended_on)}の時点で、早収期限 {day(line.early_deadline)}を過ぎていたため"
        outcome = "が適用されています" if line.before else "との差額をご請求します"
        yield f"{late}、遅収料金（{show(line.surcharge_percent)}% 増）{outcome}。"
    yield from (_interest(part, line.charge.as_if_paid_on) for part in line.interest)


def _has_cause(line: Line, code: str) -> bool:
    return any(each.code == code for each in line.issued.causes)


def _interest(part: InterestPart, ended_on: date | None) -> str:
    paid = f"{day(part.paid_on)}ご入金"
    principal = f"税抜 {yen(part.principal_yen)}"
    if part.part_yen and part.bill_yen:
        principal += f" × ご入金 {yen(part.part_yen)} ÷ ガス料金 {yen(part.bill_yen)}"
    if part.paid_on == ended_on:
        paid = f"ご使用終了日 {day(ended_on)}まで" + (f"未払いの {yen(part.part_yen)}" if part.part_yen else "")
        principal = principal.replace("ご入金", "未払い")
    if spared := (part.paid_on - part.due).days - part.days:
        paid += f"（分割払いの期間 {spared} 日を除く）"
    return f"お支払期限 {day(part.due)}、{paid}：{principal} × {part.days} 日 × {show(part.percent_per_day)}%"


def _why_amended(line: Line, before: Standing) -> str:
    charge = line.charge
    if CARRIED_WAIVER in line.issued.causes:
        return "取り消した請求で当社負担としていた額を、引き続き差し引きます。"
    if charge.usage_only or _has_cause(line, "cause.overestimate"):
        return "推定でご請求したご使用量が、その後の検針で多すぎたとわかりましたので、訂正します。"
    if any(each.values.get("change") == "annulled" for each in line.issued.causes):
        return "ご契約の登録に誤りがありましたので、このご請求を取り消します。"
    if not line.new:
        return "検針の記録に誤りがありましたので、このご請求を取り消します。ご使用分は、正しい期間でご請求します。"
    if charge.lost_on and charge.lost_on != before.lost_on:
        since = f"{day(charge.lost_on)}から、ご契約プランの適用条件（対象機器のご使用など）を満たさなくなったため"
        return f"{since}、{line.new.rating.version.name}で計算し直しました。"
    if before.lost_on and not charge.lost_on:
        return "ご契約プランの適用条件を満たしていたことがわかりましたので、もとのプランで計算し直しました。"
    if line.old and line.old.meters and line.new.meters and line.old.meters.isdisjoint(line.new.meters):
        return "ご契約に登録していたメーターに誤りがありましたので、正しいメーターのご使用量で計算し直しました。"
    if charge.usage_m3 and line.old and (why := adjustments.why_changed(line.old.periods, line.new.periods)):
        return why
    wrong = ["ご使用量"] if charge.usage_m3 else []
    wrong += _wrong_terms(line.old, line.new, has_same_usage=not charge.usage_m3) if line.old else []
    return f"{'と'.join(wrong) or '料金の計算'}に誤りがありましたので、訂正します。"


def _wrong_terms(old: Pricing, new: Pricing, *, has_same_usage: bool) -> list[str]:
    """Names the terms that were wrong, but not those that only followed another, as a table follows the usage."""
    was, now = old.rating, new.rating
    wrong = ["ご使用期間"] if (old.span.start, old.span.end) != (new.span.start, new.span.end) else []
    if was.version.id != now.version.id:
        return [*wrong, "適用する料金プラン"]
    if was.tax_percent != now.tax_percent:
        wrong.append("消費税率")
    if was.table.name == now.table.name and (was.unit_price.base, was.days) == (now.unit_price.base, now.days):
        if was.unit_price.adjusted != now.unit_price.adjusted:
            wrong.append("原料費調整による単位料金")
        if was.unit_price.adjusted - was.unit_price.billed != now.unit_price.adjusted - now.unit_price.billed:
            wrong.append("政府支援による値引き")
        if was.basic_yen != now.basic_yen:
            wrong.append("契約数量による基本料金" if was.quantity_figures != now.quantity_figures else "基本料金")
    elif was.days != now.days and not wrong:
        wrong.append("日割計算の日数")
    elif was.version != now.version:
        wrong.append("料金表")
    if not wrong and has_same_usage and was.discount_yen != now.discount_yen:
        wrong.append("割引")
    return wrong


def _old_and_new(line: Line, before: Standing) -> Iterator[str]:
    charge = line.charge
    if line.new and (line.new.span.start, line.new.span.end) != (charge.period_start, charge.period_end):
        yield f"正しいご使用期間 {day(line.new.span.start)}〜{day(line.new.span.end)}"
    if charge.usage_m3:
        yield f"ご使用量 {volume(before.usage_m3)} → {volume((before.usage_m3 or ZERO) + charge.usage_m3)}"
    if line.old and line.new and (was := line.old.rating.unit_price.billed) != line.new.rating.unit_price.billed:
        yield f"単位料金 {yen(was)} → {yen(line.new.rating.unit_price.billed)}"
    if line.old and line.new:
        figures = {part.quantity: part.figure for part in line.old.rating.basic_parts}
        for part in line.new.rating.basic_parts:
            if figures.get(part.quantity, part.figure) != part.figure:
                name = wording_for("ja").word("quantity", part.quantity)
                yield f"{name} {show(figures[part.quantity])} → {show(part.figure)}"
    yield f"金額 {yen(before.yen)} → {yen(before.yen + charge.amount_yen)}"
    if charge.tax_percent is not None:
        yield f"消費税等 {yen(before.tax_yen)} → {yen(before.tax_yen + charge.tax_yen)}"
    if before.waived_yen and line.new:
        yield f"（ほかに当社負担 {yen(before.waived_yen)}）"
