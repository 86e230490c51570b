"""Forms for readings, and for what issues charges."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Annotated, ClassVar, get_args

from gasledger.application.billing.compensations import DecideCompensation, limits
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.books.closing import CloseBooks
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.imports import EnterEstimate, ImportReport
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering.held_readings import Release
from gasledger.application.metering.own_meter import require_own_meter
from gasledger.application.metering.recorded_readings import RecordedReading, of_meter
from gasledger.application.request import Request
from gasledger.domain.events import ReadingKind
from gasledger.files import cells
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action, OneRow
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import CONTRACT, ON, REASON, Field, check, select
from gasledger.web.guard import EVERYONE
from gasledger_projections.billing.compensations import KINDS as COMPENSATIONS

_FOR_AN_EXCHANGE = Field(hint=N_("For an exchange"), is_rare=True)
_WHY_REVISED = replace(REASON, label=fields.REVISION.label)
_YEAR_ENDING = fields.month(hint=N_("The contract year's last billing month"))


class OneReading(OneRow):
    path, title, kind = "/reading", N_("One reading"), "readings"
    lead = N_("To mend a reading, give the same meter and day, and a reason for revising.")
    template = "reading.html"
    columns: ClassVar = {
        "contract": fields.HIDDEN,
        "meter": Field(),
        "date": fields.today(N_("The day of the reading")),
        "reading": Field(hint=N_("The dial; blank if estimated or void")),
        "kind": select("reading", *get_args(ReadingKind), hint=N_("Blank is regular.")),
        "usage": Field(
            label=N_("Estimated usage, m³"), hint=N_("Only for an estimate; blank is the previous period's")
        ),
        **dict.fromkeys(("new_meter", "new_reading", "new_meter_digits", "new_meter_expires"), _FOR_AN_EXCHANGE),
        "supplier_delay": check(N_("We made the period long"), is_rare=True),
    }

    @classmethod
    def fields_in(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, Field]:
        """Returns the fields, with the reason in plain sight where a reading is already recorded."""
        boxes = super().fields_in(ledger, typed)
        return boxes | {"reason": _WHY_REVISED} if cls.beside(ledger, typed) else boxes

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> list[RecordedReading]:
        try:
            meter, day = cells.identifier(typed.get("meter", "")), cells.day(typed.get("date", ""))
        except cells.BadValue:
            return []
        return of_meter(ledger.repository, meter, day)

    def cells(self) -> dict[str, str]:
        return {name: text for name, text in self.row.items() if name != "contract"}

    def request(self, ledger: LedgerApplication) -> Request[ImportReport]:
        if opened_for := self.row.get("contract"):
            meter, day = cells.identifier(self.row["meter"]), cells.day(self.row["date"])
            require_own_meter(ledger.repository, opened_for, meter, day)
        if self.row.get("kind") != "estimated":
            return super().request(ledger)
        return EnterEstimate(self.row["meter"], {"usage": ""} | self.cells(), bool(self.reason), self.reason)


class ReleaseHold(Action):
    path, title = "/holds/release", N_("Release a held period")
    lead = N_("Confirms its usage, so that the next run bills it. If the reading is wrong, mend that instead.")

    contract: Annotated[str, CONTRACT]
    period_end: Annotated[date, fields.day()]
    usage: Annotated[Decimal | None, Field(cells.volume, N_("Usage to bill, m³"), N_("Blank is as measured."))] = None
    reason: Annotated[str, REASON]

    def request(self, ledger: LedgerApplication) -> Release:
        return Release(self.contract, self.period_end, self.reason, self.usage)


class Bill(Action):
    path, title, confirm, is_long = "/run", N_("Bill run"), N_("Issue them"), True
    lead = N_("Issues the gas bills, late charges and settlements that are due by that day. Nothing is issued twice.")

    through: Annotated[date, fields.today(N_("Through"))]
    route: Annotated[str | None, fields.ROUTE] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None
    fresh_deadlines: Annotated[
        bool, check(N_("Count near deadlines from that day, though bills are given at the reading"), is_rare=True)
    ] = False

    @property
    def only(self) -> ContractFilter:
        return ContractFilter(self.route, self.contract)

    def request(self, ledger: LedgerApplication) -> BillRun:
        return BillRun(self.through, fresh_deadlines=self.fresh_deadlines, only=self.only)


class Corrections(Action):
    path, title, confirm, is_long = "/correct", N_("Correction run"), N_("Issue them"), True
    lead = N_("Issues the differences that revised facts have caused. The original bills stay.")

    on: Annotated[date, ON]
    route: Annotated[str | None, fields.ROUTE] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None
    waive: Annotated[bool, check(N_("Waive undercharges"))] = False

    @property
    def only(self) -> ContractFilter:
        return ContractFilter(self.route, self.contract)

    def request(self, ledger: LedgerApplication) -> Correct:
        return Correct(self.on, self.waive, self.contract, self.route)


class CompensationLimits(Form):
    path, title, roles, starts_from_a_link = "/compensation", N_("Compensation limits"), EVERYONE, True
    lead = N_("A commercial year's limits with their working, or its forecast while it runs.")

    contract: Annotated[str, CONTRACT]
    year_ending: Annotated[str, _YEAR_ENDING]
    known_at: fields.KnownAt = None

    def carry_out(self, context: FormContext) -> Answer:
        with context.as_known_at(self.known_at) as ledger:
            return Answer("limits.html", limits(ledger, self.contract, self.year_ending))


class Compensate(Action):
    path, title = "/compensation/decide", N_("Issue or waive a compensation")
    lead = N_("Each is decided once. Less than its limit needs a reason.")

    contract: Annotated[str, CONTRACT]
    year_ending: Annotated[str, _YEAR_ENDING]
    kind: Annotated[str, select("compensation", *COMPENSATIONS, label=N_("Compensation"))]
    on: Annotated[date, ON]
    amount: Annotated[int | None, Field(cells.yen, hint=N_("Blank is its limit."))] = None
    waive: Annotated[bool, check(N_("Waive it"))] = False
    reason: Annotated[str | None, REASON] = None

    def request(self, ledger: LedgerApplication) -> DecideCompensation:
        return DecideCompensation(
            self.contract, self.year_ending, self.kind, self.on, self.amount, self.waive, self.reason
        )


class Close(Action):
    path, title, confirm, is_long = "/close", N_("Close the books"), N_("Close for good"), True
    lead = N_(
        "Closes that month and all before it. It cannot be opened again, and what comes later goes to an open month."
    )

    month: Annotated[str, fields.this_month()]

    def request(self, ledger: LedgerApplication) -> CloseBooks:
        return CloseBooks(self.month)
