"""Forms that print invoices and reminders."""

import zipfile
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Annotated, get_args

from gasledger.application.audit.verification import seal
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.month.tasks import note_printed
from gasledger.application.printing import print_jobs, selection
from gasledger.application.printing.contents import Item
from gasledger.domain.decisions import refusal
from gasledger.errors import NotFound
from gasledger.files import cells
from gasledger.files.source import Source
from gasledger.messages import N_, Message
from gasledger.web.forms import fields
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import Field, check, select

_ORDER = select("column", *get_args(selection.Order), label=N_("In order of"), opens_with=lambda _: "contract")
_FONT = replace(fields.file(N_("A TrueType font with your own gaiji")), is_rare=True)


class _Print(Form):
    button, is_long = N_("Make the PDF"), True

    order: Annotated[selection.Order, _ORDER] = "contract"
    separate: Annotated[bool, check(N_("A file for each, rather than for each 250"), is_rare=True)] = False
    file: Annotated[Source | None, _FONT] = None

    def printed(self, context: FormContext, items: Sequence[Item], stem: str, *, as_copy: bool = False) -> Answer:
        """Prints the items, and offers one PDF or a zip of several to download."""
        fonts = [context.file("own.ttf")] if self.file else []
        if self.file:
            fonts[0].write_bytes(self.file.data)
        how, folder = print_jobs.Printing(self.order, self.separate, as_copy, fonts), context.file("pages")
        printed = print_jobs.print_all(context.ledger, items, folder, stem, how)
        if not (paths := sorted(folder.iterdir())):
            return Answer("printed.html", printed)
        if len(paths) == 1:
            return Answer("printed.html", printed, paths[0].replace(context.file(f"{stem}.pdf")).name)
        with zipfile.ZipFile(context.file(f"{stem}.zip"), "w") as archive:
            for path in paths:
                archive.write(path, path.name)
                path.unlink()
        return Answer("printed.html", printed, f"{stem}.zip")


class PrintInvoices(_Print):
    path, title = "/print", N_("Print invoices")
    lead = N_("Give a month, or the batch of one run. A reprint is the same page.")

    month: Annotated[str | None, fields.month(N_("Billing month"))] = None
    batch: Annotated[int | None, Field(cells.whole(1, 10**9))] = None
    copy: Annotated[bool, check(N_("Mark them as reissued"), is_rare=True)] = False

    def carry_out(self, context: FormContext) -> Answer:
        if bool(self.month) == bool(self.batch):
            raise refusal("month", "paper.month_or_batch")
        db = context.ledger.db
        with db.reading():
            through = seal(context.ledger).position
            items = selection.of_month(db, self.month) if self.month else selection.of_run(db, self.batch or 0)
        if not items:
            raise refusal("month", "paper.month_has_none", month=self.month)
        answer = self.printed(context, items, self.month or f"run-{self.batch}", as_copy=self.copy)
        if not answer.result.left_out:
            note_printed(context.ledger, month=self.month, batch=self.batch, through=through)
        return answer


class PrintReminders(_Print):
    path, title = "/print/reminders", N_("Print reminders")

    on: Annotated[date, fields.today(N_("The day of the reminders"))]
    route: Annotated[str | None, fields.ROUTE] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None

    def carry_out(self, context: FormContext) -> Answer:
        if not (items := selection.reminders_of(context.ledger.db, self.on, ContractFilter(self.route, self.contract))):
            raise NotFound(Message("paper.no_reminders", day=self.on))
        return self.printed(context, items, f"reminders-{self.on}")
