"""The columns of files that come from another billing system."""

import datetime as dt
from decimal import Decimal
from typing import Annotated

from gasledger.files import cells
from gasledger.files.columns import Column, InputRow
from gasledger.files.rows.shared import CONTRACT

_PERIOD_END = Column(cells.day, "検針日 期間末日 使用期間末日", "The period's last day")
_USAGE = Column(cells.volume, "使用量 ガス使用量", "m³", "m3")


class OpeningRow(InputRow, kw_only=True):
    holds_money = True

    contract: Annotated[str, CONTRACT]
    date: Annotated[dt.date, Column(cells.day, "基準日 残高日 日付", "The day on which the old system had it")]
    amount: Annotated[int, Column(cells.signed_yen, "残高 金額 繰越額", "Whole yen; negative for credit", "yen")]
    due_date: Annotated[
        dt.date | None, Column(cells.day, "支払期限 支払期限日 期限", "It ages from this; else the date")
    ] = None


class UsageRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    contract: Annotated[str, CONTRACT]
    period_end: Annotated[dt.date, _PERIOD_END]
    usage: Annotated[Decimal, _USAGE]


class OldBillRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    contract: Annotated[str, CONTRACT]
    period_end: Annotated[dt.date, _PERIOD_END]
    amount: Annotated[
        int, Column(cells.signed_yen, "金額 請求額 ガス料金", "The other system's gas charge, with tax", "yen")
    ]
    usage: Annotated[Decimal | None, _USAGE] = None
