"""Forms for the outbox, and for printing letters again."""

import zipfile
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, get_args

from gasledger import clock
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.issuer_settings import REQUIRED
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.plans import AlreadySaved, StalePlan
from gasledger.application.printing import selection
from gasledger.application.printing.combining import Combine
from gasledger.application.printing.contents import Item
from gasledger.application.printing.outbox import OutboxRow, outbox
from gasledger.application.printing.posting import SendLetters, WithdrawReminders
from gasledger.application.printing.print_jobs import (
    Consent,
    Destination,
    Printed,
    Printing,
    print_copies,
    print_for_post,
)
from gasledger.application.undoing.batch_list import find_batch, opened_batch
from gasledger.clock import business_day
from gasledger.domain.decisions import refusal
from gasledger.errors import NotFound
from gasledger.files import cells
from gasledger.files.output import Report
from gasledger.files.source import Source
from gasledger.messages import N_, Message
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action, Saved, shown
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import Field, check, select
from gasledger.web.forms.reports import Tabular

_ORDER = select(
    "column", *get_args(selection.Order), label=N_("In order of"), opens_with=lambda _: "post", is_rare=True
)
_PAGES = "pages"
FONT = replace(fields.file(N_("A TrueType font with your own gaiji")), is_rare=True)


class _Layout(Form):
    """The fields that every printing has."""

    is_long = True

    order: Annotated[selection.Order, _ORDER] = "post"
    separate: Annotated[bool, check(N_("A file for each, rather than for each 250"), is_rare=True)] = False
    file: Annotated[Source | None, FONT] = None

    def how(self, context: FormContext, copy_on: date | None = None) -> Printing:
        return Printing(self.order, self.separate, copy_on, own_fonts(self.file, context))


def own_fonts(uploaded: Source | None, context: FormContext) -> list[Path]:
    if not uploaded:
        return []
    (path := context.file("own.ttf")).write_bytes(uploaded.data)
    return [path]


def _to_download(context: FormContext, printed: Printed, stem: str) -> Answer:
    """Offers what was printed as one PDF, or a zip of several."""
    if not (paths := sorted(context.file(_PAGES).iterdir())):
        return Answer("printed.html", printed)
    if len(paths) == 1:
        return Answer("printed.html", printed, paths[0].replace(context.file(f"{stem}.pdf")).name)
    with zipfile.ZipFile(context.file(f"{stem}.zip"), "w") as archive:
        for path in paths:
            archive.write(path, path.name)
            path.unlink()
    return Answer("printed.html", printed, f"{stem}.zip")


class Outbox(Tabular):
    path, title, template = "/outbox", N_("Outbox"), "outbox.html"
    lead = N_("The invoices, statements and reminders that have not gone out, whatever their month.")
    adds_up = False

    route: Annotated[str | None, fields.ROUTE] = None

    def report(self, ledger: LedgerApplication) -> Report:
        rows = outbox(ledger.repository, business_day(None, self.known_at), ContractFilter(self.route))
        return Report.of(OutboxRow, rows)


class PrintOutbox(Action, _Layout):
    path, title, confirm = "/outbox/print", N_("Print for the post"), N_("Print, and record as sent")
    lead = N_("Prints every letter that waits, in postal order. A letter that has been printed is not printed again.")
    is_long = True

    route: Annotated[str | None, fields.ROUTE] = None
    on: Annotated[date, fields.today(N_("The day of posting"))]
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None

    def request(self, ledger: LedgerApplication) -> SendLetters:
        ledger.repository.reference().office.require_settings(*REQUIRED)
        return SendLetters(self.on, ContractFilter(self.route, self.contract))

    def carry_out(self, context: FormContext) -> object:
        if context.plan is None:
            return super().carry_out(context)
        ledger, to = context.ledger, Destination(context.file(_PAGES))
        try:
            printed = print_for_post(
                ledger, self.request(ledger), to, self.how(context), Consent(context.plan, self.override)
            )
        except AlreadySaved as saved:
            return Saved(saved.batch)
        except StalePlan as stale:
            return shown(ledger, stale.plan, stale)
        return _to_download(context, printed, "-".join(filter(None, ("post", str(self.on), str(printed.batch)))))


class RecordAsSent(Action):
    path, title = "/outbox/sent", N_("Record letters as sent")
    lead = N_("For a letter that went out some other way: over the counter, or through a mailing house.")

    letter: Annotated[str | None, Field(cells.identifier, hint=N_("Its number, as the outbox lists it"))] = None
    through: Annotated[date | None, fields.day(N_("Or every letter dated up to"))] = None
    on: Annotated[date, fields.today(N_("The day of posting"))]

    def request(self, ledger: LedgerApplication) -> SendLetters:
        if bool(self.letter) == bool(self.through):
            raise refusal("letter", "paper.letter_or_day")
        with ledger.db.reading():
            items = selection.all_named(ledger.repository, [self.letter]) if self.letter else None
        return SendLetters(self.on, only=items, issued_through=self.through)


class Withdraw(Action):
    path, title = "/outbox/withdraw", N_("Withdraw reminders")
    lead = N_("Takes the held reminders out of the outbox. Given a contract, it takes its reminder, held or not.")

    contract: Annotated[str | None, fields.ONE_CONTRACT] = None

    def request(self, ledger: LedgerApplication) -> WithdrawReminders:
        return WithdrawReminders(clock.today(), ContractFilter(contract=self.contract))


class MakeStatements(Action):
    path, title = "/combine", N_("Make combined statements")
    lead = N_("Puts each payer's new invoices on one statement. Do it once all of the payer's sites are billed.")
    is_long = True

    on: Annotated[date, fields.today(N_("The day of the statements"))]
    payer: Annotated[str | None, Field(cells.identifier, hint=N_("Blank is every payer."))] = None

    def request(self, ledger: LedgerApplication) -> Combine:
        return Combine(self.on, self.payer)


class _Reprint(_Layout):
    button = N_("Make the PDF")

    def printed(self, context: FormContext, items: Sequence[Item], stem: str, *, as_copy: bool = False) -> Answer:
        ledger, to, today = context.ledger, Destination(context.file(_PAGES), stem), clock.today()
        if as_copy:
            return _to_download(context, print_copies(ledger, items, to, self.how(context, today)), stem)
        return _to_download(
            context, print_for_post(ledger, SendLetters(today, only=items), to, self.how(context)), stem
        )


class PrintInvoices(_Reprint):
    path, title = "/print", N_("Print again")
    lead = N_("Prints a month or a batch whole, with letters that were already posted. For the post, use the outbox.")

    month: Annotated[str | None, fields.month(N_("Billing month"))] = None
    batch: Annotated[int | None, Field(cells.whole(1, 10**9))] = None
    copy: Annotated[bool, check(N_("Mark them as reissued"), is_rare=True)] = False

    def carry_out(self, context: FormContext) -> Answer:
        if bool(self.month) == bool(self.batch):
            raise refusal("month", "paper.month_or_batch")
        db = context.ledger.db
        with db.reading():
            items = selection.of_month(db, self.month) if self.month else selection.of_run(db, self.batch or 0)
        if not items:
            raise refusal("month", "paper.month_has_none", month=self.month)
        stem = self.month or f"run-{self.batch}-{opened_batch(db, find_batch(db, str(self.batch))).opened.on}"
        return self.printed(context, items, stem, as_copy=self.copy)


class PrintReminders(_Reprint):
    path, title = "/print/reminders", N_("Print a day's reminders again")

    on: Annotated[date, fields.today(N_("The day of the reminders"))]
    route: Annotated[str | None, fields.ROUTE] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None

    def carry_out(self, context: FormContext) -> Answer:
        if not (items := selection.reminders_of(context.ledger.db, self.on, ContractFilter(self.route, self.contract))):
            raise NotFound(Message("paper.no_reminders", day=self.on))
        return self.printed(context, items, f"reminders-{self.on}")
