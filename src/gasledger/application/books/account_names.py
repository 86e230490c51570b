"""The supplier's own code and name for each account of the journal."""

from collections.abc import Mapping
from typing import NamedTuple

from gasledger.domain.money import accounts

# Each account's setting, and its name until that is set.
ACCOUNT_SETTINGS = {
    accounts.RECEIVABLES: ("account_receivables", "売掛金"),
    accounts.SUBSIDY_RECEIVABLE: ("account_subsidy_receivable", "未収入金"),
    accounts.CASH: ("account_cash", "普通預金"),
    accounts.SUSPENSE: ("account_suspense", "仮受金"),
    accounts.RETURNED: ("account_returned_payments", "預り金"),
    accounts.TAX: ("account_tax", "仮受消費税"),
    accounts.SALES: ("account_sales", "ガス売上"),
    accounts.INTEREST: ("account_interest", "延滞利息"),
    accounts.COMPENSATION: ("account_compensation", "補償料"),
    accounts.SUBSIDY: ("account_subsidy", "補助金収入"),
    accounts.BAD_DEBT: ("account_bad_debt", "貸倒損失"),
    accounts.RECOVERED: ("account_recovered", "償却債権取立益"),
    accounts.OTHER: ("account_other", "雑収入"),
    accounts.CARRIED: ("account_carried_over", "開始残高"),
}


class Named(NamedTuple):
    code: str | None
    name: str


class AccountNames:
    def __init__(self, settings: Mapping[str, str]) -> None:
        self._named = {}
        for account, (setting, usual) in ACCOUNT_SETTINGS.items():
            code, _, name = settings.get(setting, "").replace("：", ":").rpartition(":")
            if not code and name.isdigit():
                code, name = name, ""
            self._named[account] = Named(code.strip() or None, name.strip() or usual)

    def of(self, account: str) -> Named:
        """Gives an account's code and name. The accounts of all tax rates share one."""
        return self._named[accounts.TAX if account.startswith(accounts.TAX) else account]
