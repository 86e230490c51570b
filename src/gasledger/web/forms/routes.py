"""Forms and reports for the schedule, empty flats, and the expiry of meters."""

from dataclasses import replace
from datetime import date
from typing import Annotated, ClassVar

from gasledger.application.imports import ImportOptions, ImportRows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering.expiries import Expiring, expiring
from gasledger.application.metering.vacant import GasPassed, gas_passed
from gasledger.application.routes.overview import RouteRow, rounds, route_rows
from gasledger.clock import business_day
from gasledger.domain.decisions import refusal
from gasledger.domain.schedule import Round
from gasledger.errors import NotFound
from gasledger.files import cells
from gasledger.files.output import Report
from gasledger.messages import N_, Message
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action, OneRow
from gasledger.web.forms.editing import Editing
from gasledger.web.forms.fields import REASON, ROUTE, Field
from gasledger.web.forms.reports import Tabular

_DEBIT_DATE = fields.day(hint=N_("Blank is the debit day in the settings."))
_SECOND_DEBIT_DATE = fields.day(hint=N_("For what failed, or was billed too late"))


def _cells_of(scheduled: Round) -> dict[str, str]:
    return {name: str(value or "") for name, value in scheduled._asdict().items()}


class AddRound(OneRow):
    path, title, kind = "/round/add", N_("Add a round"), "schedule"
    lead = N_("The day on which a route is read, and the days on which those bills are debited.")
    columns: ClassVar = {
        "route": Field(cells.identifier),
        "reading_date": fields.day(),
        "debit_date": _DEBIT_DATE,
        "second_debit_date": _SECOND_DEBIT_DATE,
    }


class _OfOneRound(Action):
    template = "round.html"

    route: Annotated[str, replace(fields.HIDDEN, parse=cells.identifier)]
    day: Annotated[date, replace(fields.HIDDEN, parse=cells.day)]
    reason: Annotated[str, REASON]

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> Round:
        schedule, day = ledger.repository.reference().schedule, typed.get("day")
        if not day or not (found := schedule.round_on(typed.get("route", ""), cells.day(day))):
            raise NotFound(Message("route.no_such_round"))
        return found

    def revision(self, *rows: dict[str, str]) -> ImportRows:
        return ImportRows("schedule", rows, ImportOptions(True, self.reason, self.override))

    def withdrawal(self) -> dict[str, str]:
        return {"route": self.route, "reading_date": str(self.day), "withdrawn": "yes"}


class MoveRound(Editing, _OfOneRound):
    path, title = "/round/move", N_("Move a round")
    lead = N_("Invoices that are already issued keep the dates that they gave.")

    reading_date: Annotated[date, fields.day()]
    debit_date: Annotated[date | None, _DEBIT_DATE] = None
    second_debit_date: Annotated[date | None, _SECOND_DEBIT_DATE] = None

    @classmethod
    def stored(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, str]:
        return {name: text for name, text in _cells_of(cls.beside(ledger, typed)).items() if name != "route"}

    def request(self, ledger: LedgerApplication) -> ImportRows:
        rows = [_cells_of(Round(self.route, self.reading_date, self.debit_date, self.second_debit_date))]
        if self.reading_date == self.day:
            return self.revision(*rows)
        schedule = ledger.repository.reference().schedule
        if schedule.round_on(self.route, self.reading_date):
            raise refusal("reading_date", "route.round_on_record", route=self.route, day=self.reading_date)
        # Its new neighbours are listed, or it would be taken to replace them.
        near = schedule.rounds_near(self.route, self.reading_date)
        rows += [_cells_of(each) for each in near if each.reading_date != self.day]
        return self.revision(self.withdrawal(), *rows)


class WithdrawRound(_OfOneRound):
    path, title = "/round/withdraw", N_("Withdraw a round")
    lead = N_("The route's meters are then due at its next round.")

    def request(self, ledger: LedgerApplication) -> ImportRows:
        return self.revision(self.withdrawal())


class MeterExpiry(OneRow):
    path, title, kind = "/meter/expiry", N_("A meter's expiry"), "meters"
    lead = N_("Records the month in which a meter's verification expires. It changes no bill.")
    columns: ClassVar = {"meter": Field(), "meter_expires": Field(hint=N_("Such as 2023-02"))}


class RouteList(Tabular):
    path, title = "/report/routes", N_("List of routes")

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(RouteRow, route_rows(ledger.repository, business_day(None, self.known_at)))


class Rounds(Tabular):
    path, title = "/report/schedule", N_("Reading schedule")

    route: Annotated[str | None, ROUTE] = None
    month: Annotated[str | None, fields.month(hint=N_("Blank is every month."))] = None

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(Round, rounds(ledger.repository, self.route, self.month))


class EmptyFlats(Tabular):
    path, title = "/report/vacant", N_("Empty flats where gas has passed")

    route: Annotated[str | None, ROUTE] = None

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(GasPassed, gas_passed(ledger.repository, business_day(None, self.known_at), self.route))


class ExpiringMeters(Tabular):
    path, title = "/report/expiring", N_("Meters about to expire")

    month: Annotated[str | None, fields.month(N_("Expiring by"), N_("Blank is a year from now."))] = None
    route: Annotated[str | None, ROUTE] = None

    def report(self, ledger: LedgerApplication) -> Report:
        today = business_day(None, self.known_at)
        return Report.of(Expiring, expiring(ledger.repository, self.month, today, self.route))
