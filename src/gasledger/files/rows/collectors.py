"""The columns of files of collectors, and of what collectors send."""

import datetime as dt
import re
from dataclasses import replace
from typing import Annotated

from gasledger.files import cells, slip_code
from gasledger.files.cells import BadValue, choice, identifier
from gasledger.files.columns import Column, InputRow
from gasledger.files.rows.money import AccountRow, digits
from gasledger.files.rows.shared import COLLECTOR, MEMBER
from gasledger.files.slip_code import Barcode
from gasledger.messages import Message

_KINDS = {
    "debit": "bank 口座振替 振替 銀行",
    "card": "カード クレジットカード クレジット",
    "store": "コンビニ コンビニ収納",
}
_RESULTS = {"paid": "ok 成功 決済済 決済済み 承認", "failed": "declined ng 失敗 否認 決済不能 不能"}
_STATUSES = {"provisional": "速報 01", "confirmed": "確報 確定 02", "cancelled": "canceled 取消 取り消し 速報取消 03"}


def _banks(text: str) -> tuple[str, ...]:
    return tuple(sorted(set(map(digits(4), cells.word_list(text)))))


def _yen_or_none(text: str) -> int:
    return cells.yen(text) if cells.number(text) else 0


def _time(text: str) -> str | None:
    """Reads a time of day as HHMM. A spreadsheet drops its leading zero, and an agent that has none gives zeros."""
    found = re.fullmatch(
        r"([01]?\d|2[0-3]|)[:時]?([0-5]\d|\d$)分?(?::?[0-5]\d(?:\.0+)?秒?)??", cells.normal(text), re.ASCII
    )
    if not found:
        raise BadValue(Message("input.not_a_time_of_day"))
    time = found[1].zfill(2) + found[2].zfill(2)
    return None if time == "0000" else time


def _store(text: str) -> str:
    return cells.normal(cells.free_text(text)).lstrip("0")


class CollectorRow(AccountRow, kw_only=True):
    collector: Annotated[str, COLLECTOR]
    kind: Annotated[str, Column(choice(_KINDS), "種類 種別 収納方法", "debit, card or store")]
    name: Annotated[str | None, Column(cells.free_text, "名称 収納機関名 名前", "As the desk shows it")] = None
    banks: Annotated[
        tuple[str, ...], Column(_banks, "対象金融機関 取扱金融機関", "The banks whose mandates it takes, such as 9900")
    ] = ()
    remits: Annotated[
        bool, Column(cells.flag, "後日精算 収納代行", "yes for a debit agent, which holds the money until it remits it")
    ] = False
    client_code: Annotated[
        str | None,
        Column(digits(10), "委託者コード 企業コード", "Ours with it. For a store agent, its slips' issuer code"),
    ] = None
    client_name: Annotated[str | None, Column(cells.free_text, "委託者名", "In kana")] = None


class ResultRow(InputRow, kw_only=True):
    holds_money = is_near_cards = True

    reference: Annotated[
        str, Column(identifier, "請求番号 参照番号 照会番号", "As the request gave it", alternative="member")
    ] = ""
    result: Annotated[str, Column(choice(_RESULTS), "結果 決済結果", "paid or failed")]
    collector: Annotated[str | None, replace(COLLECTOR, help="The card company, for a row with no reference")] = None
    member: Annotated[str | None, MEMBER] = None
    date: Annotated[dt.date | None, Column(cells.day, "決済日 振替日 日付", "The date that was requested")] = None
    amount: Annotated[int | None, Column(cells.yen, "金額 決済額 請求額 請求金額", "Whole yen", "yen")] = None


class StoreRow(InputRow, kw_only=True):
    holds_money = True

    barcode: Annotated[Barcode, Column(slip_code.barcode, "バーコード 払込票番号", "A slip's 44 digits")]
    date: Annotated[dt.date, Column(cells.day, "収納日 支払日 入金日 日付", "The day of payment")]
    status: Annotated[
        str, Column(choice(_STATUSES), "区分 データ区分 データ種別 状態", "provisional, confirmed or cancelled")
    ]
    time: Annotated[str | None, Column(_time, "収納時刻 時刻 収納時間", "Such as 14:05")] = None
    store: Annotated[str | None, Column(_store, "店舗 店舗コード 収納店舗 店舗名", "Where it was paid")] = None
    amount: Annotated[
        int | None, Column(cells.yen, "金額 収納額 収納金額", "If given, it must be the slip's", "yen")
    ] = None


class RemittanceRow(InputRow, kw_only=True):
    holds_money = True

    reference: Annotated[str, Column(identifier, "精算番号 参照番号 伝票番号", "Unique among that collector's")]
    collector: Annotated[str, COLLECTOR]
    date: Annotated[dt.date, Column(cells.day, "入金日 精算日 振込日 日付", "The day that it reached our bank")]
    amount: Annotated[int, Column(_yen_or_none, "入金額 金額 振込額 振込金額", "What reached our bank", "yen")]
    fee: Annotated[int, Column(_yen_or_none, "手数料 手数料額", "What the collector kept, with any tax", "yen")] = 0
