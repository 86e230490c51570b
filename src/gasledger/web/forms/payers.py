"""Forms for payers, who pay for several contracts."""

from dataclasses import replace
from datetime import date
from typing import Annotated, ClassVar

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.payers import listing
from gasledger.clock import business_day
from gasledger.files import cells
from gasledger.files.output import Report
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import EditedRow, OneRow
from gasledger.web.forms.fields import Field
from gasledger.web.forms.reports import Tabular

_DETAILS = {
    "name": Field(label=N_("The payer's name")),
    "kana": Field(hint=N_("As its bank transfers give it")),
    "phone": Field(),
    "postcode": Field(),
    "address": Field(),
    "customer_number": Field(hint=N_("Matches bank files")),
}


class AddPayer(OneRow):
    path, title, kind = "/payer/add", N_("Add a payer"), "payers"
    lead = N_("Someone who pays for several contracts. Once it is recorded, give it to each contract as a change.")
    columns: ClassVar = {"payer": Field(cells.identifier, N_("The payer's number")), **_DETAILS}


class ChangePayer(EditedRow):
    path, title, kind = "/payer/change", N_("Change a payer's details"), "payers"
    columns: ClassVar = {
        "payer": fields.HIDDEN,
        **_DETAILS,
        "phone": Field(has_focus=True),
        "reason": replace(fields.REASON, is_required=True),
    }

    @classmethod
    def stored(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, str]:
        found = listing.details_of(ledger, [typed.get("payer", "")]).values()
        return {name: getattr(who, name) or "" for who in found for name in _DETAILS}


class PayerBalances(Tabular):
    path, title = "/report/payers", N_("Payers' balances")

    as_of: Annotated[date | None, fields.day(N_("As of"), N_("Blank is today, or the day that it is known at."))] = None

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(listing.PayerBalance, listing.balances(ledger, business_day(self.as_of, self.known_at)))
