"""Turns a ゆうちょ account's 記号 and 番号 into the branch and account of a debit. A transfer uses another branch."""

from typing import NamedTuple

from gasledger.domain.decisions import refusal
from gasledger.domain.money.debiting import YUCHO

_SYMBOL_DIGITS = 5


class Account(NamedTuple):
    bank: str | None
    branch: str | None
    account_type: str | None
    account: str | None


def for_debits(typed: Account, symbol: str | None, number: str | None) -> Account:
    """Gives an account as a bank's file has it. The 記号 and 番号 may be in their own columns, or in the branch's."""
    symbol_column = "yucho_symbol" if symbol else "branch"
    number_column = "yucho_number" if number and (symbol or not typed.account) else "account"
    if symbol and typed.branch not in (None, symbol[1:4]):
        raise refusal("branch", "input.yucho_twice")
    if not symbol and len(typed.branch or "") == _SYMBOL_DIGITS and typed.bank in (None, YUCHO):
        symbol = typed.branch
    if not symbol:
        return _as_typed(typed, number)
    number = (number if number_column == "yucho_number" else typed.account) or ""
    if typed.bank not in (None, YUCHO):
        raise refusal("bank", "input.yucho_of_another_bank")
    if not (len(symbol) == _SYMBOL_DIGITS and symbol.startswith("1") and symbol.endswith("0")):
        raise refusal(symbol_column, "input.not_a_yucho_symbol")
    if len(number) < 2 or not number.endswith("1"):
        raise refusal(number_column, "input.not_a_yucho_number")
    return Account(YUCHO, symbol[1:4], "1", number[:-1].zfill(7))


def _as_typed(typed: Account, number: str | None) -> Account:
    if number and not typed.account:  # Beside an account, a 番号 is only the number of the row.
        raise refusal("yucho_symbol", "input.not_a_yucho_symbol")
    for column, digits, width in (("branch", typed.branch, 3), ("account", typed.account, 7)):
        if len(digits or "") > width:
            if typed.bank == YUCHO:
                raise refusal(column, "input.yucho_half_converted")
            raise refusal(column, "input.not_digits", width=width)
    return typed
