"""The columns of files of readings, meters and rounds."""

import datetime as dt
from decimal import Decimal
from typing import Annotated

from gasledger.files import cells
from gasledger.files.cells import choice, identifier
from gasledger.files.columns import Column, InputRow
from gasledger.files.rows.shared import CONTRACT, EXPIRES, METER, ROUTE

_READING_KINDS = {
    "regular": "定例 通常 定例検針",
    "estimated": "推定 推定検針",
    "exchange": "取替 交換",
    "final": "最終 閉栓 最終検針",
    "void": "取消",
    "stop": "供給停止 停止 供給停止検針",
    "resume": "供給再開 再開 供給再開検針",
}


class ReadingRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    meter: Annotated[str, METER]
    date: Annotated[dt.date, Column(cells.day, "検針日 日付 検針日付 検針実施日", "The day of the reading")]
    reading: Annotated[
        Decimal | None,
        Column(
            cells.volume,
            "指示数 指針 検針値 指針値 指示値 指針数 メーター指針 メーター指示数",
            "The dial; blank if estimated or void",
            "m3",
        ),
    ] = None
    kind: Annotated[str, Column(choice(_READING_KINDS), "区分 検針区分 種別", ", ".join(_READING_KINDS))] = "regular"
    new_meter: Annotated[str | None, Column(identifier, "新メーター番号 新メーター", "For an exchange")] = None
    new_reading: Annotated[
        Decimal | None, Column(cells.volume, "新指示数 取付指針 新指針", "For an exchange", "m3")
    ] = None
    new_meter_digits: Annotated[
        int | None, Column(cells.whole(1, 10), "新メーター桁数", "For an exchange", "count")
    ] = None
    new_meter_expires: Annotated[
        str | None, Column(cells.month_of_any_day, "新メーター検定満了年月 新メーター検満 新検満", "For an exchange")
    ] = None
    supplier_delay: Annotated[bool, Column(cells.flag, "当社都合", "yes if the supplier made the period long")] = False
    usage: Annotated[
        Decimal | None,
        Column(
            cells.volume,
            "推定使用量 使用量",
            "Only for an estimate; blank is the previous period's",
            "m3",
            only_where=("kind", "estimated"),
        ),
    ] = None


class AgreedUsageRow(InputRow, kw_only=True):
    contract: Annotated[str, CONTRACT]
    period_end: Annotated[dt.date, Column(cells.day, "検針日 期間末日 使用期間末日", "The period's last day")]
    usage: Annotated[
        Decimal | None,
        Column(cells.volume, "協定使用量 認定使用量 協議使用量 合意使用量 使用量", "m³", "m3", alternative="withdrawn"),
    ] = None
    withdrawn: Annotated[bool, Column(cells.flag, "取消", "yes, in a revision, to go back to the readings")] = False


class MeterRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    meter: Annotated[str, METER]
    meter_expires: Annotated[str, EXPIRES]


class RoundRow(InputRow, kw_only=True):
    route: Annotated[str, ROUTE]
    reading_date: Annotated[dt.date, Column(cells.day, "検針日 検針予定日 定例検針日", "The day of the round")]
    debit_date: Annotated[
        dt.date | None,
        Column(cells.day, "振替日 口座振替日 引落日 引き落とし日", "The day on which its bills are debited"),
    ] = None
    second_debit_date: Annotated[
        dt.date | None, Column(cells.day, "再振替日 再引落日 第2振替日", "For what failed, or was billed too late")
    ] = None
    withdrawn: Annotated[bool, Column(cells.flag, "取消", "yes, in a revision, to withdraw a recorded round")] = False
