"""Forms for recurring items."""

from dataclasses import replace
from datetime import date
from typing import Annotated, ClassVar

from gasledger.application.billing.recurring_items import EndRecurringItem, standing_items
from gasledger.application.imports import EnterRecurringItem
from gasledger.application.ledger_application import LedgerApplication
from gasledger.clock import business_day, today
from gasledger.files import cells
from gasledger.files.output import Report
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action, OneRow
from gasledger.web.forms.fields import CONTRACT, REASON, Field
from gasledger.web.forms.money import OneItem
from gasledger.web.forms.reports import Tabular

_REFERENCE = Field(cells.identifier, N_("Item's number"), N_("Needed only if the contract has several."))
_UNTIL = fields.day(hint=N_("A bill that is read on this day still bears it."))


class AddRecurring(OneRow):
    path, title, kind = "/recurring/add", N_("Add a recurring item"), "recurring"
    lead = N_(
        "Such as an alarm's lease. It is billed whole with each gas bill that is read within its dates. "
        "For a new price from a later day, end the old item and add another."
    )
    columns: ClassVar = {
        "contract": CONTRACT,
        "description": OneItem.columns["description"],
        "amount": replace(OneItem.columns["amount"], label=N_("Amount on each bill")),
        "tax": OneItem.columns["tax"],
        "from": fields.day(
            hint=N_("A bill that is read on this day is the first to bear it."), opens_with=lambda _: today()
        ),
        "until": replace(_UNTIL, hint=N_("Blank is until it is ended, or the contract is.")),
        "reference": OneItem.columns["reference"],
    }

    def request(self, ledger: LedgerApplication) -> EnterRecurringItem:
        return EnterRecurringItem(self.row["contract"], self.row, bool(self.reason), self.reason)


class EndRecurring(Action):
    path, title = "/recurring/end", N_("End a recurring item")
    lead = N_("Bills that are read after that day do not bear it. The next correction gives back any that already did.")

    contract: Annotated[str, CONTRACT]
    reference: Annotated[str | None, _REFERENCE] = None
    until: Annotated[date, _UNTIL]
    reason: Annotated[str, REASON]

    def request(self, ledger: LedgerApplication) -> EndRecurringItem:
        return EndRecurringItem(self.contract, self.until, self.reason, self.reference)


class RecurringItems(Tabular):
    path, title = "/report/recurring", N_("List of recurring items")
    lead = N_("Those that have not ended by that day. To end one, open its contract.")

    as_of: Annotated[
        date | None, fields.day(N_("As of"), hint=N_("Blank is today, or the day that it is known at."))
    ] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None

    def report(self, ledger: LedgerApplication) -> Report:
        return standing_items(ledger, business_day(self.as_of, self.known_at), self.contract)
