"""The supplier's own details, recorded as events: who issues bills, and the account that debits go to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from gasledger import clock
from gasledger.application.plans import Heading
from gasledger.application.request import Request
from gasledger.application.work import Work
from gasledger.errors import LedgerError, Problem
from gasledger.files.zengin import bank_text
from gasledger.messages import Message

_Kana = Annotated[str, AfterValidator(bank_text)]


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True, str_max_length=100)

    issuer_name: str = ""
    registration_number: str = Field("", pattern=r"^T[0-9]{13}$")
    issuer_address: str = ""
    issuer_phone: str = ""
    debit_client_code: str = Field("", pattern=r"^[0-9]{1,10}$")
    debit_client_name: _Kana = ""
    debit_bank: str = Field("", pattern=r"^[0-9]{4}$")
    debit_bank_name: _Kana = ""
    debit_branch: str = Field("", pattern=r"^[0-9]{3}$")
    debit_branch_name: _Kana = ""
    debit_account_type: str = Field("", pattern=r"^[129]$")
    debit_account: str = Field("", pattern=r"^[0-9]{1,7}$")


@dataclass(frozen=True)
class ChangeSettings(Request[None]):
    values: Mapping[str, str]

    def heading(self) -> Heading:
        return Heading("settings", clock.today())

    def decide(self, work: Work) -> None:
        try:
            checked = Settings.model_validate(self.values).model_dump(exclude_unset=True)
        except ValidationError as error:
            problems = [_problem(str(detail["loc"][0]), str(detail["input"])) for detail in error.errors()]
            raise LedgerError(Message("ledger.nothing_recorded"), problems) from None
        work.accept(work.reference.office.change_settings(checked, clock.today()))


def _problem(key: str, value: str) -> Problem:
    if key in Settings.model_fields:
        return Problem(key, None, None, value, Message("ledger.bad_setting", key=key))
    return Problem(key, None, None, value, Message("ledger.unknown_setting", keys=list(Settings.model_fields)))
