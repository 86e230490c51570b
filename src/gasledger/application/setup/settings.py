"""The supplier's own details, recorded as events: who issues bills, and the account that debits go to."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from gasledger import clock
from gasledger.application.ledger_application import Session
from gasledger.application.work import recording
from gasledger.domain import events as ev
from gasledger.errors import LedgerError, Problem
from gasledger.files.zengin import bank_text

_Kana = Annotated[str, AfterValidator(bank_text)]


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True, str_max_length=100)

    issuer_name: str = Field("", description="The name on bills")
    registration_number: str = Field("", pattern=r"^T[0-9]{13}$", description="T and 13 digits")
    issuer_address: str = Field("", description="The address on bills")
    issuer_phone: str = Field("", description="The telephone number on bills")
    debit_client_code: str = Field("", pattern=r"^[0-9]{1,10}$", description="Up to 10 digits, from the bank")
    debit_client_name: _Kana = Field("", description="In kana")
    debit_bank: str = Field("", pattern=r"^[0-9]{4}$", description="4 digits")
    debit_bank_name: _Kana = Field("", description="In kana")
    debit_branch: str = Field("", pattern=r"^[0-9]{3}$", description="3 digits")
    debit_branch_name: _Kana = Field("", description="In kana")
    debit_account_type: str = Field("", pattern=r"^[129]$", description="1 ordinary, 2 current, 9 other")
    debit_account: str = Field("", pattern=r"^[0-9]{1,7}$", description="Up to 7 digits")


def record_settings(session: Session, values: Mapping[str, str]) -> None:
    try:
        checked = Settings.model_validate(values).model_dump(exclude_unset=True)
    except ValidationError as error:
        problems = []
        for detail in error.errors():
            field = Settings.model_fields.get(key := str(detail["loc"][0]))
            advice = f"Expected: {field.description}." if field else f"Give one of: {', '.join(Settings.model_fields)}."
            problems.append(Problem(key, None, None, str(detail["input"]), advice))
        raise LedgerError("Nothing was recorded.", problems) from None
    with recording(session) as work:
        if changed := {key: value for key, value in checked.items() if work.reference.settings.get(key) != value}:
            work.record_reference(ev.SettingsRecorded(on=clock.today(), values=changed))


def require_settings(settings: Mapping[str, str], *keys: str) -> None:
    if missing := [key for key in keys if not settings.get(key)]:
        raise LedgerError(
            "Settings are missing. "
            f"Record them with `gasledger settings set {' '.join(f'{key}=…' for key in missing)}`."
        )
