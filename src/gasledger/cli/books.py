"""Commands that write the books out."""

import io
import sys
from contextlib import nullcontext
from datetime import date
from typing import Annotated, Literal

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import t, tell, warn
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


@export.command("arrears")
def export_arrears(
    reporting: Reporting, as_of: opt.AsOf = None, route: opt.OnlyRoute = None, contract: opt.OnlyContract = None
) -> None:
    """One row for each contract in arrears, with its stage from overdue to stopped."""
    from gasledger.application.arrears.listing import InArrears, arrears
    from gasledger.application.contract_filter import ContractFilter

    with reporting.read_ledger() as ledger:
        day = clock.business_day(as_of, reporting.known_at)
        reporting.export(Report.of(InArrears, arrears(ledger.repository, day, ContractFilter(route, contract))))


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


@export.command("collectors")
def export_collectors(
    reporting: Reporting,
    as_of: opt.AsOf = None,
    first: Annotated[date | None, opt.day_option("The movements' first day. By default the month's.", "--from")] = None,
) -> None:
    """What each collector holds for us on a day, and what it has taken and remitted."""
    from gasledger.application.collectors.transit import CollectorRow, collector_rows

    with reporting.read_ledger() as ledger:
        day = clock.business_day(as_of, reporting.known_at)
        reporting.export(Report.of(CollectorRow, collector_rows(ledger.db, ledger.repository.reference(), day, first)))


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
    form: Annotated[
        Literal["csv", "beancount", "yayoi"], typer.Option("--format", help="The journal's format.")
    ] = "csv",
) -> None:
    """The double-entry journal."""
    from gasledger.application.books.journal import Posting, entries, postings
    from gasledger.files.beancount import write_beancount

    if form == "yayoi":
        _export_yayoi(reporting, month, sum_by, todays_names=todays_names)
        return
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


def _export_yayoi(
    reporting: Reporting, month: str | None, sum_by: Literal["day", "month"] | None, *, todays_names: bool
) -> None:
    from gasledger.application.books.yayoi import slips
    from gasledger.files.yayoi import write_yayoi

    path = reporting.output
    if reporting.as_json or reporting.excel or (path and path.suffix.lower() == ".xlsx"):
        raise typer.BadParameter(t("Yayoi's file is a CSV of its own kind. Leave out --json, --excel and .xlsx."))
    with reporting.read_ledger() as ledger, whole_file(path) if path else nullcontext(sys.stdout.buffer) as file:
        warnings = write_yayoi(slips(ledger, month, sum_by, todays_names=todays_names), file)
    if path:
        tell(t("Wrote {path}.", path=path))
    warn(*warnings)


@export.command("unbilled")
def export_unbilled(reporting: Reporting, month: Annotated[str, opt.month_option("The month of the books.")]) -> None:
    """An estimate of each contract's revenue that is not yet billed at a month's end, before tax. It books nothing."""
    from gasledger.application.books.unbilled import UnbilledRevenue

    with reporting.read_ledger() as ledger:
        revenue = UnbilledRevenue(ledger.repository, month)
        reporting.export(revenue.report())
    warn(*revenue.warnings)


def summary(
    reporting: Reporting,
    month: Annotated[str, opt.month_option("The month of the books.")],
    through: Annotated[str | None, opt.month_option("The last month of a range.")] = None,
    by: Annotated[Literal["tariff", "route", "use_class"], typer.Option(help="What to group the sales by.")] = "tariff",
    add_up: Annotated[bool, typer.Option("--add-up", help="Add the months of the range together.")] = False,
) -> None:
    """Volume, sales, tax and subsidy by tariff, route or use class, for a month or a range of months."""
    from gasledger.application.books.summary import summary, with_blank_named

    with reporting.read_ledger() as ledger:
        report = summary(ledger.repository, month, through, by, add_up=add_up)
    if reporting.is_on_screen:
        report = with_blank_named(report, by)
    empty = t("Nothing was charged in {month:month}.", month=month)
    reporting.show(report, empty=t("Nothing was charged in those months.") if through else empty)
