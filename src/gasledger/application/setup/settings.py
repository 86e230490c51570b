"""The supplier's own details, recorded as events: who issues bills, how they are paid, and its accounts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    create_model,
    field_validator,
)

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.books.account_names import ACCOUNT_SETTINGS, own_accounts
from gasledger.application.books.tax_classes import CLASS_SETTINGS, checked_class
from gasledger.application.issuer import gaps_in, has_right_check_digit, lack_of_debit_dates
from gasledger.application.issuer_settings import REQUIRED
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain.decisions import objection
from gasledger.domain.events import SettingsRecorded
from gasledger.errors import LedgerError, Problem
from gasledger.files import cells
from gasledger.files.headings import pairs_in, parse_mapping, setting_for
from gasledger.files.kinds import KINDS
from gasledger.files.zengin_request import FURTHER_SYMBOLS, bank_text
from gasledger.messages import Message
from gasledger.storage.read_models import invoices

_MOST_TRANSFER_FEE_YEN = 5000
_Kana = Annotated[str, AfterValidator(bank_text)]


def _symbols(text: str) -> str:
    if set(symbols := bank_text(text).replace(" ", "")) - set(FURTHER_SYMBOLS):
        raise ValueError(text)
    return symbols


def _headings(text: str, info: ValidationInfo) -> str:
    kind = next(row for name, row in KINDS.items() if setting_for(name) == info.field_name)
    parse_mapping(kind, pairs_in(text))
    return "; ".join(pairs_in(text))


def _tax_class(text: str, info: ValidationInfo) -> str:
    return checked_class(info.field_name or "", text)


_Headings = Annotated[str, Field(max_length=1000), AfterValidator(_headings)]


def _own_accounts(text: str, info: ValidationInfo) -> str:
    key_shape = r"\d{4}(-\d{3}-\d{7})?" if info.field_name == "account_banks" else r".+"
    named = own_accounts(text)
    if not all(re.fullmatch(key_shape, key, re.ASCII) and name for key, name in named.items()):
        raise ValueError(text)
    return "; ".join(f"{key}={name}" for key, name in named.items())


_OwnAccounts = Annotated[str, Field(max_length=2000), AfterValidator(_own_accounts)]


def _transfer_fee(text: str) -> str:
    return text and str(cells.whole(0, _MOST_TRANSFER_FEE_YEN)(text))


def _limit(text: str) -> str:
    return text and str(cells.whole(0, 10**11)(text))


def _yes_or_no(text: str) -> str:
    return text and cells.yes_or_no(text)


class _OwnSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True, str_max_length=100)

    issuer_name: str = ""
    registration_number: str = Field("", pattern=r"^(T[0-9]{13})?$")
    issuer_address: str = ""
    issuer_phone: str = ""
    emergency_phone: str = ""
    transfer_account: str = ""
    transfer_fee_yen: Annotated[str, AfterValidator(_transfer_fee)] = ""
    reminder_days: str = Field("", pattern=r"^([1-9][0-9]?)?$")
    bill_given_at_reading: Annotated[str, AfterValidator(_yes_or_no)] = ""
    slip_issuer_code: str = Field("", pattern=r"^([0-9]{6})?$")
    slip_biller_code: str = Field("", pattern=r"^([0-9]{5})?$")
    slip_agent_name: str = ""
    stop_first_notice_days: str = Field("", pattern=r"^([1-9][0-9]?)?$")
    stop_last_notice_days: str = Field("", pattern=r"^([1-9][0-9]?)?$")
    stop_after_days: str = Field("", pattern=r"^([1-9][0-9]{0,2})?$")
    stop_least_yen: Annotated[str, AfterValidator(_limit)] = ""
    second_person_yen: Annotated[str, AfterValidator(_limit)] = ""
    debit_day: str = Field("", pattern=r"^([1-9]|[12][0-9]|3[01])?$")
    debit_client_code: str = Field("", pattern=r"^[0-9]{0,10}$")
    debit_client_name: _Kana = ""
    debit_bank: str = Field("", pattern=r"^([0-9]{4})?$")
    debit_bank_name: _Kana = ""
    debit_branch: str = Field("", pattern=r"^([0-9]{3})?$")
    debit_branch_name: _Kana = ""
    debit_account_type: str = Field("", pattern=r"^[129]?$")
    debit_account: str = Field("", pattern=r"^[0-9]{0,7}$")
    debit_name_symbols: Annotated[str, AfterValidator(_symbols)] = ""
    account_banks: _OwnAccounts = ""
    account_collectors: _OwnAccounts = ""

    @field_validator("registration_number", mode="before")
    @classmethod
    def _without_hyphens(cls, value: object) -> object:
        """Takes the number as letterheads print it: T1-2345-6789-0123."""
        return re.sub(r"[-ー\s]", "", cells.normal(value)).upper() if isinstance(value, str) else value

    @field_validator("*", mode="before")
    @classmethod
    def _with_narrow_digits(cls, value: object) -> object:
        """Narrows a code or a number that was typed in full width. A name stays as it is."""
        is_code = isinstance(value, str) and re.fullmatch(r"T?\d+", cells.normal(value), re.ASCII)
        return is_code[0] if is_code else value


_ACCOUNTS: dict[str, Any] = {setting: (str, "") for setting, _ in ACCOUNT_SETTINGS.values()}
_TAX_CLASSES: dict[str, Any] = dict.fromkeys(CLASS_SETTINGS, (Annotated[str, AfterValidator(_tax_class)], ""))
_HEADINGS: dict[str, Any] = {setting_for(kind): (_Headings, "") for kind in KINDS}
Settings = create_model("Settings", __base__=_OwnSettings, **_ACCOUNTS, **_TAX_CLASSES, **_HEADINGS)
"""Every setting: those above, accounts' names, tax classes, and an office's own headings for each kind of file."""


@dataclass(frozen=True)
class ChangeSettings(Request[list[Message]]):
    """Changes settings. The result warns of what invoices would then lack."""

    values: Mapping[str, str]

    may_need_second_person = True

    def loosens_limit(self, result: list[Message], limit_yen: int) -> bool:
        wanted = _limit(self.values.get("second_person_yen", str(limit_yen)).strip())
        return not wanted or int(wanted) > limit_yen

    def header(self) -> BatchHeader:
        return BatchHeader("settings", clock.today())

    def decide(self, work: BatchWork) -> list[Message]:
        try:
            checked = Settings.model_validate(self.values).model_dump(exclude_unset=True)
        except ValidationError as error:
            problems = [_problem(str(detail["loc"][0]), str(detail["input"])) for detail in error.errors()]
            raise LedgerError(Message("ledger.nothing_recorded"), problems) from None
        has_named_issuer = all(map(work.reference.office.settings.get, REQUIRED))
        for key, value in checked.items():
            if (old := work.reference.office.settings.get(key)) and old != value:
                new = SettingsRecorded(on=clock.today(), values={key: value})
                work.plan_builder.note_superseded(Message("event.setting", key=key, value=old), new)
        number = checked.get("registration_number", "")
        is_new_number = number not in ("", work.reference.office.settings.get("registration_number"))
        if is_new_number and not has_right_check_digit(number):
            work.caution(objection("registration_number", "paper.bad_registration", number=number))
        work.accept(work.reference.office.change_settings(checked, clock.today()))
        cautions = [each.message for each in work.cautions.listed]
        warnings = [gap for gap in gaps_in(work.reference.office.settings) if gap not in cautions]
        warnings += lack_of_debit_dates(work.reference)
        if has_named_issuer and invoices.exist(work.db) and any(map(_is_on_paper, checked)):
            warnings.append(Message("paper.settings_stay"))
        return warnings


def _is_on_paper(setting: str) -> bool:
    return setting == "debit_day" or not setting.startswith(
        ("account_", "columns_", "debit_", "second_", "stop_", "bill_", "yayoi_", "transfer_fee")
    )


def _problem(key: str, value: str) -> Problem:
    if key in Settings.model_fields:
        return Problem(key, None, None, value, Message("ledger.bad_setting", key=key))
    return Problem(key, None, None, value, Message("ledger.unknown_setting", keys=list(Settings.model_fields)))
