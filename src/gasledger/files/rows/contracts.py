"""The columns of files about contracts, their customers and their payers."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, NamedTuple

from gasledger.files import cells
from gasledger.files.cells import choice, identifier
from gasledger.files.columns import Column, InputRow
from gasledger.files.rows.shared import CONTRACT, EXPIRES, METER, PHONE, ROUTE
from gasledger.messages import Message
from gasledger.rules.eligibility import CHOICE_FACTS

_PAYER = Column(identifier, "支払者番号 支払者 請求先番号 請求先", "The identifier of a payer for several contracts")
_CUSTOMER = Column(
    cells.free_text,
    "氏名 お客さま名 契約者名 契約者 お名前 名前 使用者名 契約者氏名 お客さま氏名 name customer_name",
    "Name",
)
_KANA = Column(
    cells.free_text,
    "フリガナ ふりがな 氏名カナ カナ カナ氏名 氏名フリガナ お客さま名カナ",
    "The name's reading, for searching",
)
_OVERRIDE = Column(
    cells.free_text, "承認理由 例外理由", "Why the application is accepted although the supplier may refuse it"
)
_FACTS_IN_JAPANESE = {
    "dwelling": "専用住宅 住宅",
    "mixed_dwelling": "併用住宅(住居部分) 併用住宅住居部分",
    "mixed_business": "併用住宅(業務部分を含む) 併用住宅(業務部分) 併用住宅業務部分",
    "business": "業務用 事業用 非住宅",
    "gas_engine": "ガスエンジン エコウィル",
    "gas_turbine": "ガスタービン",
    "fuel_cell": "燃料電池 エネファーム",
    "bathroom_heater": "浴室暖房乾燥機 浴室暖房 浴室暖房機",
    "hot_water_heater": "温水暖房機 温水暖房 温水暖房機器",
    "none": "なし 無 無し",
}


def _fact(name: str, japanese: str, meaning: str) -> Column:
    spellings = {value: _FACTS_IN_JAPANESE[value] for value in CHOICE_FACTS[name]}
    return Column(choice(spellings), japanese, f"{meaning}: {', '.join(spellings)}")


CHANGES = {
    "device_removed": "機器撤去 取り外し",
    "eligibility_lost": "適用条件喪失",
    "inspection_refused": "立入拒否",
    "inspection_passed": "設置確認",
    "opening_inspection": "開栓時確認",
    "appliances": "割引対象機器 機器変更",
    "quantities": "契約数量 契約数量変更",
    "paper_bill": "書面発行",
    "paperless": "郵送不要 ペーパーレス",
    "no_stop": "供給停止除外 停止除外",
    "tariff": "契約種別変更 プラン変更",
    "route": "検針ルート ルート変更",
    "walk_order": "検針順 順路",
    "payer": "支払者 支払者変更",
    "use_class": "用途区分 用途 用途変更",
    "succession": "名義変更",
    "suspended": "供給中止",
    "resumed": "供給再開",
    "terminated": "解約",
    "main_pipe_works": "本支管工事",
    "annulled": "契約取消 無効",
}


CHANGES_OF_TERMS = CHANGES.keys() - {"route", "walk_order", "payer", "succession", "annulled"}
"""The changes that a contract's own row can hold."""
_KIND_OF_CHANGE = choice({name: words for name, words in CHANGES.items() if name in CHANGES_OF_TERMS})
_DATED_CHANGE = re.compile(r"([^\s(]+)(?:\((\S+)\))?\s+(\S+)\s*(.*)")


class DatedChange(NamedTuple):
    on: dt.date
    change: str
    value: str
    notified: dt.date


def changes_in(text: str) -> list[DatedChange]:
    """Reads a cell such as `2025-06-01 tariff floor; 2025-09-01(2025-09-20) device_removed`, told on the 20th."""
    changes = []
    for part in filter(None, map(str.strip, cells.normal(text).split(";"))):
        if not (found := _DATED_CHANGE.fullmatch(part)):
            raise cells.BadValue(Message("listing.bad_change"))
        day, notified, kind, value = found.groups()
        changes.append(DatedChange(cells.day(day), _KIND_OF_CHANGE(kind), value, cells.day(notified or day)))
    return changes


def changes_text(changes: Iterable[DatedChange]) -> str:
    return "; ".join(
        f"{on}{f'({notified})' * (notified != on)} {change} {value}".strip() for on, change, value, notified in changes
    )


class ContractRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    contract: Annotated[str, CONTRACT]
    tariff: Annotated[
        str,
        Column(
            identifier,
            "料金プラン 契約種別 料金表 約款 プラン 料金プラン名 料金種別 料金メニュー",
            "The tariff's id or name",
        ),
    ]
    start_date: Annotated[
        dt.date,
        Column(
            cells.day,
            "開始日 使用開始日 契約開始日 開栓日 供給開始日",
            "The first day of the first period, or of a meter that joined later",
        ),
    ]
    meter: Annotated[str, METER]
    start_reading: Annotated[
        Decimal,
        Column(
            cells.volume,
            "開始指示数 開始指針 開栓指針 開栓時指針 開栓時指示数 開始時指針 初期指針",
            "The dial at the start",
            "m3",
        ),
    ]
    customer: Annotated[str | None, _CUSTOMER] = None
    customer_kana: Annotated[str | None, _KANA] = None
    address: Annotated[str | None, Column(cells.free_text, "住所 需要場所 使用場所", "Address")] = None
    postcode: Annotated[str | None, Column(cells.postcode, "郵便番号 〒", "Seven digits, for the post")] = None
    phone: Annotated[str | None, PHONE] = None
    customer_number: Annotated[str | None, Column(identifier, "お客さま番号 需要家番号", "Matches bank files")] = None
    premises: Annotated[str | None, Column(identifier, "供給地点特定番号 需要場所番号", "Identifies the premises")] = (
        None
    )
    route: Annotated[str | None, ROUTE] = None
    walk_order: Annotated[str | None, Column(identifier, "検針順 順路 検針順路 巡回順", "Its place on the route")] = (
        None
    )
    payer: Annotated[str | None, _PAYER] = None
    use_class: Annotated[
        str | None, Column(identifier, "用途区分 用途 用途別区分", "Your own word for what the gas is used for")
    ] = None
    continuing: Annotated[
        bool, Column(cells.flag, "継続 継続供給", "yes for supply carried over from another system")
    ] = False
    appliances: Annotated[tuple[str, ...], Column(cells.word_list, "割引対象機器 機器", "Separated by spaces")] = ()
    quantities: Annotated[
        str | None, Column(cells.quantities, "契約数量 数量", "Agreed figures, such as max_m3h=8 day_m3=2000")
    ] = None
    paper_bill: Annotated[
        bool, Column(cells.flag, "書面発行 紙の請求書", "yes if the customer asked for paper, at the tariff's fee")
    ] = False
    paperless: Annotated[
        bool, Column(cells.flag, "郵送不要 ペーパーレス Web明細", "yes if the customer takes no invoice by post")
    ] = False
    meter_digits: Annotated[
        int | None, Column(cells.whole(1, 10), "メーター桁数 桁数", "Whole digits on the dial", "count")
    ] = None
    meter_capacity_m3h: Annotated[Decimal | None, Column(cells.positive, "メーター能力 号数", "m³ an hour", "m3/h")] = (
        None
    )
    meter_expires: Annotated[str | None, EXPIRES] = None
    upstream_meter: Annotated[
        str | None, Column(identifier, "親メーター番号 親メーター", "For a sub-meter in series")
    ] = None
    rated_kw: Annotated[
        Decimal | None, Column(cells.number, "定格発電出力 定格出力", "The generator's rated output", "kw")
    ] = None
    hot_water_outlets: Annotated[
        int | None, Column(cells.whole(0, 999), "温水使用設備数", "Usable at the same time", "count")
    ] = None
    building: Annotated[str | None, _fact("building", "建物区分", "Where the gas is used")] = None
    device: Annotated[str | None, _fact("device", "対象機器", "The device that qualifies")] = None
    serves_living_space: Annotated[
        str | None, Column(cells.yes_or_no, "居室使用", "yes if the device serves living rooms")
    ] = None
    inspection_consent: Annotated[str | None, Column(cells.yes_or_no, "立入承諾", "yes if inspection is accepted")] = (
        None
    )
    curtailment_consent: Annotated[
        str | None, Column(cells.yes_or_no, "緊急調整承諾", "yes if supply may be cut in an emergency")
    ] = None
    out_date: Annotated[
        dt.date | None, Column(cells.day, "取外・閉栓日", "The day on which the meter was exchanged, or supply ended")
    ] = None
    out_reading: Annotated[Decimal | None, Column(cells.volume, "取外・閉栓時指針", "The dial on that day", "m3")] = (
        None
    )
    replaced_by: Annotated[
        str | None,
        Column(identifier, "交換後メーター番号", "For an exchange: the new meter, which has a row of its own"),
    ] = None
    changes: Annotated[
        str | None,
        Column(
            lambda text: changes_text(changes_in(text)),
            "開始後の条件変更",
            "Later changes of terms, as an export of contracts writes them",
        ),
    ] = None
    override: Annotated[str | None, _OVERRIDE] = None
    withdrawn: Annotated[
        bool, Column(cells.flag, "取消", "yes, in a revision, if this meter never served the contract")
    ] = False


class ChangeRow(InputRow, kw_only=True):
    contract: Annotated[str, CONTRACT]
    date: Annotated[dt.date, Column(cells.day, "変更日 日付", "The day it happened")]
    change: Annotated[str, Column(choice(CHANGES), "変更区分 変更 変更内容", ", ".join(CHANGES))]
    value: Annotated[str, Column(cells.free_text, "値 変更後 内容", "What the change needs, if anything")] = ""
    customer_kana: Annotated[str | None, replace(_KANA, help="For a succession: the name's reading")] = None
    notified: Annotated[
        dt.date | None, Column(cells.day, "連絡日 通知日 届出日", "The day we were told; else the date")
    ] = None
    withdrawn: Annotated[bool, Column(cells.flag, "取消", "yes, in a revision, to withdraw a recorded change")] = False
    override: Annotated[str | None, _OVERRIDE] = None


_CLEARABLE = choice(
    {
        "phone": "電話番号 電話",
        "mail": "送付先 郵送先",
        "mail_to": "送付先宛名 宛名",
        "mail_postcode": "送付先郵便番号",
        "mail_address": "送付先住所",
        "customer_kana": "フリガナ",
    }
)


def _parts_to_clear(text: str) -> tuple[str, ...]:
    return tuple(map(_CLEARABLE, cells.word_list(text)))


class ContactRow(InputRow, kw_only=True):
    contract: Annotated[str, CONTRACT]
    date: Annotated[dt.date, Column(cells.day, "変更日 日付 適用日 適用開始日", "The day from which it holds")]
    customer: Annotated[str | None, _CUSTOMER] = None
    customer_kana: Annotated[str | None, _KANA] = None
    phone: Annotated[str | None, PHONE] = None
    mail_to: Annotated[
        str | None,
        Column(
            cells.free_text,
            "送付先宛名 送付先名 送付先氏名 送付先名称 郵送先宛名 郵送先名 宛名",
            "Whom post is addressed to, if not the customer",
        ),
    ] = None
    mail_postcode: Annotated[
        str | None,
        Column(cells.postcode, "送付先郵便番号 郵送先郵便番号 転居先郵便番号 送付先〒", "Seven digits, for the post"),
    ] = None
    mail_address: Annotated[
        str | None,
        Column(
            cells.free_text,
            "送付先住所 郵送先住所 転居先住所 送付先 郵送先 転居先",
            "Where post goes, if not to the supply address",
        ),
    ] = None
    clear: Annotated[
        tuple[str, ...],
        Column(_parts_to_clear, "消去する項目 消去", "phone; or mail, to send post to the supply address again"),
    ] = ()


def _month_volume(number: int) -> Column:
    return Column(cells.volume, f"{number}月", "That month's contract volume in m³", "m3")


class VolumesRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    contract: Annotated[str, CONTRACT]
    first_month: Annotated[str, Column(cells.month, "開始月 契約開始月", "The year's first billing month")]
    take_m3: Annotated[Decimal, Column(cells.volume, "契約年間引取量 年間引取量", "The annual take", "m3")]
    jan: Annotated[Decimal, _month_volume(1)]
    feb: Annotated[Decimal, _month_volume(2)]
    mar: Annotated[Decimal, _month_volume(3)]
    apr: Annotated[Decimal, _month_volume(4)]
    may: Annotated[Decimal, _month_volume(5)]
    jun: Annotated[Decimal, _month_volume(6)]
    jul: Annotated[Decimal, _month_volume(7)]
    aug: Annotated[Decimal, _month_volume(8)]
    sep: Annotated[Decimal, _month_volume(9)]
    oct: Annotated[Decimal, _month_volume(10)]
    nov: Annotated[Decimal, _month_volume(11)]
    dec: Annotated[Decimal, _month_volume(12)]

    @property
    def monthly_m3(self) -> list[Decimal]:
        return [getattr(self, name) for name in self.__struct_fields__[-12:]]


class PayerRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    payer: Annotated[
        str, Column(identifier, "支払者番号 請求先番号 支払者コード 請求先コード", "The payer's identifier")
    ]
    name: Annotated[str, Column(cells.free_text, "名称 支払者名 請求先名 会社名 氏名 名前", "Name")]
    kana: Annotated[
        str | None, Column(cells.free_text, "フリガナ ふりがな カナ 名称カナ", "The name's reading, for searching")
    ] = None
    phone: Annotated[str | None, PHONE] = None
    postcode: Annotated[str | None, Column(cells.postcode, "郵便番号 〒", "Seven digits, for the post")] = None
    address: Annotated[str | None, Column(cells.free_text, "住所 送付先 送付先住所 所在地", "Address")] = None
    customer_number: Annotated[str | None, Column(identifier, "お客さま番号 需要家番号", "Matches bank files")] = None
