"""Forms for usage that is not what the dials show. Each needs a reason, so its plan is what shows any revision."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Annotated

from gasledger.application.imports import EnterAgreedUsage
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering.meter_errors import RecordMeterError
from gasledger.files import cells
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action
from gasledger.web.forms.fields import CONTRACT, Field, select

_REASON = replace(fields.REASON, hint=N_("It stays on record for good, so keep names out of it. No bill prints it."))
_PERIOD_END = fields.day(hint=N_("The day of the reading that ended the period"))
_METER = Field(cells.identifier, hint=N_("The meter that was taken out"))
_SINCE = fields.day(N_("The day that the error began"), N_("Only if it is known. Blank is its last three periods."))


class AgreeUsage(Action):
    path, title = "/usage/agree", N_("Agree a period's usage")
    lead = N_("After a leak or a broken meter. The readings stay as read, and the next period starts from the dial.")

    contract: Annotated[str, CONTRACT]
    period_end: Annotated[date, _PERIOD_END]
    usage: Annotated[Decimal, Field(cells.volume, N_("Agreed usage, m³"))]
    reason: Annotated[str, _REASON]

    def request(self, ledger: LedgerApplication) -> EnterAgreedUsage:
        row = {"period_end": str(self.period_end), "usage": str(self.usage)}
        return EnterAgreedUsage(self.contract, row, True, self.reason)


class WithdrawAgreement(Action):
    path, title = "/usage/withdraw", N_("Withdraw an agreed usage")
    lead = N_("The period goes back to what its readings give.")

    contract: Annotated[str, CONTRACT]
    period_end: Annotated[date, _PERIOD_END]
    reason: Annotated[str, _REASON]

    def request(self, ledger: LedgerApplication) -> EnterAgreedUsage:
        row = {"period_end": str(self.period_end), "withdrawn": "yes"}
        return EnterAgreedUsage(self.contract, row, True, self.reason)


class MeterError(Action):
    path, title = "/meter/error", N_("Record a meter's error")
    lead = N_("For a removed meter that a test has shown to be wrong. The correction run then issues the differences.")

    meter: Annotated[str, _METER]
    pace: Annotated[str, select("pace", "fast", "slow", label=N_("What the test showed"))]
    percent: Annotated[Decimal, Field(cells.percent, N_("By how much, %"), N_("Up to 50, with no sign"))]
    since: Annotated[date | None, _SINCE] = None
    reason: Annotated[str, _REASON]

    def request(self, ledger: LedgerApplication) -> RecordMeterError:
        percent = self.percent if self.pace == "fast" else -self.percent
        return RecordMeterError(self.meter, percent, self.reason, self.since, revise=True)


class WithdrawMeterError(Action):
    path, title = "/meter/error/withdraw", N_("Withdraw a meter's error")
    lead = N_("Its periods go back to what the meter measured.")

    meter: Annotated[str, _METER]
    reason: Annotated[str, _REASON]

    def request(self, ledger: LedgerApplication) -> RecordMeterError:
        return RecordMeterError(self.meter, None, self.reason)
