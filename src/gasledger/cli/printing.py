"""Commands that show and print invoices and reminders."""

from collections import Counter
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from gasledger.cli import options as opt
from gasledger.cli.recording import open_ledger
from gasledger.cli.terminal import code_or_word, done, say, say_json, say_table, t, tell, tn, warn
from gasledger.errors import NotFound
from gasledger.files.saving import whole_file
from gasledger.messages import Message

if TYPE_CHECKING:
    from gasledger.application.billing.invoices import InvoiceView
    from gasledger.application.contract_filter import ContractFilter
    from gasledger.application.printing.print_jobs import Printed

_LIKE_WARNINGS_SHOWN = 10
OrderBy = Annotated[
    Literal["contract", "postcode", "address", "customer", "customer_kana", "customer_number", "premises"],
    typer.Option(
        metavar="COLUMN", help="contract, postcode, address, customer, customer_kana, customer_number or premises."
    ),
]
Separate = Annotated[bool, typer.Option("--separate", help="A file for each, rather than for each 250.")]
OwnFonts = Annotated[
    list[Path] | None,
    typer.Option(
        "--font", metavar="FILE", help="A TrueType font for characters that ours lack, such as your own gaiji."
    ),
]


def invoice(
    identifier: Annotated[str, typer.Argument(metavar="ID", help="An id from `export invoices`, or any charge on it.")],
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """An invoice as issued: the balance brought forward, its charges, and the resulting balance."""
    from gasledger.application.billing.invoices import find_invoice, view_of

    with open_ledger(known_at) as ledger, ledger.db.reading():
        found = find_invoice(ledger.repository, identifier)
    if as_json:
        say_json(view_of(found.invoice))
    else:
        _say_invoice(view_of(found.invoice))
    tell(*found.notes)


def _say_invoice(view: "InvoiceView") -> None:
    say(t("Invoice {invoice}, issued on {day}", invoice=view.invoice, day=view.issued_on))
    say(t("Brought forward: {yen:,} yen", yen=view.brought_forward_yen))
    rows = []
    for line in view.lines:
        kind = line.description or code_or_word("kind", line.kind)
        rows.append((line.id, kind, line.period_end, line.due_date, line.amount_yen, line.tax_yen, line.amends))
    say_table((t("Charge"), t("Kind"), t("Period end"), t("Due"), t("Yen"), t("Tax"), t("On the bill")), rows)
    for percent, amends, yen, tax_yen in view.tax_by_rate:
        if percent is None:
            say(t("Outside the tax: {yen:,} yen", yen=yen))
        elif amends:
            say(t("Amendments at {percent}%: {yen:,} yen, with tax of {tax:,}", percent=percent, yen=yen, tax=tax_yen))
        else:
            say(t("At {percent}%: {yen:,} yen, with tax of {tax:,}", percent=percent, yen=yen, tax=tax_yen))
    if view.balance_yen < 0:
        say(t("Balance: {yen:,} yen (in credit).", yen=view.balance_yen))
    else:
        say(t("Balance: {yen:,} yen.", yen=view.balance_yen))


def pdf(
    output: Annotated[Path, typer.Option("--output", "-o", help="The file; with --month or --run, a folder.")],
    charge: Annotated[str | None, typer.Argument(metavar="[ID]", help="One invoice, or any charge on it.")] = None,
    month: Annotated[
        str | None, opt.month_option("This month's gas bills, and the other invoices issued in it.")
    ] = None,
    run: Annotated[
        str | None, typer.Option(metavar="BATCH", help="The invoices of one run: its batch, or `last`.")
    ] = None,
    order_by: OrderBy = "contract",
    separate: Separate = False,
    copy: Annotated[bool, typer.Option("--copy", help="Mark it 再発行, and say what has amended it since.")] = False,
    fonts: OwnFonts = None,
    workers: opt.WorkerCount = 1,
    scheduler: opt.Scheduler = None,
    as_json: opt.Json = False,
) -> None:
    """Print one invoice, a run's or a month's, as PDF in Japanese. A reprint is the same page."""
    from gasledger.application.printing import print_jobs, selection
    from gasledger.application.workers import Workers

    if [bool(charge), bool(month), bool(run)].count(True) != 1:
        raise typer.BadParameter(t("Give one of an invoice's id, --month and --run."))
    if run and run != "last" and not (run.isascii() and run.isdigit() and len(run) < 10):
        raise typer.BadParameter(t("Give --run the batch that `bill` or `correct` named, or `last`."))
    with open_ledger() as ledger:
        if charge:
            data, printed = print_jobs.print_one(ledger, charge, as_copy=copy, fonts=fonts or ())
            with whole_file(output) as file:
                file.write(data)
        else:
            with ledger.db.reading():
                if month:
                    items, stem = selection.of_month(ledger.db, month), month
                else:
                    batch = selection.last_run(ledger.db) if run == "last" else int(run or 0)
                    items, stem = selection.of_run(ledger.db, batch), f"run-{batch}"
            how = print_jobs.Printing(order_by, separate, copy, fonts or (), Workers(workers, scheduler))
            printed = print_jobs.print_all(ledger, items, output, stem, how)
    said = tn("Printed {count:,} bill to {path}.", "Printed {count:,} bills to {path}.", printed.bills, path=output)
    done(as_json, printed, said)
    _tell_warnings(printed)


def prepare(folder: Path, fonts: list[Path]) -> None:
    from gasledger.application.printing import print_jobs

    with open_ledger() as ledger:
        print_jobs.prepare(ledger, folder, fonts)


def print_reminders(
    day: date,
    only: "ContractFilter",
    folder: Path,
    order: OrderBy,
    separate: bool,
    fonts: list[Path],
    *,
    may_be_none: bool,
) -> None:
    from gasledger.application.printing import print_jobs, selection

    with open_ledger() as ledger:
        if not (items := selection.reminders_of(ledger.db, day, only)) and not may_be_none:
            raise NotFound(Message("paper.no_reminders", day=day))
        stem = f"reminders-{day}" + (f"-{items[0].position}" if only.scope and items else "")
        printed = print_jobs.print_all(ledger, items, folder, stem, print_jobs.Printing(order, separate, fonts=fonts))
    tell(t("Reminders printed to {path}: {count:,}.", path=folder, count=printed.bills))
    _tell_warnings(printed)


def _tell_warnings(printed: "Printed") -> None:
    """Reports what was left out, every character that did not print, and the first few of each other warning."""
    tell(*printed.left_out)
    counts, more = Counter[str](), 0
    for warning in printed.warnings:
        counts[warning.code] += "characters" not in warning.values
        if counts[warning.code] <= _LIKE_WARNINGS_SHOWN:
            warn(warning)
        else:
            more += 1
    if more:
        tell(t("…and {more:,} more warnings of these kinds.", more=more))
