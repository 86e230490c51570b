"""The bill on A4, in Japanese (検針票・請求書), with its font embedded."""

import io
import threading
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from importlib.resources import files

from reportlab.lib.colors import Color, HexColor
from reportlab.lib.pagesizes import A4
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from gasledger.domain.codec import charge_id
from gasledger.domain.events import Charge
from gasledger.files.output import printable
from gasledger.rules.rating import Rating
from gasledger.wording.catalogue import wording_for
from gasledger.wording.explanation import show
from gasledger_projections.books.invoice import Invoice
from gasledger_projections.metering.periods import Period

_LEFT, _RIGHT, _TOP, _BOTTOM, _LINE = 48, 547, 794, 56, 16
_INK, _GREY, _RULE, _BRAND, _TINT, _PALE = map(
    HexColor, ("#1b2430", "#5b6675", "#ccd3dc", "#14508c", "#eef4fa", "#a9c3de")
)
_ONE_AT_A_TIME = threading.Lock()  # A reportlab font keeps its subsets in shared state.


@cache
def _font() -> str:
    """IPAex Gothic ships unchanged in `fonts`, with its licence. Every package that has it brings far more."""
    outlines = files("gasledger.files").joinpath("fonts", "ipaexg.ttf").read_bytes()
    pdfmetrics.registerFont(TTFont("IPAexGothic", io.BytesIO(outlines)))
    return "IPAexGothic"


def render(invoices: Sequence[Invoice], issuer: Mapping[str, str]) -> bytes:
    with _ONE_AT_A_TIME:
        buffer = io.BytesIO()
        canvas = Canvas(buffer, A4, initialFontName=_font(), lang="ja")  # type: ignore[arg-type]
        canvas.setTitle(f"検針票・請求書 {invoices[0].id}" if len(invoices) == 1 else "検針票・請求書")
        for invoice in invoices:
            _Sheet(canvas, invoice).draw(issuer)
            canvas.showPage()
        canvas.save()
        return buffer.getvalue()


def _day(day: date | None) -> str:
    return show(day, "ja")


def _yen(amount: int | Decimal) -> str:
    return f"{amount:,.2f} 円" if isinstance(amount, Decimal) else f"{amount:,} 円"


class _Sheet:
    def __init__(self, canvas: Canvas, invoice: Invoice) -> None:
        self.canvas, self.invoice, self.y = canvas, invoice, float(_TOP)

    def draw(self, issuer: Mapping[str, str]) -> None:
        invoice = self.invoice
        self._heading(issuer)
        self._amount_due()
        if invoice.period and invoice.rating:
            self._readings(invoice.period)
            self._gas_charge(invoice.period, invoice.rating)
        self._lines()
        self._taxes()
        if invoice.usage_by_period:
            self._chart()

    def _text(
        self, x: float, text: str, size: float = 9.5, colour: Color = _INK, *, right: bool = False, width: float = 499
    ) -> None:
        text = printable(text)
        if len(text) * size > width:
            size = min(size, size * width / pdfmetrics.stringWidth(text, _font(), size))
        self.canvas.setFont(_font(), size)
        self.canvas.setFillColor(colour)
        (self.canvas.drawRightString if right else self.canvas.drawString)(x, self.y, text)

    def _room(self, height: float) -> None:
        if self.y - height < _BOTTOM:
            self.canvas.showPage()
            self.y = _TOP
            self._text(_LEFT, f"請求番号 {self.invoice.id}（続き）", colour=_GREY)
            self.y -= 2 * _LINE

    def _section(self, title: str, height: float = 3 * _LINE) -> None:
        self._room(height)
        self.y -= 10
        self._text(_LEFT, title, 11, _BRAND)
        self.canvas.setStrokeColor(_BRAND)
        self.canvas.line(_LEFT, self.y - 5, _RIGHT, self.y - 5)
        self.y -= _LINE + 3

    def _row(self, label: str, detail: str, figure: str) -> None:
        self._room(_LINE)
        self._text(_LEFT + 4, label, width=128)
        self._text(_LEFT + 138, detail, 9, _GREY, width=270)
        self._text(_RIGHT - 4, figure, right=True)
        self.y -= _LINE

    def _heading(self, issuer: Mapping[str, str]) -> None:
        invoice = self.invoice
        self._text(_LEFT, "ガス検針票・請求書" if invoice.period else "請求書", 19, _BRAND)
        self._text(
            _RIGHT,
            f"適格請求書　請求番号 {invoice.id}　発行日 {_day(invoice.issued_on)}",
            9,
            _GREY,
            right=True,
            width=300,
        )
        self.y -= 36
        number = f"　お客さま番号 {invoice.customer_number}" if invoice.customer_number else ""
        theirs = [
            f"{invoice.customer or f'契約番号 {invoice.contract}'} 様",
            invoice.address or "",
            f"契約番号 {invoice.contract}{number}",
            "",
        ]
        ours = [
            issuer["issuer_name"],
            f"登録番号 {issuer['registration_number']}",
            issuer.get("issuer_address", ""),
            issuer.get("issuer_phone", ""),
        ]
        for line, (left, right) in enumerate(zip(theirs, ours, strict=True)):
            self._text(_LEFT, left, 9.5 if line else 14, width=280)
            self._text(_RIGHT, right, 9.5 if line else 11, right=True, width=205)
            self.y -= 14 if line else 19

    def _amount_due(self) -> None:
        invoice, charge = self.invoice, self.invoice.charge
        self.canvas.setFillColor(_TINT)
        self.canvas.roundRect(_LEFT, self.y - 62, _RIGHT - _LEFT, 68, 5, stroke=0, fill=1)
        interest = invoice.rating.version.payment.interest if invoice.rating else None
        if charge.early_deadline:
            terms = [
                f"早収期限 {_day(charge.early_deadline)} まで　{_yen(invoice.total_yen)}",
                f"その後は遅収料金　{_yen(invoice.total_yen + invoice.surcharge_yen)}（差額は後日請求）",
                f"支払期限 {_day(charge.due_date)}",
            ]
        elif interest:
            terms = [
                f"支払期限 {_day(charge.due_date)}",
                f"{_day(charge.free_until)} を過ぎると、支払期限の翌日から",
                f"1日あたり {interest.percent_per_day}% の延滞利息がかかります。",
            ]
        else:
            terms = [f"支払期限 {_day(charge.due_date)}" if charge.due_date else "お支払いは不要です。"]
        top = self.y
        for line, text in enumerate(terms):
            self.y = top - 14 - 17 * line
            self._text(290, text, 10, width=248)
        self.y = top - 14
        self._text(
            _LEFT + 14,
            "ご請求金額（税込）" if invoice.total_yen >= 0 else "差引金額（お客さまへの返金・充当）",
            10,
            _GREY,
        )
        self.y = top - 46
        self._text(_LEFT + 14, _yen(invoice.total_yen), 26, _BRAND, width=215)
        self.y = top - 76

    def _readings(self, period: Period) -> None:
        self._section("検針結果")
        span = period.span
        self._row("ご使用期間", f"{_day(span.start)} 〜 {_day(span.end)}", f"{span.days} 日")
        for leg in period.legs:
            self._row(
                f"メーター {leg.meter.id}",
                f"今回指示数 {show(leg.new)}　前回指示数 {show(leg.last)}",
                f"{show(leg.usage_m3)} m³",
            )
        if period.sub_meters_m3:
            self._row("子メーター分", "別のご契約で請求", f"−{show(period.sub_meters_m3)} m³")
        note = (
            "検針できなかったため推定しました"
            if period.estimated
            else "推定済みの使用量を精算しました"
            if period.estimates_m3
            else ""
        )
        self._row("ご使用量", note, f"{show(period.usage_m3)} m³")

    def _gas_charge(self, period: Period, rating: Rating) -> None:
        version, price, charge = rating.version, rating.unit_price, self.invoice.charge
        excluded = version.tax.prices == "excluded"
        self._section(f"ガス料金の内訳（{version.name}・料金表{rating.table}・{'税抜' if excluded else '税込'}）")
        self._row("基本料金", "", _yen(rating.basic_yen))
        parts = f"基準 {price.base:,.2f}　原料費調整 {price.adjusted - price.base:+,.2f}"
        self._row(
            "単位料金（1m³あたり）",
            parts + (f"　政府支援 {price.billed - price.adjusted:+,.2f}" * bool(rating.subsidy_yen)),
            _yen(price.billed),
        )
        if rating.is_split:
            self._row("従量料金", "料金改定の前後で使用量を日数按分", "")
        else:
            self._row(
                "従量料金", f"{price.billed:,.2f} 円 × {show(period.usage_m3)} m³", _yen(price.billed * period.usage_m3)
            )
        if rating.discount_yen:
            self._row("割引", "", _yen(-rating.discount_yen))
        if excluded:
            self._row("消費税等", f"{show(rating.tax_percent)}%", _yen(rating.tax_yen))
        if charge.amount_yen != rating.amount_yen:
            self._row(
                "日数按分",
                f"{_day(charge.lost_on)} より前は選択約款を適用",
                _yen(charge.amount_yen - rating.amount_yen),
            )
        if rating.subsidy_yen:
            self._row("政府支援", f"{rating.subsidy_yen:,} 円を値引き済みです", "")

    def _lines(self) -> None:
        self._section("ご請求の明細")
        for charge in (self.invoice.charge, *self.invoice.carried):
            self._row(wording_for("ja").word("kind", charge.kind), self._describe(charge), _yen(charge.amount_yen))
        self.canvas.setStrokeColor(_RULE)
        self.canvas.line(_LEFT, self.y + 11, _RIGHT, self.y + 11)
        self.y -= 2
        self._row("合計", "", _yen(self.invoice.total_yen))

    def _describe(self, charge: Charge) -> str:
        parts = [
            f"{_day(charge.period_end)} まで分",
            "不課税" if charge.tax_percent is None else f"{show(charge.tax_percent)}%",
        ]
        if charge.about:
            parts.append(f"対象 {charge_id(self.invoice.contract, charge.about)}")
        if charge.due_date and charge.due_date != self.invoice.charge.due_date:
            parts.append(f"期限 {_day(charge.due_date)}")
        return "　".join(parts)

    def _taxes(self) -> None:
        self._section("税率ごとの合計")
        for (percent, amends), (amount, tax) in self.invoice.by_tax_rate.items():
            if percent is None:
                self._row("不課税", "延滞利息", _yen(amount))
            else:
                note = "（過去の請求の修正）" * amends
                self._row(f"{show(percent)}% 対象（税込）", f"うち消費税等 {_yen(tax)}{note}", _yen(amount))

    def _chart(self) -> None:
        self._section("ご使用量の推移（m³）", 125)
        usages, base = self.invoice.usage_by_period, self.y - 62
        highest, step = max(max(usage for _, usage in usages), Decimal(1)), (_RIGHT - _LEFT) // 13
        self.canvas.setFont(_font(), 7.5)
        for index, (day, usage) in enumerate(usages):
            middle, height = _LEFT + step * index + step // 2, int(56 * usage / highest)
            self.canvas.setFillColor(_BRAND if index == len(usages) - 1 else _PALE)
            self.canvas.rect(middle - 11, base, 22, height, stroke=0, fill=1)
            self.canvas.setFillColor(_GREY)
            self.canvas.drawCentredString(middle, base + height + 3, show(usage))
            self.canvas.drawCentredString(middle, base - 11, f"{day.year % 100}/{day.month}")
