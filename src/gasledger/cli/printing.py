"""Commands that show, print and post letters."""

from collections import Counter
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.recording import OverridableRecording, Recording, open_ledger, submit
from gasledger.cli.terminal import code_or_word, done, say, say_json, say_table, t, tell, tn, warn
from gasledger.errors import NotFound
from gasledger.files.saving import whole_file
from gasledger.messages import Message

if TYPE_CHECKING:
    from gasledger.application.billing.invoices import InvoiceView
    from gasledger.application.contract_filter import ContractFilter
    from gasledger.application.plans import Plan
    from gasledger.application.printing.posting import Sent
    from gasledger.application.printing.print_jobs import Printed

_LIKE_WARNINGS_SHOWN = 10
_LEFT_OUT_SHOWN = 200
OrderBy = Annotated[
    Literal["post", "contract", "postcode", "address", "customer", "customer_kana", "customer_number", "premises"]
    | None,
    typer.Option(
        metavar="COLUMN",
        help="post (where it goes), contract, postcode, address, customer, customer_kana, customer_number or premises."
        " By default post for the outbox, and otherwise contract.",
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
    output: Annotated[Path, typer.Option("--output", "-o", help="The file for one letter; otherwise a folder.")],
    charge: Annotated[
        str | None, typer.Argument(metavar="[ID]", help="One letter, or any charge on an invoice.")
    ] = None,
    outbox: Annotated[bool, typer.Option("--outbox", help="Every letter that waits, whatever its month.")] = False,
    route: Annotated[str | None, typer.Option(help="With --outbox, only this route's letters.")] = None,
    contract: Annotated[str | None, typer.Option(help="With --outbox, only this contract's letters.")] = None,
    month: Annotated[
        str | None, opt.month_option("This month's gas bills, and the other invoices issued in it.")
    ] = None,
    run: Annotated[
        str | None,
        typer.Option(
            metavar="BATCH", help="The invoices of one run, or the letters of one print: its batch, or `last`."
        ),
    ] = None,
    on: Annotated[date | None, opt.day_option("The day of posting, or of a copy; by default today.")] = None,
    order_by: OrderBy = None,
    separate: Separate = False,
    copy: Annotated[
        bool, typer.Option("--copy", help="A copy (再発行), which asks for what is still owed. It records nothing.")
    ] = False,
    fonts: OwnFonts = None,
    workers: opt.WorkerCount = 1,
    scheduler: opt.Scheduler = None,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    override: opt.Override = None,
    as_json: opt.Json = False,
) -> None:
    """Print letters as PDF in Japanese, and record those that waited as sent. A reprint is the page that was sent."""
    from gasledger.application.contract_filter import ContractFilter
    from gasledger.application.printing import print_jobs, selection
    from gasledger.application.printing.posting import SendLetters
    from gasledger.application.workers import Workers

    if [bool(charge), outbox, bool(month), bool(run)].count(True) != 1:
        raise typer.BadParameter(t("Give one of an invoice's id, --outbox, --month and --run."))
    if run and run != "last" and not (run.isascii() and run.isdigit() and len(run) < 10):
        raise typer.BadParameter(t("Give --run the batch that `bill` or `correct` named, or `last`."))
    if (route or contract) and not outbox:
        raise typer.BadParameter(t("--route and --contract go with --outbox."))
    if (outbox and copy) or ((dry_run or plan) and (copy or charge)):
        raise typer.BadParameter(t("A copy or a single letter records nothing, so it has no plan and no outbox."))
    day, order = on or clock.today(), order_by or ("post" if outbox else "contract")
    how = print_jobs.Printing(order, separate, day if copy else None, fonts or (), Workers(workers, scheduler))
    items, stem = None, None
    with open_ledger() as ledger:
        with ledger.db.reading():
            if month:
                items, stem = selection.of_month(ledger.db, month), month
            elif run:
                batch = selection.last_run(ledger.db) if run == "last" else int(run)
                items, stem = selection.of_run(ledger.db, batch), f"run-{batch}"
        request, to = SendLetters(day, ContractFilter(route, contract), items), print_jobs.Destination(output, stem)
        if dry_run:
            _say_sending(submit(request, dry_run, plan, override), as_json)
            return
        if charge:
            data, printed = print_jobs.print_one(ledger, charge, copy_on=how.copy_on, fonts=how.fonts)
            with whole_file(output) as file:
                file.write(data)
        elif copy:
            printed = print_jobs.print_copies(ledger, items or (), to, how)
        else:
            printed = print_jobs.print_for_post(ledger, request, to, how, print_jobs.Consent(plan, override))
    if outbox:
        said = tn(
            "Printed {count:,} letter to {path}.", "Printed {count:,} letters to {path}.", printed.bills, path=output
        )
    else:
        said = tn("Printed {count:,} bill to {path}.", "Printed {count:,} bills to {path}.", printed.bills, path=output)
    done(as_json, printed, said)
    _tell_warnings(printed)


def _say_sending(outcome: "Plan[Sent]", as_json: bool) -> None:
    result = outcome.result
    count = sum(result.counts.values())
    said = tn("Recorded {count:,} letter as sent.", "Recorded {count:,} letters as sent.", count)
    Recording(as_json=as_json).conclude(outcome, {"sent": count, "left_out": result.notes}, said)
    for note in result.notes:
        tell(note)


outbox = opt.group("Take letters out of the outbox without printing them. `export outbox` lists it.")


@outbox.command("sent")
def record_as_sent(
    recording: OverridableRecording,
    letters: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]…", help="The letters, as `export outbox` names them.")
    ] = None,
    through: Annotated[date | None, opt.day_option("Every letter that waits and is dated up to this day.")] = None,
    on: Annotated[date | None, opt.day_option("The day on which they went out; by default today.")] = None,
) -> None:
    """Record letters as sent that went out some other way: over the counter, or through a mailing house."""
    from gasledger.application.printing import selection
    from gasledger.application.printing.posting import SendLetters

    if bool(letters) == bool(through):
        raise typer.BadParameter(t("Give either the letters' ids or --through."))
    with open_ledger() as ledger, ledger.db.reading():
        items = selection.all_named(ledger.repository, letters) if letters else None
    _say_sending(
        recording.submit(SendLetters(on or clock.today(), only=items, issued_through=through)), recording.as_json
    )


@outbox.command("withdraw")
def withdraw(
    recording: Recording,
    contract: Annotated[
        str | None, typer.Option(help="This contract's unsent reminder, even if it is not held.")
    ] = None,
) -> None:
    """Withdraw the reminders that are held, so that they never go out."""
    from gasledger.application.contract_filter import ContractFilter
    from gasledger.application.printing.posting import WithdrawReminders

    outcome = recording.submit(WithdrawReminders(clock.today(), ContractFilter(contract=contract)))
    said = t("Reminders withdrawn: {count:,}.", count=len(outcome.result))
    recording.conclude(outcome, {"withdrawn": outcome.result}, said)


def combine(
    recording: OverridableRecording,
    on: Annotated[date | None, opt.day_option("The day of the statements; by default today.")] = None,
    payer: Annotated[str | None, typer.Option(help="Only this payer.")] = None,
) -> None:
    """Make each payer's combined statement, of the invoices that are not yet on one. It waits in the outbox."""
    from gasledger.application.printing.combining import Combine

    outcome = recording.submit(Combine(on or clock.today(), payer))
    made = outcome.result.statements
    recording.conclude(outcome, outcome.result, t("Combined statements made: {count:,}.", count=len(made)))
    if made and not recording.as_json:
        headings = t("Statement"), t("Payer"), t("Invoices"), t("Yen"), t("Early deadline"), t("Due")
        say_table(headings, [(each.statement, each.name, *each[3:]) for each in made])
    tell(*outcome.result.notes)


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
    from gasledger.application.printing.posting import SendLetters

    with open_ledger() as ledger:
        if not (items := selection.reminders_of(ledger.db, day, only)) and not may_be_none:
            raise NotFound(Message("paper.no_reminders", day=day))
        stem = f"reminders-{day}" + (f"-{items[0].position}" if only.scope and items else "")
        how = print_jobs.Printing(order or "contract", separate, fonts=fonts)
        printed = print_jobs.print_for_post(
            ledger, SendLetters(day, only=items), print_jobs.Destination(folder, stem), how
        )
    tell(t("Reminders printed to {path}: {count:,}.", path=folder, count=printed.bills))
    _tell_warnings(printed)


def _tell_warnings(printed: "Printed") -> None:
    """Reports what was left out, every character that did not print, and the first few of each other warning."""
    if printed.batch:
        tell(t("Recorded as sent, in batch {batch}: {count:,}.", batch=printed.batch, count=printed.sent))
    tell(*printed.left_out[:_LEFT_OUT_SHOWN])
    if (unnamed := len(printed.left_out) - _LEFT_OUT_SHOWN) > 0:
        tell(t("…and {more:,} more.", more=unnamed))
    counts, more = Counter[str](), 0
    for warning in printed.warnings:
        counts[warning.code] += "characters" not in warning.values
        if counts[warning.code] <= _LIKE_WARNINGS_SHOWN:
            warn(warning)
        else:
            more += 1
    if more:
        tell(t("…and {more:,} more warnings of these kinds.", more=more))
