"""The month's commands: import, bill, print and export."""

import io
import sys
from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from gasledger import clock
from gasledger.cli import common as c
from gasledger.files.output import Report, whole_file
from gasledger.wording import documents

if TYPE_CHECKING:
    from gasledger.application.billing.runs import RunReport
    from gasledger.application.imports import ImportReport

export = c.group("Write the books as CSV, JSON or a workbook.")
TableKind = Literal["prices", "trade-statistics", "contracts", "readings", "payments", "changes", "volumes", "mandates"]
Kind = Literal[TableKind, "bank"]
_NAMED = 20


def import_(
    kind: Annotated[
        Kind,
        typer.Argument(
            metavar="KIND",
            help="prices, trade-statistics, contracts, readings, payments, changes, volumes, mandates or bank.",
        ),
    ],
    file: Annotated[
        Path, typer.Argument(help="CSV or xlsx; for bank, a Zengin file. `template KIND` lists the columns.")
    ],
    dry_run: c.DryRun = False,
    revise: c.Revise = False,
    reason: c.MaybeReason = None,
    override: c.Override = None,
    on: Annotated[
        date | None, c.day_option("For bank: a debit's year is the one nearest to this day; by default today.")
    ] = None,
    supplier_delay: Annotated[
        bool, typer.Option("--supplier-delay", help="For bank: the supplier took these debits late.")
    ] = False,
    as_json: c.Json = False,
) -> None:
    """Import a file: all of it or none. Rows already recorded are skipped."""
    from gasledger.application.imports import ImportOptions, import_file
    from gasledger.files.source import Source

    with c.ledger() as session:
        report = import_file(
            session, kind, Source.read(file), ImportOptions(dry_run, revise, reason, override, on, supplier_delay)
        )
    say_import(report, dry_run, as_json)


def say_import(report: "ImportReport", dry_run: bool, as_json: bool) -> None:
    counts = f"{report.recorded:,} new, {report.revised:,} revised, {report.skipped:,} already recorded"
    c.done(
        as_json,
        {"dry_run": dry_run} | documents.document_of(report) if as_json else None,
        f"{'Dry run, nothing recorded' if dry_run else 'Imported'}: {counts}.",
    )
    for note in report.notes[:_NAMED]:
        c.tell(c.local(note))
    if len(report.notes) > _NAMED:
        c.tell(f"{len(report.notes) - _NAMED:,} more notes; --json lists them all.")
    for facts, count in Counter(map(tuple, report.unverified.values())).most_common(_NAMED):
        names = [name for name, theirs in report.unverified.items() if tuple(theirs) == facts][:5]
        c.tell(
            f"Accepted with unverified facts ({', '.join(facts)}): "
            f"{', '.join(names)}{f' and {count - 5:,} more' * (count > 5)}."
        )


def template(
    kind: Annotated[TableKind, typer.Argument(metavar="KIND", help="Any kind of import but bank.")],
    file: Annotated[Path | None, typer.Argument(help="By default KIND.xlsx.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The same as FILE.")] = None,
    as_json: c.Json = False,
) -> None:
    """Write an empty workbook to fill in. With `--lang ja` its headings are Japanese."""
    from gasledger.errors import LedgerError
    from gasledger.files.kinds import KINDS
    from gasledger.files.output import write_template
    from gasledger.files.table import columns_of

    if (path := file or output or Path(f"{kind}.xlsx")).exists():
        raise LedgerError(f"{path} exists, and may be filled in. Name another file.")
    with whole_file(path) as target:
        write_template(KINDS[kind], target, c.context.language)
    columns = [
        (name, column.japanese.split()[0], required, column.help)
        for name, (column, required) in columns_of(KINDS[kind]).items()
    ]
    c.show_report(Report(("column", "japanese", "required", "meaning"), columns), as_json, empty="No columns.")
    c.tell(f"Wrote {path}.")


def bill(
    through: Annotated[date, c.day_option("The business day of the run.")],
    dry_run: c.DryRun = False,
    workers: c.WorkerCount = 1,
    scheduler: c.Scheduler = None,
    as_json: c.Json = False,
) -> None:
    """Issue all that is due up to a business day. Running it again issues nothing."""
    from gasledger.application.billing import runs
    from gasledger.application.workers import Workers

    with c.ledger() as session:
        report = runs.bill(
            session, through, dry_run=dry_run, itemise=dry_run and as_json, workers=Workers(workers, scheduler)
        )
    say_run(report, dry_run, as_json)


def say_run(report: "RunReport", dry_run: bool, as_json: bool) -> None:
    if as_json:
        from gasledger.application.billing.runs import of_run

        c.say_json(of_run(report, dry_run))
    else:
        if report.items:
            rows = [
                (i.contract, i.kind, i.period_end, i.amount_yen, "waived" if i.waived else i.id, i.cause)
                for i in report.items
            ]
            c.say_table(("Contract", "Kind", "Period end", "Yen", "Charge", "Cause"), rows)
        verb = "Dry run: would issue" if dry_run else "Issued"
        c.say(
            f"{verb} {report.issued:,} charge{'s' * (report.issued != 1)} for {sum(report.totals_yen.values()):,} yen."
        )
        for kind, count in sorted(report.counts.items()):
            c.say(f"  {kind}: {count:,} for {report.totals_yen[kind]:,} yen")
        if report.waived_yen:
            c.say(f"  waived: {report.waived_yen:,} yen")
    if report.held:
        c.tell(f"Held: {len(report.held):,} contract{'s' * (len(report.held) > 1)}.")
        for held in report.held[:_NAMED]:
            c.tell(f"  {held.contract}: {c.local(held.reason)}")
        c.tell("`gasledger holds` lists each, with the command that frees it.")
        raise typer.Exit(3)


def holds(
    through: Annotated[date | None, c.day_option("By default everything recorded.")] = None, as_json: c.Json = False
) -> None:
    """List each held contract, why, and the command that frees it."""
    from gasledger.application.billing import runs

    with c.ledger() as session:
        held = runs.holds(session, through)
    if as_json:
        c.say_json(held)
        return
    for each in held:
        c.say(f"{each.contract}: {c.local(each.reason)}")
        c.say(f"    {each.fix}")
    if not held:
        c.say("No contract is held.")


def release(
    contract: c.ContractId,
    period_end: Annotated[date, c.day_option("The last day of the held period.")],
    reason: c.Reason,
    usage: Annotated[Decimal | None, c.volume_option("The usage to bill, where the readings give none.")] = None,
    as_json: c.Json = False,
) -> None:
    """Confirm a held period's usage, so that the next run bills it."""
    from gasledger.application.money import refunds as operations

    with c.ledger() as session:
        usage = operations.release(session, contract, period_end, usage, reason)
    c.done(
        as_json,
        {"contract": contract, "period_end": period_end, "usage_m3": usage},
        f"Released {contract} at {usage} m³. The next run bills it.",
    )


def pdf(
    output: Annotated[Path, typer.Option("--output", "-o", help="The file; with --month, a folder.")],
    charge: Annotated[str | None, typer.Argument(metavar="[CHARGE_ID]", help="One bill.")] = None,
    month: Annotated[str | None, c.month_option("Every bill of this month.")] = None,
    separate: Annotated[
        bool, typer.Option("--separate", help="A file for each bill, rather than for each 250 contracts.")
    ] = False,
    workers: c.WorkerCount = 1,
    scheduler: c.Scheduler = None,
    as_json: c.Json = False,
) -> None:
    """Print one bill, or a month's, as PDF in Japanese."""
    from gasledger.application.billing import invoices
    from gasledger.application.workers import Workers

    if bool(charge) == bool(month):
        raise typer.BadParameter("Give either a charge id or --month.")
    with c.ledger() as session:
        if charge:
            data, bills, files = invoices.one_pdf(session, charge), 1, 1
            with whole_file(output) as file:
                file.write(data)
        else:
            bills, files = invoices.print_month(
                session, month or "", output, separate=separate, workers=Workers(workers, scheduler)
            )
    c.done(as_json, {"bills": bills, "files": files}, f"Printed {bills:,} bill{'s' * (bills != 1)} to {output}.")


@export.command("charges")
def export_charges(
    month: Annotated[str | None, c.month_option("Only periods that end in this month.")] = None,
    output: c.Output = None,
    excel: c.Excel = False,
    as_json: c.Json = False,
) -> None:
    """One row for each charge."""
    from gasledger.application.books import exports as reports

    with c.ledger() as session, session.db.reading():
        c.show_report(reports.charges(session, month), as_json, output, excel)


@export.command("balances")
def export_balances(
    as_of: c.AsOf = None, output: c.Output = None, excel: c.Excel = False, as_json: c.Json = False
) -> None:
    """Every contract's charges less payments, up to a day."""
    from gasledger.application.books import exports as reports

    with c.ledger() as session, session.db.reading():
        c.show_report(reports.balances(session, as_of or clock.today()), as_json, output, excel)


@export.command("journal")
def export_journal(
    form: Annotated[Literal["csv", "beancount"], typer.Option("--format", help="The journal's format.")] = "csv",
    output: c.Output = None,
    excel: c.Excel = False,
    as_json: c.Json = False,
) -> None:
    """The double-entry journal."""
    from gasledger.application.books import exports as reports
    from gasledger.files.beancount import write_beancount

    with c.ledger() as session, session.db.reading():
        if form == "csv":
            c.show_report(reports.journal(session), as_json, output, excel)
        elif not output:
            write_beancount(reports.journal_entries(session), sys.stdout)
        else:
            with whole_file(output) as file:
                write_beancount(reports.journal_entries(session), text := io.TextIOWrapper(file, "utf-8", newline=""))
                text.detach()


def summary(
    month: Annotated[str, c.month_option("The month, by obligation date.")],
    output: c.Output = None,
    excel: c.Excel = False,
    as_json: c.Json = False,
) -> None:
    """A month's volume, sales, tax and subsidy by tariff."""
    from gasledger.application.books import exports as reports

    with c.ledger() as session, session.db.reading():
        c.show_report(reports.summary(session, month), as_json, output, excel, empty=f"Nothing was charged in {month}.")
