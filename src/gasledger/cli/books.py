"""Commands that write the books out."""

import io
import sys
from typing import Annotated, Literal

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import t
from gasledger.files.output import Report
from gasledger.files.saving import whole_file

export = opt.group("Write the books as CSV, JSON or a workbook.")


@export.command("charges")
def export_charges(
    reporting: Reporting, month: Annotated[str | None, opt.month_option("Only periods that end in this month.")] = None
) -> None:
    """One row for each charge."""
    from gasledger.application.books.exports import ExportedCharge, charges

    with reporting.read_ledger() as ledger:
        reporting.export(Report.of(ExportedCharge, charges(ledger, month)))


@export.command("invoices")
def export_invoices(
    reporting: Reporting, month: Annotated[str | None, opt.month_option("Only those that `pdf --month` prints.")] = None
) -> None:
    """One row for each invoice, in the order of issue."""
    from gasledger.application.books.exports import ExportedInvoice, invoices

    with reporting.read_ledger() as ledger:
        reporting.export(Report.of(ExportedInvoice, invoices(ledger, month)))


@export.command("outbox")
def export_outbox(
    reporting: Reporting,
    as_of: opt.AsOf = None,
    route: Annotated[str | None, typer.Option(help="Only this route's letters.")] = None,
) -> None:
    """One row for each letter that is waiting or held."""
    from gasledger.application.contract_filter import ContractFilter
    from gasledger.application.printing.outbox import OutboxRow, outbox

    with reporting.read_ledger() as ledger:
        day = clock.business_day(as_of, reporting.known_at)
        reporting.export(Report.of(OutboxRow, outbox(ledger.repository, day, ContractFilter(route))))


@export.command("payments")
def export_payments(
    reporting: Reporting,
    month: Annotated[str | None, opt.month_option("Only money that moved in this month.")] = None,
    first: opt.From = None,
    last: opt.To = None,
    contract: opt.OnlyContract = None,
    method: Annotated[
        str | None, typer.Option(parser=opt.identifier, metavar="TEXT", help="Only this method; `-` is none.")
    ] = None,
    collector: Annotated[
        str | None, typer.Option(parser=opt.identifier, metavar="ID", help="Only this collector; `-` is none.")
    ] = None,
) -> None:
    """One row for each payment, reversal and refund that stands. What went back is negative."""
    from gasledger.application.books.takings import ExportedPayment, Selection, payments
    from gasledger.application.days import Days

    only = Selection(Days.chosen(month, first, last), contract, method, collector)
    with reporting.read_ledger() as ledger:
        reporting.export(Report.of(ExportedPayment, payments(ledger, only)))


@export.command("contracts")
def export_contracts(reporting: Reporting) -> None:
    """Every contract, in the columns that `import contracts` reads. It has no regular readings and no money."""
    from gasledger.application.contracts.listing import contracts_file

    with reporting.read_ledger() as ledger:
        reporting.export(contracts_file(ledger, clock.business_day(None, reporting.known_at)))


@export.command("payers")
def export_payers(reporting: Reporting) -> None:
    """Every payer, in the columns that `import payers` reads."""
    from gasledger.application.contracts.listing import payers_file

    with reporting.read_ledger() as ledger:
        reporting.export(payers_file(ledger))


@export.command("balances")
def export_balances(reporting: Reporting, as_of: opt.AsOf = None) -> None:
    """Every contract's charges less payments, up to a day."""
    from gasledger.application.books.exports import Balance, balances

    with reporting.read_ledger() as ledger:
        reporting.export(Report.of(Balance, balances(ledger, clock.business_day(as_of, reporting.known_at))))


@export.command("journal")
def export_journal(
    reporting: Reporting,
    month: Annotated[str | None, opt.month_option("Only what is booked in this month.")] = None,
    sum_by: Annotated[
        Literal["day", "month"] | None, typer.Option(help="Add the entries up, for an accounting package.")
    ] = None,
    todays_names: Annotated[
        bool, typer.Option("--todays-names", help="Use today's account names and codes in closed months too.")
    ] = False,
    form: Annotated[Literal["csv", "beancount"], typer.Option("--format", help="The journal's format.")] = "csv",
) -> None:
    """The double-entry journal."""
    from gasledger.application.books.journal import Posting, entries, postings
    from gasledger.files.beancount import write_beancount

    with reporting.read_ledger() as ledger:
        if form == "csv":
            rows = postings(ledger, month, sum_by, todays_names=todays_names)
            reporting.export(Report.of(Posting, rows))
        elif not reporting.output:
            write_beancount(entries(ledger, month, sum_by), sys.stdout)
        else:
            with whole_file(reporting.output) as file:
                write_beancount(entries(ledger, month, sum_by), text := io.TextIOWrapper(file, "utf-8", newline=""))
                text.detach()


def summary(reporting: Reporting, month: Annotated[str, opt.month_option("The month of the books.")]) -> None:
    """A month's volume, sales, tax and subsidy by tariff."""
    from gasledger.application.books import exports

    with reporting.read_ledger() as ledger:
        report = Report.of(exports.TariffSummary, exports.summary(ledger, month))
    reporting.show(report, empty=t("Nothing was charged in {month:month}.", month=month))
