"""The tax classes (税区分) of 弥生会計, and the settings in which an office spells its own."""

from collections.abc import Mapping

from gasledger.domain.money import accounts
from gasledger.errors import LedgerError
from gasledger.files.cells import normal
from gasledger.files.yayoi import can_write
from gasledger.messages import Message

OUTSIDE_THE_TAX = "対象外"
_RATES = ("5", "8", "10")
_ANY_RATE = "10%"
"""The class of a sale or a return is spelt as at this rate, and each entry puts its own rate there."""
_USUAL_SALE = f"課税売上内{_ANY_RATE}"
_SALE, _RETURN = "yayoi_sales_class", "yayoi_return_class"
_OF_ACCOUNTS = {
    accounts.BAD_DEBT: "yayoi_bad_debt_class",
    accounts.RECOVERED: "yayoi_recovery_class",
    accounts.FEES: "yayoi_fee_class",
}
CLASS_SETTINGS = (_SALE, _RETURN, *_OF_ACCOUNTS.values())


def checked_class(setting: str, text: str) -> str:
    """Reads the value of one of `CLASS_SETTINGS`, or raises `ValueError`."""
    spelt = normal(text)
    if not can_write(spelt) or (spelt and setting in (_SALE, _RETURN) and spelt.count(_ANY_RATE) != 1):
        raise ValueError(text)
    return spelt


def class_of_sale(settings: Mapping[str, str], percent: str | None, *, is_return: bool) -> str:
    """Gives the class of a taxed charge. With no class of its own, a return comes straight off the sales."""
    if percent not in _RATES:
        raise LedgerError(Message("books.no_tax_class", percent=percent))
    spelt = (is_return and settings.get(_RETURN)) or settings.get(_SALE) or _USUAL_SALE
    return spelt.replace(_ANY_RATE, f"{percent}%")


def class_of_account(settings: Mapping[str, str], account: str) -> str:
    """Gives the class of anything else."""
    return settings.get(_OF_ACCOUNTS.get(account, "")) or OUTSIDE_THE_TAX
