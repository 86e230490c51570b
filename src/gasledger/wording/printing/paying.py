"""How a customer is to pay."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.debiting import YUCHO
from gasledger.wording.printing.letter import Slip, day, yen

_ACCOUNT_TYPES = {"1": "普通", "2": "当座", "3": "納税準備"}
_DIGITS_SHOWN = 3
LEAVE_OLDER_SLIPS = "繰越額を含みますので、以前の払込票はお使いにならないでください。"


class Way(NamedTuple):
    """The words for taking money under a mandate."""

    name: str
    noun: str
    verb: str
    """Its stem, before ます."""
    source: str


BANK = Way("口座振替", "振替", "振り替え", "口座から")
CARD = Way("カード決済", "決済", "決済し", "クレジットカードで")


def way_on(contract: Contract, day: date) -> Way:
    return CARD if contract.debit_switches and contract.debiting.is_by_card_on(day) else BANK


class Debit(NamedTuple):
    on: date | None
    """The debit date, or None if the settings name no day."""
    account: Mapping[str, str] | None
    """The bank account or card, or None once it has been erased."""

    @property
    def way(self) -> Way:
        return CARD if self.account and "member" in self.account else BANK


class Paying(NamedTuple):
    amount_yen: int
    debit: Debit | None = None
    slip: Slip | None = None
    transfer_account: str | None = None
    payer_code: str | None = None
    with_invoice: str | None = None
    """A later invoice, issued or sent with this one, whose balance takes it in. Only that one says how to pay."""
    is_enclosed: bool = False
    """Whether that invoice was only sent with this one."""
    by_payer: bool = False
    """Whether a payer's statement asks for it."""


def amount_label(balance_yen: int, *, is_superseded: bool) -> str:
    """Names a page's balance. One that a later page in the same envelope takes in must not look like a demand."""
    if is_superseded:
        return "発行時の金額（ご参考）"
    return "ご請求金額（税込）" if balance_yen >= 0 else "お預かり金額（お支払いは不要です）"


def get_ready(debit: Debit) -> str:
    """Asks for what lets a debit succeed, after one that did not."""
    when = day(debit.on) if debit.on else f"次回の{debit.way.noun}日"
    return f"{when}の前日までに、{'カードのご利用状況をご確認' if debit.way is CARD else '口座へご入金'}ください。"


def in_short(paying: Paying) -> str:
    if paying.by_payer:
        return "お支払いは、お支払者さまへの合計請求書にまとめています。"
    if paying.with_invoice:
        together = "同時にお送りした" if paying.is_enclosed else "同時に発行した"
        return f"お支払いは、{together}請求番号 {paying.with_invoice} にまとめています。"
    if debit := paying.debit:
        when = day(debit.on) if debit.on else f"次回の{debit.way.noun}日"
        return f"{when}に、ご指定の{debit.way.source} {yen(paying.amount_yen)}を{debit.way.verb}ます。"
    if paying.slip:
        return f"払込票で、{yen(paying.amount_yen)}をコンビニエンスストアにてお支払いください。"
    if paying.transfer_account:
        return f"下記の口座へ {yen(paying.amount_yen)}をお振り込みください。"
    return "お支払い方法は、当社へお問い合わせください。"


def in_full(paying: Paying) -> list[str]:
    if debit := paying.debit:
        when = f"　{debit.way.noun}日 {day(debit.on)}" if debit.on else ""
        if debit.way is CARD:
            return [f"クレジットカード{when}", "口座からの引き落とし日は、カード会社の規約によります。"]
        return [f"口座振替{when}　{masked(debit.account) if debit.account else ''}"]
    if not paying.transfer_account:
        return [in_short(paying)]
    lead = "払込票のほか、お振込もご利用いただけます。" if paying.slip else ""
    code = f"依頼人コードには、お客さま番号 {paying.payer_code} をご入力ください。" if paying.payer_code else ""
    return [f"お振込先　{paying.transfer_account}", lead + code]


def masked(account: Mapping[str, str]) -> str:
    """Names an account as its holder knows it, with most of its number hidden."""
    if account["bank"] == YUCHO and account["account_type"] == "1":
        return f"ゆうちょ銀行　記号 1{account['branch']}0　番号 ****{account['account'][-_DIGITS_SHOWN:]}1"
    bank = account.get("bank_name") or f"金融機関 {account['bank']}"
    branch = account.get("branch_name") or f"店番 {account['branch']}"
    number = account["account"][-_DIGITS_SHOWN:].rjust(len(account["account"]), "*")
    return f"{bank}　{branch}　{_ACCOUNT_TYPES.get(account['account_type'], 'その他')} {number}"
