"""Commands that write the books out."""

import io
import sys
from typing import Annotated, Literal

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.recording import open_ledger
from gasledger.cli.terminal import show_report, t
from gasledger.files.output import Report, whole_file

export = opt.group("Write the books as CSV, JSON or a workbook.")


@export.command("charges")
def export_charges(
    month: Annotated[str | None, opt.month_option("Only periods that end in this month.")] = None,
    output: opt.Output = None,
    excel: opt.Excel = False,
    as_json: opt.Json = False,
) -> None:
    """One row for each charge."""
    from gasledger.application.books.exports import ExportedCharge, charges

    with open_ledger() as ledger, ledger.db.reading():
        show_report(Report.of(ExportedCharge, charges(ledger, month)), as_json, output, excel)


@export.command("balances")
def export_balances(
    as_of: opt.AsOf = None, output: opt.Output = None, excel: opt.Excel = False, as_json: opt.Json = False
) -> None:
    """Every contract's charges less payments, up to a day."""
    from gasledger.application.books.exports import Balance, balances

    with open_ledger() as ledger, ledger.db.reading():
        show_report(Report.of(Balance, balances(ledger, as_of or clock.today())), as_json, output, excel)


@export.command("journal")
def export_journal(
    form: Annotated[Literal["csv", "beancount"], typer.Option("--format", help="The journal's format.")] = "csv",
    output: opt.Output = None,
    excel: opt.Excel = False,
    as_json: opt.Json = False,
) -> None:
    """The double-entry journal."""
    from gasledger.application.books.exports import Posting, journal, journal_entries
    from gasledger.files.beancount import write_beancount

    with open_ledger() as ledger, ledger.db.reading():
        if form == "csv":
            show_report(Report.of(Posting, journal(ledger)), as_json, output, excel)
        elif not output:
            write_beancount(journal_entries(ledger), sys.stdout)
        else:
            with whole_file(output) as file:
                write_beancount(journal_entries(ledger), text := io.TextIOWrapper(file, "utf-8", newline=""))
                text.detach()


def summary(
    month: Annotated[str, opt.month_option("The month, by obligation date.")],
    output: opt.Output = None,
    excel: opt.Excel = False,
    as_json: opt.Json = False,
) -> None:
    """A month's volume, sales, tax and subsidy by tariff."""
    from gasledger.application.books import exports

    with open_ledger() as ledger, ledger.db.reading():
        report = Report.of(exports.TariffSummary, exports.summary(ledger, month))
    show_report(report, as_json, output, excel, empty=t("Nothing was charged in {month:month}.", month=month))
