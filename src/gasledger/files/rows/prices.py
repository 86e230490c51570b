"""The columns of files of fuel prices."""

from decimal import Decimal
from typing import Annotated

from gasledger.files import cells
from gasledger.files.cells import BadValue, choice
from gasledger.files.columns import Column, InputRow
from gasledger.messages import Message

_LOWEST_FUEL_PRICE = 1000


def _fuel_price(text: str) -> Decimal:
    if (price := cells.number(text)) < _LOWEST_FUEL_PRICE:
        raise BadValue(Message("input.fuel_too_cheap"))
    return price


def _subsidy(text: str) -> Decimal:
    if (subsidy := cells.number(text)) >= 1000:
        raise BadValue(Message("input.subsidy_too_high"))
    return subsidy


class PriceRow(InputRow, kw_only=True):
    holds_money = True

    billing_month: Annotated[
        str,
        Column(
            cells.month,
            "適用月 請求月 検針月 料金月 適用年月 請求年月 検針年月 対象月 対象年月 年月",
            "The month in which periods end",
        ),
    ]
    lng: Annotated[
        Decimal | None, Column(_fuel_price, "LNG価格 LNG単価 LNG平均価格 液化天然ガス", "Yen a tonne", "yen/t")
    ] = None
    lpg: Annotated[
        Decimal | None, Column(_fuel_price, "LPG価格 LPG単価 LPG平均価格 液化石油ガス", "Yen a tonne", "yen/t")
    ] = None
    propane: Annotated[
        Decimal | None, Column(_fuel_price, "プロパン価格 プロパン単価 プロパン", "Yen a tonne", "yen/t")
    ] = None
    butane: Annotated[Decimal | None, Column(_fuel_price, "ブタン価格 ブタン単価 ブタン", "Yen a tonne", "yen/t")] = (
        None
    )
    subsidy: Annotated[
        Decimal | None,
        Column(
            _subsidy,
            "補助単価 補助金 補助 値引き単価 値引単価 政府支援 政府支援の単価 支援単価",
            "Yen a m³, tax included",
            "yen/m3",
        ),
    ] = None


class TradeRow(InputRow, kw_only=True):
    holds_money = True

    month: Annotated[str, Column(cells.month, "年月 月", "The month of import")]
    fuel: Annotated[
        str,
        Column(
            choice({"lng": "液化天然ガス", "lpg": "液化石油ガス", "propane": "プロパン", "butane": "ブタン"}),
            "原料 品目",
            "lng, lpg, propane or butane",
        ),
    ]
    tonnes: Annotated[Decimal, Column(cells.positive, "数量 トン", "Quantity imported", "t")]
    thousand_yen: Annotated[
        Decimal, Column(cells.positive, "価額 千円 金額", "Value imported, in thousands of yen", "thousand_yen")
    ]
