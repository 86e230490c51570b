"""The reading slip (検針票): the dials, the working of the charge, and the year's usage."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from math import floor

from gasledger.rules.fuel import UnitPrice
from gasledger.rules.months import add_months
from gasledger.rules.rating import Rating
from gasledger.wording.catalogue import wording_for
from gasledger.wording.explanation import show
from gasledger.wording.printing import adjustments
from gasledger.wording.printing.letter import Chart, Row, Table, day, figure, month, price, volume, yen
from gasledger_projections.metering.period import Leg, Period
from gasledger_projections.printing.gas import Gas

_MONTHS = tuple(f"{number}月" for number in range(1, 13)) * 2
_FREE = "ご使用がないため無料"


def readings(gas: Gas) -> Table:
    period, span = gas.period, gas.period.span
    rows = [Row("ご使用期間", f"{span.days} 日", f"{day(span.start)}〜{day(span.end)}")]
    rows += [_dial(leg, period) for leg in period.legs]
    if period.while_stopped_m3:
        rows.append(Row("供給停止後の分", volume(period.while_stopped_m3), "停止後にメーターを通ったガスです"))
    if period.sub_meters_m3:
        rows.append(Row("子メーター分", f"−{volume(period.sub_meters_m3)}", "別のご契約で請求します"))
    if period.estimates_m3 and not (period.released or period.shared_among):
        rows.append(Row("推定済みの分", f"−{volume(period.estimates_m3)}", "前回までに推定でご請求した分"))
    rows += adjustments.error_rows(period)
    rows.append(Row("ご使用量", volume(period.usage_m3), _how_measured(period), is_total=True))
    rows.append(Row("前年同月のご使用量", "―" if (last_year_m3 := gas.last_year_m3) is None else volume(last_year_m3)))
    if span.final:
        rows.append(Row("次回検針", "なし", "ご使用終了による最終検針です"))
    elif gas.has_ended:
        rows.append(Row("次回検針", "なし", "供給停止のまま、ご契約は終了しました"))
    elif span.stopped:
        rows.append(Row("次回検針", "供給再開後", "供給停止中は検針しません"))
    elif gas.next_reading_on:
        rows.append(Row("次回検針", f"{day(gas.next_reading_on)}の予定"))
    else:
        rows.append(Row("次回検針", f"{month(add_months(gas.month, 1))}の予定"))
    return Table(f"検針結果（検針日 {day(span.end)}）" if not period.estimated else "検針結果（推定）", rows)


def working(gas: Gas) -> Table:
    """Returns the charge line by line. Each product is its line's figure, and the figures add up to the charge."""
    rating, charge, usage_m3 = gas.rating, gas.charge, gas.period.usage_m3
    is_before_tax, is_free = rating.version.tax.prices == "excluded", not usage_m3 and not rating.basic_yen
    rows = [
        Row("料金プラン", "", f"{rating.version.name}　料金表{rating.table.name}"),
        Row("基本料金", yen(rating.basic_yen), _FREE if is_free else "\n".join(_behind_the_basic(gas))),
        _unit_price(rating.unit_price, is_revised=len(rating.volumes) > 1),
        *_volumetric(rating),
    ]
    rows += [Row("割引", yen(-discount.yen), discount.name or "") for discount in rating.discounts if discount.yen]
    if is_before_tax:
        taxed = f"税抜 {yen(rating.amount_yen - rating.tax_yen)} × {figure(rating.tax_percent)}%"
        rows.append(Row("消費税等", yen(rating.tax_yen), taxed))
    if gas.optional_yen is not None and charge.lost_on:
        rows.append(_by_days(gas, gas.optional_yen, charge.lost_on))
    floors_parts = rating.version.charge.floor_parts
    remarks = ["基本料金・従量料金ごとに1円未満切捨て" if floors_parts else "1円未満切捨て"]
    if rating.subsidy_yen:
        remarks.append(f"政府支援で {yen(rating.subsidy_yen)}を値引き済み")
        remarks.append(f"（税込 {yen(rating.subsidy_yen_per_m3)} × {volume(usage_m3)}）")
    rows.append(Row("ガス料金（税込）", yen(charge.amount_yen), "　".join(remarks), is_total=True))
    return Table(f"ガス料金の内訳（単価は{'税抜' if is_before_tax else '税込'}）", rows)


def usage_chart(gas: Gas) -> Chart:
    usage = gas.usage_by_month
    months = range(min(usage), max(usage) + 1)
    labels = _MONTHS[months.start % 12 :][: len(months)]
    return Chart("ご使用量の推移（m³）", labels, list(map(usage.get, months)))


@lru_cache(maxsize=1024)
def _unit_price(unit: UnitPrice, *, is_revised: bool) -> Row:
    parts = [f"基準 {price(unit.base)}", f"原料費調整 {_signed(price(unit.adjusted - unit.base))}"]
    if unit.billed != unit.adjusted:
        parts.append(f"政府支援 {_signed(price(unit.billed - unit.adjusted))}")
    return Row("単位料金（改定後）" if is_revised else "単位料金", yen(unit.billed), "　".join(parts))


def _volumetric(rating: Rating) -> Iterator[Row]:
    """Yields a row for the gas at each price. Where revisions split the period, each is floored by itself."""
    for number, (m3, _, unit) in enumerate(rating.volumes, 1):
        product = f"{yen(unit)} × {volume(m3)}"
        if len(rating.volumes) == 1:
            yield Row("従量料金", yen(unit * m3), product)
        elif number < len(rating.volumes):
            yield Row("従量料金（改定前）", yen(floor(unit * m3)), product)
        else:
            detail = f"{product}\nご使用量を日数で按分　それぞれ1円未満切捨て"
            yield Row("従量料金（改定後）", yen(floor(unit * m3)), detail)


def _by_days(gas: Gas, optional_yen: int, lost_on: date) -> Row:
    """Returns the row for pricing the days before a loss of eligibility under the plan that was lost."""
    span, general_yen, charge_yen = gas.period.span, gas.rating.amount_yen, gas.charge.amount_yen
    before = (lost_on - span.start).days
    weighted = f"（{yen(optional_yen)} × {before} 日 + {yen(general_yen)} × {span.days - before} 日）÷ {span.days} 日"
    detail = f"{day(lost_on)}より前は、それまでのプランで計算\n{weighted} = {yen(charge_yen)}"
    return Row("日数按分", yen(charge_yen - general_yen), detail)


def _behind_the_basic(gas: Gas) -> Iterator[str]:
    """Yields the steps from the table's basic charge to the one billed, if they differ."""
    rating = gas.rating
    if rating.version.charge.basic_per_meter and gas.period.meters > 1:
        yield f"定額 {yen(rating.table.basic)} × メーター {gas.period.meters} 個"
    elif rating.table.basic and (rating.basic_parts or rating.basic_yen != rating.table.basic):
        yield f"定額 {yen(rating.table.basic)}"
    for part in rating.basic_parts:
        if part.price is None:
            yield f"メーター {show(part.figure)} 号 {yen(part.yen)}"
        else:
            name = wording_for("ja").word("quantity", part.quantity)
            yield f"{name}　{show(part.figure)} × {yen(part.price)}"
    if rating.season.basic_percent is not None:
        yield f"この季節は {show(rating.season.basic_percent)}% に減額"
    if rating.days:
        yield f"{rating.days} 日分の日割（× {rating.days} ÷ {rating.version.proration.month_days}）"


def _dial(leg: Leg, period: Period) -> Row:
    detail = f"{leg.meter.id}\n今回指示数 {figure(leg.new)}　前回指示数 {figure(leg.last)}"
    if leg.rolled_over:
        detail += "（指示数が一巡しました）"
    # A released period's usage is not the difference of its dials.
    return Row(
        "メーター",
        "" if _is_set_by_hand(period) or (period.agreement and leg.usage_m3 < 0) else volume(leg.usage_m3),
        detail,
    )


def _is_set_by_hand(period: Period) -> bool:
    return period.released and not period.estimated and period.unadjusted_m3 != period.measured_m3


def _how_measured(period: Period) -> str:
    if period.agreement:
        return adjustments.AGREED
    if _is_set_by_hand(period):
        return "指示数の差によらず、当社で確認したご使用量です"
    if period.shared_among:
        return f"推定が多すぎたため、{period.shared_among} 期間の合計 {volume(period.shared_m3)} を均等に分けました"
    if period.estimated:
        return "検針できなかったため推定しました。次回の検針で精算します"
    return "メーター取替の前後の合計です" if any(leg.meter.replaces for leg in period.legs[1:]) else ""


def _signed(figure: str) -> str:
    return figure if figure.startswith("-") else f"+{figure}"


def about_the_stop(gas: Gas) -> str | None:
    """Says why a period begins or ends on an unusual day, and whether its basic charge is therefore by the day."""
    period, span = gas.period, gas.period.span
    if not (period.after or span.stopped):
        return None
    resumed_on = period.after and period.after.resumed_on
    since = ""
    if resumed_on:
        since = f"供給を再開した{day(resumed_on)}{'' if resumed_on == span.start else 'の翌日'}から"
    until = f"供給を停止した{day(span.end)}まで" if span.stopped else ""
    by_the_day = f"基本料金は {gas.rating.days} 日分の日割です。" if gas.rating.days else ""
    return f"{since}{'、' * bool(since and until)}{until}のガス料金です。{by_the_day}停止中の基本料金はかかりません。"
