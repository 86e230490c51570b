"""The supplier's own code and name for each account of the journal."""

from collections.abc import Mapping
from typing import NamedTuple

from gasledger.domain.money import accounts
from gasledger.files.cells import normal
from gasledger.files.headings import pairs_in

# Each account's setting, and its name until that is set.
ACCOUNT_SETTINGS = {
    accounts.RECEIVABLES: ("account_receivables", "売掛金"),
    accounts.SUBSIDY_RECEIVABLE: ("account_subsidy_receivable", "未収入金"),
    accounts.CASH: ("account_cash", "普通預金"),
    accounts.COUNTER: ("account_counter", "現金"),
    accounts.IN_TRANSIT: ("account_in_transit", "未収入金"),
    accounts.SUSPENSE: ("account_suspense", "仮受金"),
    accounts.RETURNED: ("account_returned_payments", "預り金"),
    accounts.TAX: ("account_tax", "仮受消費税"),
    accounts.SALES: ("account_sales", "ガス売上"),
    accounts.INTEREST: ("account_interest", "延滞利息"),
    accounts.COMPENSATION: ("account_compensation", "補償料"),
    accounts.SUBSIDY: ("account_subsidy", "補助金収入"),
    accounts.BAD_DEBT: ("account_bad_debt", "貸倒損失"),
    accounts.FEES: ("account_fees", "支払手数料"),
    accounts.RECOVERED: ("account_recovered", "償却債権取立益"),
    accounts.OTHER: ("account_other", "雑収入"),
    accounts.CARRIED: ("account_carried_over", "開始残高"),
}
OWN_ACCOUNT_SETTINGS = {accounts.CASH: "account_banks", accounts.IN_TRANSIT: "account_collectors"}
"""The settings that name the accounts below those two, each as KEY=CODE:NAME; KEY=CODE:NAME."""


class Named(NamedTuple):
    code: str | None
    name: str


class AccountNames:
    def __init__(self, settings: Mapping[str, str]) -> None:
        self._named = {
            account: _named(settings.get(setting, ""), usual) for account, (setting, usual) in ACCOUNT_SETTINGS.items()
        }
        self._has_counter = bool(settings.get("account_counter"))
        for above, setting in OWN_ACCOUNT_SETTINGS.items():
            for key, text in own_accounts(settings.get(setting, "")).items():
                self._named[f"{above}:{key}"] = _named(text, self._named[above].name)

    def booked_to(self, account: str) -> str:
        """Gives the account that a posting goes to. The counter and a bank have their own only once they are named."""
        if account == accounts.COUNTER:
            return account if self._has_counter else accounts.CASH
        if not account.startswith(f"{accounts.CASH}:"):
            return account
        whole_bank = account.partition("-")[0]
        return next((each for each in (account, whole_bank) if each in self._named), accounts.CASH)

    def of(self, account: str) -> Named:
        """Gives an account's code and name. One with none of its own, such as a tax rate's, has its parent's."""
        return self._named.get(account) or self._named[":".join(account.split(":")[:2])]


def own_accounts(setting: str) -> dict[str, str]:
    """Reads a setting of `OWN_ACCOUNT_SETTINGS`."""
    pairs = (pair.replace("＝", "=").partition("=") for pair in pairs_in(setting))
    return {normal(key): text.strip() for key, _, text in pairs}


def _named(text: str, usual: str) -> Named:
    code, _, name = text.replace("：", ":").rpartition(":")
    if not code and name.isdigit():
        code, name = name, ""
    return Named(code.strip() or None, name.strip() or usual)
