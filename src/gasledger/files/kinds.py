"""The columns of each kind of input file. Their names are part of the public interface."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, NamedTuple

from gasledger.domain.kinds import Kinds
from gasledger.files import cells, slip_code
from gasledger.files.cells import BadValue, choice, identifier
from gasledger.files.columns import Column, InputRow
from gasledger.files.slip_code import SlipCode
from gasledger.messages import Message
from gasledger.rules.eligibility import CHOICE_FACTS

_LOWEST_FUEL_PRICE = 1000


def _fuel_price(text: str) -> Decimal:
    if (price := cells.number(text)) < _LOWEST_FUEL_PRICE:
        raise BadValue(Message("input.fuel_too_cheap"))
    return price


def _subsidy(text: str) -> Decimal:
    if (subsidy := cells.number(text)) >= 1000:
        raise BadValue(Message("input.subsidy_too_high"))
    return subsidy


def _method(text: str) -> str:
    if (method := identifier(text).lower()).isdigit():
        raise BadValue(Message("input.method_is_number"))
    return method


def _paid(text: str) -> int:
    if not text.isdigit() and cells.is_negative(text):
        raise BadValue(Message("input.negative_payment"))
    return cells.yen(text)


def _digits(width: int) -> Callable[[str], str]:
    def parse(text: str) -> str:
        value = cells.normal(text)
        if not (value.isascii() and value.isdigit() and len(value) <= width):
            raise BadValue(Message("input.not_digits", width=width))
        return value.zfill(width)

    return parse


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


def _month_volume(number: int) -> Column:
    return Column(cells.volume, f"{number}月", "That month's contract volume in m³", "m3")


_CONTRACT = Column(identifier, "契約番号 契約", "The contract's identifier")
_METER = Column(identifier, "メーター番号 メーター 計器番号 ガスメーター番号", "The meter's identifier")
_ROUTE = Column(identifier, "検針ルート ルート 検針区 検針地区", "The route on which the meter is read")
_EXPIRES = Column(
    cells.month_of_any_day,
    "検定満了年月 検満 検満年月 検定満了 検満日 検定有効期限",
    "The month in which the meter's verification expires",
)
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
_PHONE = Column(cells.phone, "電話番号 電話 連絡先電話番号 TEL telephone phone_number", "With its leading 0")
_OVERRIDE = Column(
    cells.free_text, "承認理由 例外理由", "Why the application is accepted although the supplier may refuse it"
)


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


class ContractRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    contract: Annotated[str, _CONTRACT]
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
    meter: Annotated[str, _METER]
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
    phone: Annotated[str | None, _PHONE] = None
    customer_number: Annotated[str | None, Column(identifier, "お客さま番号 需要家番号", "Matches bank files")] = None
    premises: Annotated[str | None, Column(identifier, "供給地点特定番号 需要場所番号", "Identifies the premises")] = (
        None
    )
    route: Annotated[str | None, _ROUTE] = None
    walk_order: Annotated[str | None, Column(identifier, "検針順 順路 検針順路 巡回順", "Its place on the route")] = (
        None
    )
    payer: Annotated[str | None, _PAYER] = None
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
    meter_expires: Annotated[str | None, _EXPIRES] = None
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
    override: Annotated[str | None, _OVERRIDE] = None
    withdrawn: Annotated[
        bool, Column(cells.flag, "取消", "yes, in a revision, if this meter never served the contract")
    ] = False


_READING_KINDS = {
    "regular": "定例 通常 定例検針",
    "estimated": "推定 推定検針",
    "exchange": "取替 交換",
    "final": "最終 閉栓 最終検針",
    "void": "取消",
}


class ReadingRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    meter: Annotated[str, _METER]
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


class MeterRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    meter: Annotated[str, _METER]
    meter_expires: Annotated[str, _EXPIRES]


class RoundRow(InputRow, kw_only=True):
    route: Annotated[str, _ROUTE]
    reading_date: Annotated[dt.date, Column(cells.day, "検針日 検針予定日 定例検針日", "The day of the round")]
    debit_date: Annotated[
        dt.date | None,
        Column(cells.day, "振替日 口座振替日 引落日 引き落とし日", "The day on which its bills are debited"),
    ] = None
    second_debit_date: Annotated[
        dt.date | None, Column(cells.day, "再振替日 再引落日 第2振替日", "For what failed, or was billed too late")
    ] = None
    withdrawn: Annotated[bool, Column(cells.flag, "取消", "yes, in a revision, to withdraw a recorded round")] = False


class PaymentInput(InputRow, kw_only=True):
    holds_money = True

    reference: Annotated[
        str,
        Column(
            identifier, "入金番号 参照番号 照会番号 伝票番号 収納番号 領収番号 領収書番号", "Unique across all payments"
        ),
    ]
    contract: Annotated[str, replace(_CONTRACT, alternative="barcode")] = ""
    date: Annotated[
        dt.date, Column(cells.day, "入金日 支払日 日付 入金日付 収納日 領収日 振込日", "The day of payment")
    ]
    amount: Annotated[
        int,
        Column(
            _paid, "金額 入金額 入金金額 支払額 支払金額 収納額 収納金額 領収額 領収金額 振込金額", "Whole yen", "yen"
        ),
    ]
    method: Annotated[
        str | None, Column(_method, "支払方法 入金方法 収納方法 支払い方法 入金区分", "Such as debit, transfer or cash")
    ] = None
    supplier_delay: Annotated[bool, Column(cells.flag, "当社都合", "yes for a debit that the supplier took late")] = (
        False
    )
    reverses: Annotated[
        str | None, Column(identifier, "取消対象 取消元", "The reference of the payment that this undoes")
    ] = None
    barcode: Annotated[
        SlipCode | None,
        Column(slip_code.parse, "バーコード 払込票番号", "A slip's 44 digits, in place of the contract"),
    ] = None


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
    "tariff": "契約種別変更 プラン変更",
    "route": "検針ルート ルート変更",
    "walk_order": "検針順 順路",
    "payer": "支払者 支払者変更",
    "succession": "名義変更",
    "suspended": "供給中止",
    "resumed": "供給再開",
    "terminated": "解約",
    "main_pipe_works": "本支管工事",
    "annulled": "契約取消 無効",
}


class ChangeRow(InputRow, kw_only=True):
    contract: Annotated[str, _CONTRACT]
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
    contract: Annotated[str, _CONTRACT]
    date: Annotated[dt.date, Column(cells.day, "変更日 日付 適用日 適用開始日", "The day from which it holds")]
    customer: Annotated[str | None, _CUSTOMER] = None
    customer_kana: Annotated[str | None, _KANA] = None
    phone: Annotated[str | None, _PHONE] = None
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


class VolumesRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    contract: Annotated[str, _CONTRACT]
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


_ACCOUNT_TYPES = {
    "1": "ordinary 普通 普通預金 普",
    "2": "current 当座 当座預金 当",
    "3": "納税準備",
    "9": "other その他",
}


class MandateRow(InputRow, kw_only=True):
    contract: Annotated[str, _CONTRACT]
    date: Annotated[dt.date, Column(cells.day, "開始日 日付", "The day from which it holds")]
    bank: Annotated[str | None, Column(_digits(4), "銀行番号 金融機関コード", "Four digits")] = None
    bank_name: Annotated[str | None, Column(cells.free_text, "銀行名 金融機関名", "In kana")] = None
    branch: Annotated[str | None, Column(_digits(3), "支店番号 店番", "Three digits")] = None
    branch_name: Annotated[str | None, Column(cells.free_text, "支店名", "In kana")] = None
    account_type: Annotated[
        str | None,
        Column(choice(_ACCOUNT_TYPES), "預金種目 預金種別 口座種別", "1 ordinary, 2 current, 3 tax, 9 other"),
    ] = None
    account: Annotated[str | None, Column(_digits(7), "口座番号", "Seven digits")] = None
    holder: Annotated[
        str | None, Column(cells.free_text, "口座名義 預金者名 口座名義人 口座名義カナ 口座名義人カナ", "In kana")
    ] = None
    ended: Annotated[bool, Column(cells.flag, "終了", "yes to end the mandate; the account is then left blank")] = False


class OpeningRow(InputRow, kw_only=True):
    holds_money = True

    contract: Annotated[str, _CONTRACT]
    date: Annotated[dt.date, Column(cells.day, "基準日 残高日 日付", "The day on which the old system had it")]
    amount: Annotated[int, Column(cells.signed_yen, "残高 金額 繰越額", "Whole yen; negative for credit", "yen")]
    due_date: Annotated[
        dt.date | None, Column(cells.day, "支払期限 支払期限日 期限", "It ages from this; else the date")
    ] = None


_PERIOD_END = Column(cells.day, "検針日 期間末日 使用期間末日", "The period's last day")
_USAGE = Column(cells.volume, "使用量 ガス使用量", "m³", "m3")


class UsageRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    contract: Annotated[str, _CONTRACT]
    period_end: Annotated[dt.date, _PERIOD_END]
    usage: Annotated[Decimal, _USAGE]


_TAXED = {
    "included": "yes y true 1 はい 有 あり ○ 〇 taxed taxable 課税 内税 税込 込",
    "none": "no n false 0 いいえ 無 なし × exempt untaxed 不課税 非課税 対象外",
}


class ItemRow(InputRow, kw_only=True):
    holds_money = True

    reference: Annotated[str, Column(identifier, "伝票番号 参照番号 番号", "Unique across all items")]
    contract: Annotated[str, _CONTRACT]
    date: Annotated[dt.date, Column(cells.day, "発生日 日付", "The day it arose")]
    amount: Annotated[int, Column(cells.signed_yen, "金額", "Whole yen with any tax; negative for credit", "yen")]
    description: Annotated[str, Column(cells.free_text, "摘要 品目 内容", "As the customer will read it")]
    tax: Annotated[str, Column(choice(_TAXED), "税区分 消費税", "included, or none")] = "included"


class OldBillRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    contract: Annotated[str, _CONTRACT]
    period_end: Annotated[dt.date, _PERIOD_END]
    amount: Annotated[
        int, Column(cells.signed_yen, "金額 請求額 ガス料金", "The other system's gas charge, with tax", "yen")
    ]
    usage: Annotated[Decimal | None, _USAGE] = None


class PayerRow(InputRow, kw_only=True):
    reads_hidden_rows = True

    payer: Annotated[
        str, Column(identifier, "支払者番号 請求先番号 支払者コード 請求先コード", "The payer's identifier")
    ]
    name: Annotated[str, Column(cells.free_text, "名称 支払者名 請求先名 会社名 氏名 名前", "Name")]
    kana: Annotated[
        str | None, Column(cells.free_text, "フリガナ ふりがな カナ 名称カナ", "The name's reading, for searching")
    ] = None
    phone: Annotated[str | None, _PHONE] = None
    postcode: Annotated[str | None, Column(cells.postcode, "郵便番号 〒", "Seven digits, for the post")] = None
    address: Annotated[str | None, Column(cells.free_text, "住所 送付先 送付先住所 所在地", "Address")] = None
    customer_number: Annotated[str | None, Column(identifier, "お客さま番号 需要家番号", "Matches bank files")] = None


class ListedCharge(InputRow, kw_only=True):
    charge: Annotated[str, Column(cells.free_text, "請求番号 id charge_id invoice", "The charge's id")]


class InputKind(NamedTuple):
    """A kind of file that `import` takes. Commands, the desk, the API and settings offer them in the table's order."""

    columns: type[InputRow] | None
    """None for a bank's file, which has a layout of its own."""
    importer: str
    """The module of `gasledger.application` with its class `Import`. It is loaded on demand, for a quick start."""
    api_row: str | None = None
    """The title of its row in the API, if the API takes it."""


INPUT_KINDS = Kinds(
    "INPUT_KINDS",
    {
        "readings": InputKind(ReadingRow, "metering.readings", api_row="Reading"),
        "payments": InputKind(PaymentInput, "money.payments", api_row="Payment"),
        "bank": InputKind(None, "money.bank_files"),
        "prices": InputKind(PriceRow, "tariffs.prices", api_row="Prices"),
        "trade-statistics": InputKind(TradeRow, "tariffs.trade_statistics"),
        "contracts": InputKind(ContractRow, "contracts.opening", api_row="Contract"),
        "changes": InputKind(ChangeRow, "contracts.changes", api_row="Change"),
        "contacts": InputKind(ContactRow, "contracts.contacts", api_row="ContactChange"),
        "volumes": InputKind(VolumesRow, "contracts.volumes"),
        "schedule": InputKind(RoundRow, "routes.schedule"),
        "meters": InputKind(MeterRow, "metering.expiries"),
        "mandates": InputKind(MandateRow, "money.mandates"),
        "opening": InputKind(OpeningRow, "migration.balances"),
        "usage": InputKind(UsageRow, "migration.usage"),
        "charges": InputKind(ItemRow, "billing.items"),
        "payers": InputKind(PayerRow, "payers.recording", api_row="Payer"),
    },
)
KINDS = {name: kind.columns for name, kind in INPUT_KINDS.items() if kind.columns}
"""The columns of each kind that is a table."""
