"""The auditor's forms. None of them records anything."""

from dataclasses import replace
from datetime import date
from typing import Annotated

from gasledger.application.access.record import Access, accesses
from gasledger.application.approvals.register import register
from gasledger.application.audit import verification
from gasledger.application.audit.log_search import LogFilter, LogRow, log_rows
from gasledger.application.contracts.search import contract_named
from gasledger.application.disputes.dispute_files import check_dispute_file
from gasledger.application.disputes.sampling import MOST_IN_A_SAMPLE, Sampled, write_sample
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.undoing import batch_list
from gasledger.domain.codec import RECORDED_EVENTS
from gasledger.errors import NotFound
from gasledger.files import cells
from gasledger.files.output import Report
from gasledger.files.source import Source
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import Field, KnownAt
from gasledger.web.forms.reports import Tabular, table_of
from gasledger.web.guard import AUDITOR, EVERYONE

_USER = Field(cells.identifier, hint=N_("Blank is everyone."))
_YEN = Field(cells.whole(0, 10**11), hint=N_("Whatever its sign"))
_RECORDED_FROM, _RECORDED_TO = fields.day(N_("Recorded from")), fields.day(N_("Recorded to"))


class Verify(Form):
    path, title, roles, button = "/verify", N_("Verify and seal"), AUDITOR, N_("Verify the ledger")
    lead = N_("Checks the chain, derives every charge again, and balances the books. It records nothing.")
    template, is_long, needs_read_models = "verify.html", True, False

    seal: Annotated[str | None, Field(cells.seal, N_("An earlier seal, if you have one"))] = None
    only_since: Annotated[bool, fields.check(N_("It was verified before: derive only what came after it"))] = False

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> verification.Seal:
        return verification.seal(ledger)

    def carry_out(self, context: FormContext) -> Answer:
        since = self.seal if self.only_since else None
        return Answer("verification.html", verification.verify(context.ledger, self.seal, since=since))


class Sample(Form):
    path, title, roles, button, is_long = "/sample", N_("A sample of bills"), AUDITOR, N_("Draw it"), True
    lead = N_("Draws gas bills, derives each again, and gives their dispute files in one download.")

    first: Annotated[str, fields.this_month(N_("First billing month"))]
    last: Annotated[str, fields.this_month(N_("Last billing month"))]
    size: Annotated[int, Field(cells.whole(1, MOST_IN_A_SAMPLE), N_("How many"), opens_with=lambda _: 25)]
    seed: Annotated[
        str, Field(label=N_("Seed"), hint=N_("Any text of your choice. The same seed draws the same bills."))
    ]
    known_at: KnownAt = None

    def carry_out(self, context: FormContext) -> Answer:
        path = context.file(f"sample-{self.first}-{self.last}.zip")
        with context.as_known_at(self.known_at) as ledger, path.open("wb") as file:
            rows = write_sample(ledger, file, self.first, self.last, self.size, self.seed, context.language)
        return replace(table_of(Report.of(Sampled, rows), context), download=path.name)


class CheckDisputeFile(Form):
    path, title, roles, is_long = "/dispute/check", N_("Check a dispute file"), EVERYONE, True
    lead = N_("Derives its charge again, and compares its events with the ledger's.")

    file: Annotated[Source, fields.file(N_("Dispute file"))]

    def carry_out(self, context: FormContext) -> Answer:
        return Answer("replayed.html", check_dispute_file(self.file, context.ledger))


def _contract_in_the_log(ledger: LedgerApplication, typed: str) -> str:
    """Takes a customer number too. A contract whose opening was undone is known only to the log."""
    try:
        return contract_named(ledger, typed)
    except NotFound:
        return typed


class SearchTheLog(Tabular):
    path, title, roles, adds_up, needs_read_models = "/report/log", N_("Search the whole log"), AUDITOR, False, False

    contract: Annotated[str | None, Field(cells.identifier, look_up=_contract_in_the_log)] = None
    event: Annotated[str | None, fields.select("event", *RECORDED_EVENTS, label=N_("Event"))] = None
    by: Annotated[str | None, Field(cells.identifier)] = None
    batch: Annotated[int | None, Field(cells.whole(1, 10**9))] = None
    dated_from: Annotated[date | None, fields.day(N_("Dated from"))] = None
    dated_to: Annotated[date | None, fields.day(N_("Dated to"))] = None
    recorded_from: Annotated[date | None, _RECORDED_FROM] = None
    recorded_to: Annotated[date | None, _RECORDED_TO] = None
    least_yen: Annotated[int | None, replace(_YEN, label=N_("Yen, at least"))] = None
    most_yen: Annotated[int | None, replace(_YEN, label=N_("Yen, at most"))] = None

    def wanted(self) -> LogFilter:
        return LogFilter._make(getattr(self, name) for name in LogFilter._fields)

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(LogRow, log_rows(ledger, self.wanted()))


class Batches(Tabular):
    path, title, adds_up = "/report/batches", N_("Who recorded what, by batch"), False

    user: Annotated[str | None, _USER] = None

    def report(self, ledger: LedgerApplication) -> Report:
        rows = batch_list.newest_first(ledger.db, by=self.user)
        return Report.of(batch_list.BatchSummary, rows, kind="batch_kind")


class Activity(Tabular):
    path, title, adds_up = "/report/activity", N_("Who recorded what, by user"), False

    first: Annotated[date | None, _RECORDED_FROM] = None
    last: Annotated[date | None, _RECORDED_TO] = None

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(batch_list.Activity, batch_list.activity(ledger.db, self.first, self.last))


class Approvals(Tabular):
    path, title, adds_up = "/report/approvals", N_("Requests to a second person"), False

    def report(self, ledger: LedgerApplication) -> Report:
        return register(ledger)


class Accesses(Tabular):
    path, title, roles, needs_read_models = "/report/access", N_("Log-ins and changes of users"), AUDITOR, False

    user: Annotated[str | None, _USER] = None

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(Access, accesses(ledger.db, self.user, self.known_at))
