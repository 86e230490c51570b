"""Commands that write the books out."""

import io
import sys
from typing import Annotated, Literal

import typer

from gasledger.cli import options as opt
from gasledger.cli.recording import open_ledger
from gasledger.cli.terminal import show_report, t
from gasledger.files.output import Report
from gasledger.files.saving import whole_file

export = opt.group("Write the books as CSV, JSON or a workbook.")


@export.command("charges")
def export_charges(
    month: Annotated[str | None, opt.month_option("Only periods that end in this month.")] = None,
    output: opt.Output = None,
    excel: opt.Excel = False,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """One row for each charge."""
    from gasledger.application.books.exports import ExportedCharge, charges

    with open_ledger(known_at) as ledger, ledger.db.reading():
        show_report(Report.of(ExportedCharge, charges(ledger, month)), as_json, output, excel)


@export.command("invoices")
def export_invoices(
    month: Annotated[str | None, opt.month_option("Only those that `pdf --month` prints.")] = None,
    output: opt.Output = None,
    excel: opt.Excel = False,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """One row for each invoice, in the order of issue."""
    from gasledger.application.books.exports import ExportedInvoice, invoices

    with open_ledger(known_at) as ledger, ledger.db.reading():
        show_report(Report.of(ExportedInvoice, invoices(ledger, month)), as_json, output, excel)


@export.command("balances")
def export_balances(
    as_of: opt.AsOf = None,
    output: opt.Output = None,
    excel: opt.Excel = False,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """Every contract's charges less payments, up to a day."""
    from gasledger.application.books.exports import Balance, balances

    with open_ledger(known_at) as ledger, ledger.db.reading():
        show_report(Report.of(Balance, balances(ledger, opt.business_day(as_of, known_at))), as_json, output, excel)


@export.command("journal")
def export_journal(
    month: Annotated[str | None, opt.month_option("Only what is booked in this month.")] = None,
    sum_by: Annotated[
        Literal["day", "month"] | None, typer.Option(help="Add the entries up, for an accounting package.")
    ] = None,
    todays_names: Annotated[
        bool, typer.Option("--todays-names", help="Use today's account names and codes in closed months too.")
    ] = False,
    form: Annotated[Literal["csv", "beancount"], typer.Option("--format", help="The journal's format.")] = "csv",
    output: opt.Output = None,
    excel: opt.Excel = False,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """The double-entry journal."""
    from gasledger.application.books.journal import Posting, entries, postings
    from gasledger.files.beancount import write_beancount

    with open_ledger(known_at) as ledger, ledger.db.reading():
        if form == "csv":
            rows = postings(ledger, month, sum_by, todays_names=todays_names)
            show_report(Report.of(Posting, rows), as_json, output, excel)
        elif not output:
            write_beancount(entries(ledger, month, sum_by), sys.stdout)
        else:
            with whole_file(output) as file:
                write_beancount(entries(ledger, month, sum_by), text := io.TextIOWrapper(file, "utf-8", newline=""))
                text.detach()


def summary(
    month: Annotated[str, opt.month_option("The month of the books.")],
    output: opt.Output = None,
    excel: opt.Excel = False,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """A month's volume, sales, tax and subsidy by tariff."""
    from gasledger.application.books import exports

    with open_ledger(known_at) as ledger, ledger.db.reading():
        report = Report.of(exports.TariffSummary, exports.summary(ledger, month))
    show_report(report, as_json, output, excel, empty=t("Nothing was charged in {month:month}.", month=month))
