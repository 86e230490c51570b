"""Forms for arrears: the list, notices of stopping, instalment plans, and the crew."""

from datetime import date
from typing import Annotated, get_args

from gasledger import clock
from gasledger.application.arrears.crew import CallOff, PrintCrewList
from gasledger.application.arrears.instalments import AgreeInstalments
from gasledger.application.arrears.listing import InArrears, arrears
from gasledger.application.arrears.notices import Notify
from gasledger.application.arrears.standing import Stage
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.money.instalments import MOST_PARTS
from gasledger.files import cells
from gasledger.files.output import Report
from gasledger.files.source import Source
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import CONTRACT, ON, REASON, Field, select
from gasledger.web.forms.printing import FONT, own_fonts
from gasledger.web.forms.reports import AS_OF, Tabular


class Arrears(Tabular):
    path, title = "/report/arrears", N_("Stages of arrears")
    lead = N_("Where each contract stands, from overdue to stopped. Give the crew only the crew's list.")

    as_of: Annotated[date | None, AS_OF] = None
    route: Annotated[str | None, fields.ROUTE] = None
    stage: Annotated[Stage | None, select("stage", *get_args(Stage))] = None

    def report(self, ledger: LedgerApplication) -> Report:
        day = clock.business_day(self.as_of, self.known_at)
        return Report.of(InArrears, arrears(ledger.repository, day, ContractFilter(self.route), self.stage))


class IssueNotices(Action):
    path, title, is_long = "/notify", N_("Notices of stopping"), True
    lead = N_("Records the first or last notice that each contract is due. Its days count from when it is posted.")

    on: Annotated[date, ON]
    route: Annotated[str | None, fields.ROUTE] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None

    def request(self, ledger: LedgerApplication) -> Notify:
        return Notify(self.on, ContractFilter(self.route, self.contract))


class Instalments(Action):
    path, title = "/instalments", N_("Agree instalments")
    lead = N_(
        "Divides what is owed into monthly parts. While the plan is kept, that debt is neither demanded nor late."
    )

    contract: Annotated[str, CONTRACT]
    parts: Annotated[int, Field(cells.whole(1, MOST_PARTS), N_("Number of parts"))]
    first: Annotated[date, fields.day(N_("The day of the first part"), N_("The others are on that day of each month."))]
    on: Annotated[date, fields.today(N_("The day of the agreement"))]
    reason: Annotated[str, REASON]

    def request(self, ledger: LedgerApplication) -> AgreeInstalments:
        return AgreeInstalments(self.contract, self.parts, self.first, self.on, self.reason)


class PrintForTheCrew(Form):
    """The page of the list is its plan. It is bound to none, since the sheet must be as things stand when printed."""

    path, title, button = "/crew/print", N_("Print the crew's list"), N_("Print the crew's list")
    lead = N_("Printing is recorded, so that Today can tell you if anyone on the list then pays.")
    is_long = True

    route: Annotated[str | None, fields.ROUTE] = None
    file: Annotated[Source | None, FONT] = None

    def carry_out(self, context: FormContext) -> Answer:
        path = context.file(f"crew-{clock.today()}.pdf")
        request = PrintCrewList(clock.today(), path, ContractFilter(self.route), own_fonts(self.file, context))
        return Answer("crew.html", context.ledger.execute(request).result, path.name)


class CallTheCrewOff(Action):
    path, title = "/crew/call-off", N_("Call off a stop")
    lead = N_("Record this only once the crew has heard that it must not stop this customer.")

    contract: Annotated[str, CONTRACT]

    def request(self, ledger: LedgerApplication) -> CallOff:
        return CallOff(self.contract, clock.today())
