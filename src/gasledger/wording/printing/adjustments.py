"""Agreed usage, stated estimates and meters' errors, in a customer's words. What staff typed is never printed."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from gasledger.wording.explanation import show
from gasledger.wording.printing.letter import Row, volume
from gasledger_projections.metering.period import Adjustment, Period

AGREED = "お客さまとの協議により定めたご使用量です"


def error_rows(period: Period) -> Iterator[Row]:
    """Yields a bill's row for each faulty meter, which takes its figures from the dials to the usage."""
    for each in period.adjustments:
        change_m3 = each.true_m3 - each.measured_m3
        figure = f"{'−' if change_m3 < 0 else '+'}{volume(abs(change_m3))}"
        yield Row("誤差の補正", figure, f"{each.error.meter}\n{_pace(each)}計量\n{_working(each)}")


def why_changed(old: Sequence[Period], new: Sequence[Period]) -> str | None:
    """Says why a bill's usage is corrected, if one of these is the cause."""
    if (agreed := _agreed(new)) != _agreed(old):
        if agreed:
            return "お客さまとの協議により、この期間のご使用量を定めましたので、計算し直しました。"
        return "協議により定めたご使用量を取りやめ、検針にもとづくご使用量で計算し直しました。"
    if _percents(new) != _percents(old):
        if paces := dict.fromkeys(_pace(each) for period in new for each in period.adjustments):
            return (
                f"取り外したメーターが、検査の結果、{'、また'.join(paces)}計量していましたので、ご使用量を補正します。"
            )
        return "メーターの誤差による補正を取りやめ、検針どおりのご使用量で計算し直しました。"
    if (passed_m3 := _while_stopped(new)) > _while_stopped(old):
        return f"供給停止中にメーターを通ったガス {volume(passed_m3)} を加えて、計算し直しました。"
    if _stated(new) != _stated(old) and all(period.estimated for period in new):
        return "検針できなかった期間の推定ご使用量を見直しましたので、計算し直しました。"
    is_read_alike = [period.measured_m3 for period in old] == [period.measured_m3 for period in new]
    if is_read_alike and any(period.follows_a_set_figure for period in (*old, *new)):
        return "前の期間のご使用量を見直したことにともない、この期間のご使用量を計算し直しました。"
    return None


def dials_and_errors(old: Sequence[Period], new: Sequence[Period]) -> Iterator[str]:
    """Yields what the dials really showed, for a correction to or from a usage that differs from them."""
    if any(period.agreement or period.adjustments for period in (*old, *new)):
        for period in new:
            for leg in period.legs:
                yield f"メーター {leg.meter.id}　前回指示数 {show(leg.last)}　今回指示数 {show(leg.new)}"
            if period.sub_meters_m3:
                yield f"うち子メーター分 {volume(period.sub_meters_m3)}"
            if period.estimates_m3 and not period.shared_among:
                yield f"うち推定でご請求済みの分 {volume(period.estimates_m3)}"
            yield from (f"{each.error.meter} の補正　{_working(each)}（端数切捨て）" for each in period.adjustments)


def _pace(adjustment: Adjustment) -> str:
    percent = adjustment.error.percent
    return f"実際より {show(abs(percent))}% {'多く' if percent > 0 else '少なく'}"


def _working(adjustment: Adjustment) -> str:
    product = f"{volume(adjustment.measured_m3)} × {show(100 - adjustment.error.percent)}%"
    return f"{product} → {volume(adjustment.true_m3)}"


def _agreed(periods: Sequence[Period]) -> list[Decimal]:
    return [period.usage_m3 for period in periods if period.agreement]


def _percents(periods: Sequence[Period]) -> list[Decimal]:
    return [each.error.percent for period in periods for each in period.adjustments]


def _while_stopped(periods: Sequence[Period]) -> Decimal:
    return sum((period.while_stopped_m3 for period in periods), Decimal(0))


def _stated(periods: Sequence[Period]) -> list[Decimal]:
    return [period.measured_m3 for period in periods if period.is_stated]
