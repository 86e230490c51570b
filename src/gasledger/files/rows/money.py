"""The columns of files of payments, mandates and charges."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, cast

from msgspec import defstruct

from gasledger.files import cells, slip_code, yucho
from gasledger.files.card_numbers import has_card_number
from gasledger.files.cells import BadValue, choice, identifier
from gasledger.files.columns import Column, InputRow
from gasledger.files.rows.shared import COLLECTOR, CONTRACT, MEMBER
from gasledger.files.slip_code import SlipCode
from gasledger.messages import Message


def _method(text: str) -> str:
    if (method := identifier(text).lower()).isdigit():
        raise BadValue(Message("input.method_is_number"))
    return method


def _paid(text: str) -> int:
    if not text.isdigit() and cells.is_negative(text):
        raise BadValue(Message("input.negative_payment"))
    return cells.yen(text)


class PaymentInput(InputRow, kw_only=True):
    holds_money = True

    reference: Annotated[
        str,
        Column(
            identifier, "入金番号 参照番号 照会番号 伝票番号 収納番号 領収番号 領収書番号", "Unique across all payments"
        ),
    ]
    contract: Annotated[str, replace(CONTRACT, alternative="barcode")] = ""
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
    collector: Annotated[str | None, replace(COLLECTOR, help="The collector that took it, if one did")] = None


def digits(width: int, *, at_yucho: int = 0) -> Callable[[str], str]:
    """Makes a parser for a bank's code, which pads it with zeros. ゆうちょ's own form of it may be longer."""

    def parse(text: str) -> str:
        value = cells.normal(text)
        if not (value.isascii() and value.isdigit() and len(value) <= max(width, at_yucho)):
            raise BadValue(Message("input.not_digits", width=width))
        return value.zfill(width)

    return parse


def _name(text: str) -> str:
    if has_card_number(text):
        raise BadValue(Message("input.card_number"))
    return cells.free_text(text)


def _account(text: str) -> str:
    return digits(7, at_yucho=8)(_name(text))


_ACCOUNT_TYPES = {
    "1": "ordinary 普通 普通預金 普",
    "2": "current 当座 当座預金 当",
    "3": "納税準備",
    "9": "other その他",
}


class AccountRow(InputRow, kw_only=True):
    """The columns of a bank account."""

    bank: Annotated[str | None, Column(digits(4), "銀行番号 金融機関コード", "Four digits")] = None
    bank_name: Annotated[str | None, Column(_name, "銀行名 金融機関名", "In kana")] = None
    branch: Annotated[str | None, Column(digits(3, at_yucho=5), "支店番号 店番", "Three digits")] = None
    branch_name: Annotated[str | None, Column(_name, "支店名", "In kana")] = None
    account_type: Annotated[
        str | None,
        Column(choice(_ACCOUNT_TYPES), "預金種目 預金種別 口座種別", "1 ordinary, 2 current, 3 tax, 9 other"),
    ] = None
    account: Annotated[str | None, Column(_account, "口座番号", "Seven digits")] = None
    yucho_symbol: Annotated[
        str | None, Column(digits(5), "ゆうちょ記号 記号 通帳記号 symbol", "For ゆうちょ, in place of the branch")
    ] = None
    yucho_number: Annotated[
        str | None, Column(_account, "ゆうちょ番号 番号 通帳番号 number", "For ゆうちょ, in place of the account")
    ] = None

    def for_debits(self) -> yucho.Account:
        typed = yucho.Account(self.bank, self.branch, self.account_type, self.account)
        return yucho.for_debits(typed, self.yucho_symbol, self.yucho_number)


class MandateRow(AccountRow, kw_only=True):
    is_near_cards = True

    contract: Annotated[str, CONTRACT]
    date: Annotated[dt.date, Column(cells.day, "開始日 日付", "The day from which it holds")]
    holder: Annotated[
        str | None, Column(_name, "口座名義 預金者名 口座名義人 口座名義カナ 口座名義人カナ", "In kana")
    ] = None
    collector: Annotated[str | None, replace(COLLECTOR, help="For a card; or to overrule the bank's collector")] = None
    member: Annotated[str | None, MEMBER] = None
    ended: Annotated[bool, Column(cells.flag, "終了", "yes to end the mandate; the account is then left blank")] = False


_TAXED = {
    "included": "yes y true 1 はい 有 あり ○ 〇 taxed taxable 課税 内税 税込 込",
    "none": "no n false 0 いいえ 無 なし × exempt untaxed 不課税 非課税 対象外",
}


class ItemRow(InputRow, kw_only=True):
    holds_money = True

    reference: Annotated[str, Column(identifier, "伝票番号 参照番号 番号", "Unique across all items")]
    contract: Annotated[str, CONTRACT]
    date: Annotated[dt.date, Column(cells.day, "発生日 日付", "The day it arose")]
    amount: Annotated[int, Column(cells.signed_yen, "金額", "Whole yen with any tax; negative for credit", "yen")]
    description: Annotated[str, Column(cells.free_text, "摘要 品目 内容", "As the customer will read it")]
    tax: Annotated[str, Column(choice(_TAXED), "税区分 消費税", "included, or none")] = "included"


class RecurringColumns(InputRow, kw_only=True):
    """The columns of a recurring item, but for `from`, which a class's body cannot name."""

    holds_money = True

    reference: Annotated[
        str, Column(identifier, "管理番号 リース番号 伝票番号 参照番号 番号", "Unique across all recurring items")
    ]
    contract: Annotated[str, CONTRACT]
    amount: Annotated[
        int,
        Column(
            cells.signed_yen,
            "金額 月額 月額料金 リース料 amount_yen",
            "Whole yen on each bill, with any tax; negative for credit",
            "yen",
        ),
    ]
    description: Annotated[str, Column(cells.free_text, "摘要 品目 内容 品名", "As the customer will read it")]
    until: Annotated[
        dt.date | None, Column(cells.day, "終了日 適用終了日 満了日", "The last reading day whose bill bears it")
    ] = None
    tax: Annotated[str, Column(choice(_TAXED), "税区分 消費税", "included, or none")] = "included"

    @property
    def since(self) -> dt.date:
        return cast(dt.date, getattr(self, "from"))


_FROM: Any = Annotated[dt.date, Column(cells.day, "開始日 適用開始日", "The first reading day whose bill bears it")]
RecurringRow = cast(
    type[RecurringColumns], defstruct("RecurringRow", [("from", _FROM)], bases=(RecurringColumns,), kw_only=True)
)


class ListedCharge(InputRow, kw_only=True):
    charge: Annotated[str, Column(cells.free_text, "請求番号 id charge_id invoice", "The charge's id")]
