"""Forms that show what was paid: to the office, and on paper to a customer."""

import re
from dataclasses import replace
from datetime import date
from typing import Annotated

from gasledger import clock
from gasledger.application.books import takings
from gasledger.application.books.takings import METHODS, NONE, REFUND, ExportedPayment, Selection
from gasledger.application.days import Days
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.printing.certificates import certificate
from gasledger.application.printing.receipts import PrintReceipt
from gasledger.files import cells
from gasledger.files.output import Report
from gasledger.files.saving import whole_file
from gasledger.files.source import Source
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import Field, Option, check
from gasledger.web.forms.printing import FONT, own_fonts
from gasledger.web.forms.reports import Tabular
from gasledger.web.guard import EVERYONE
from gasledger.wording.catalogue import Wording
from gasledger.wording.tables import as_text

_FIRST, _LAST = N_("First day"), N_("Last day")
_METHOD = Field(cells.identifier, widget="select")


class Payments(Tabular):
    path, title = "/report/payments", N_("List of payments")
    lead = N_("Each payment, reversal and refund, on the day that the money moved. What went back is negative.")

    month: Annotated[str | None, fields.month(hint=N_("Or give the days."))] = None
    first: Annotated[date | None, fields.day(_FIRST)] = None
    last: Annotated[date | None, fields.day(_LAST)] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None
    method: Annotated[str | None, _METHOD] = None
    collector: Annotated[str | None, Field(cells.identifier, hint=N_("Blank is any, and - is none."))] = None

    @classmethod
    def fields_in(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, Field]:
        """Offers our own methods, and any other that a line of the takings led here with."""
        methods = [each for each in dict.fromkeys([*METHODS, REFUND, NONE, typed.get("method")]) if each]
        offered = replace(_METHOD, options=lambda _, words: [Option(each, _worded(each, words)) for each in methods])
        return super().fields_in(ledger, typed) | {"method": offered}

    def report(self, ledger: LedgerApplication) -> Report:
        only = Selection(Days.chosen(self.month, self.first, self.last), self.contract, self.method, self.collector)
        rows = takings.payments(ledger, only)
        return Report.of(ExportedPayment, rows, kind="movement", reference="payment_reference")


def _worded(method: str, words: Wording) -> str:
    return words.t("No method recorded") if method == NONE else as_text("method", method, words)


class Takings(Tabular):
    path, title = "/report/takings", N_("Takings by method")
    lead = N_("What came in and went back, to count the till against and to tie to the journal.")

    first: Annotated[date | None, fields.day(_FIRST, N_("Blank is just the last day."))] = None
    last: Annotated[date | None, fields.day(_LAST, N_("Blank is today, or the day that it is known at."))] = None
    by_day: Annotated[bool, check(N_("A line for each day"))] = False

    def _found(self, ledger: LedgerApplication) -> takings.Takings:
        days = Days.up_to(clock.business_day(None, self.known_at), None, self.first, self.last)
        return takings.takings(ledger, days, by_day=self.by_day)

    def report(self, ledger: LedgerApplication) -> Report:
        return self._found(ledger).report()

    def carry_out(self, context: FormContext) -> Answer:
        if self.format != "screen":
            return super().carry_out(context)
        with context.as_known_at(self.known_at) as ledger, ledger.db.reading():
            return Answer("takings.html", self._found(ledger))


class Receipt(Form):
    """It shows no plan, since it changes no balance and a customer is waiting at the counter."""

    path, title, button = "/receipt", N_("Print a receipt"), N_("Print the receipt")
    lead = N_("Printing is recorded, and another print for the same payment is marked as reissued.")
    is_long = True

    reference: Annotated[str, Field(cells.identifier, N_("Payment's number"))]
    contract: Annotated[
        str | None, replace(fields.CONTRACT_OR_PAYER, hint=N_("Only if it was assigned to several customers."))
    ] = None
    file: Annotated[Source | None, FONT] = None

    def carry_out(self, context: FormContext) -> Answer:
        path = context.file(_pdf_name(context.words.t("Receipt"), self.reference, clock.today()))
        request = PrintReceipt(self.reference, path, clock.today(), self.contract, own_fonts(self.file, context))
        return Answer("paper.html", context.ledger.execute(request).result, path.name)


class Certificate(Form):
    path, title, button, roles = "/certificate", N_("Certificate of payments"), N_("Make the PDF"), EVERYONE
    lead = N_("Lists what a customer paid in those days, with the total. It records nothing.")
    is_long = True

    contract: Annotated[str, fields.CONTRACT]
    first: Annotated[date, fields.day(_FIRST)]
    last: Annotated[date, fields.today(_LAST)]
    file: Annotated[Source | None, FONT] = None

    def carry_out(self, context: FormContext) -> Answer:
        days, fonts = Days.chosen(None, self.first, self.last), own_fonts(self.file, context)
        paper = certificate(context.ledger, self.contract, days, clock.today(), fonts)
        name = _pdf_name(context.words.t(self.title), self.contract, self.first, self.last)
        with whole_file(path := context.file(name)) as file:
            file.write(paper.data)
        return Answer("paper.html", paper, path.name)


def _pdf_name(title: str, of: str, *days: date) -> str:
    legible = re.sub(r"[^\w-]", "_", of)[:40]
    return "-".join([title, legible, *(f"{day:%Y%m%d}" for day in days)]) + ".pdf"
