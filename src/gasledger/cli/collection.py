"""Commands for what is owed, and for collecting it."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli import printing
from gasledger.cli.recording import Recording, open_ledger, submit, tell_digest
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import code_or_word, done, say, say_json, say_table, t, tell, tn, word
from gasledger.files.output import Report
from gasledger.messages import Message
from gasledger.results import plan_keys

if TYPE_CHECKING:
    from gasledger.application.contract_filter import ContractFilter
    from gasledger_projections.receivables.statement import Line, Statement


def statement(
    contract: opt.ContractId, as_of: opt.On = None, known_at: opt.KnownAt = None, as_json: opt.Json = False
) -> None:
    """An account on a business day: each charge, what paid it, and what would clear it."""
    from gasledger.application.money import statements

    with open_ledger() as ledger:
        result = statements.statement(ledger, contract, as_of or clock.today(), known_at)
    if as_json:
        say_json(result)
        return
    title = t("{contract} as of {day}", contract=contract, day=result.as_of)
    say(t("{title}, as known at {moment}", title=title, moment=known_at) if known_at else title)
    headings = t("Charge"), t("Kind"), t("Period end"), t("Owed from"), t("Due"), t("Yen"), t("Open"), t("Paid by")
    say_table(headings, map(_cells_of, result.charges), t("No charges."))
    _say_totals(result)


def _cells_of(line: "Line") -> tuple[object, ...]:
    parts = (
        t("{reference} {yen:,} on {day}", reference=p.reference, yen=p.amount_yen, day=p.date) for p in line.paid_by
    )
    dates = line.period_end, line.obligation_date, line.due_date
    return (
        line.id,
        line.description or code_or_word("kind", line.kind),
        *dates,
        line.amount_yen,
        line.open_yen,
        word("batch_status", "undone") if line.is_undone else "; ".join(parts),
    )


def _say_totals(result: "Statement") -> None:
    for accrual in result.accruing:
        state = t("fixed, not yet billed") if accrual.fixed else t("if paid that day")
        say(
            t(
                "Accruing: {kind} of {yen:,} yen on {bill}, {state}",
                kind=code_or_word("kind", accrual.kind),
                yen=accrual.amount_yen,
                bill=accrual.about,
                state=state,
            )
        )
    if result.differences_yen or result.bill_differences:
        say(t("Not yet issued: differences of {yen:+,} yen from revised facts", yen=result.differences_yen))
    for each in result.bill_differences:
        say("  " + t("{yen:+,} yen on {bill}", yen=each.amount_yen, bill=each.bill))
    if result.items_yen:
        say(t("Not yet billed: one-off items of {yen:+,} yen", yen=result.items_yen))
    if result.offset_yen:
        say(t("Not yet offset: {yen:+,} yen with its payer's other contracts", yen=result.offset_yen))
    if result.final_bill_yen:
        say(t("Not yet billed: {yen:+,} yen up to the end of supply", yen=result.final_bill_yen))
    if result.is_final_bill_held:
        say(t("The final bill is held, so more than this will be owed."))
    if result.credit_yen:
        balance = t("Balance: {yen:,} yen (in credit).", yen=result.balance_yen)
    else:
        balance = t("Balance: {yen:,} yen.", yen=result.balance_yen)
    say(t("{balance} To clear the account that day: {yen:,} yen.", balance=balance, yen=result.to_clear_yen))


def ageing(reporting: Reporting, as_of: opt.AsOf = None) -> None:
    """What each contract owes, by days and years past the due date."""
    from gasledger.application.money import ageing as ages

    with reporting.read_ledger() as ledger:
        report = Report.of(ages.Aged, ages.ageing(ledger, clock.business_day(as_of, reporting.known_at)))
        reporting.show(report, empty=t("Nothing is owed."))


def dunning(
    as_of: opt.AsOf = None,
    remind: Annotated[bool, typer.Option("--remind", help="Record a reminder for each that is not paused.")] = False,
    skip_recent: Annotated[
        bool, typer.Option("--skip-recent", help="Do not remind those whose last reminder still gives them time.")
    ] = False,
    notify: Annotated[
        bool, typer.Option("--notify", help="Record the notice of stopping that each is due, for the outbox.")
    ] = False,
    route: opt.OnlyRoute = None,
    contract: opt.OnlyContract = None,
    pdf: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Print the reminders (督促状) recorded for that day.")
    ] = None,
    order_by: printing.OrderBy = None,
    separate: printing.Separate = False,
    fonts: printing.OwnFonts = None,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    output: opt.Output = None,
    excel: opt.Excel = False,
    known_at: opt.KnownAt = None,
    override: opt.Override = None,
    as_json: opt.Json = False,
) -> None:
    """Who is past the early deadline or the due date, and by how much."""
    from gasledger.application.contract_filter import ContractFilter
    from gasledger.application.money import dunning as arrears

    if (remind or notify or pdf) and known_at:
        raise typer.BadParameter(t("Nothing can be recorded with --known-at."))
    if notify and ((pdf and not remind) or (plan and remind)):
        raise typer.BadParameter(t("Run --notify by itself, and print its notices with `pdf --outbox`."))
    day, only = clock.business_day(as_of, known_at), ContractFilter(route, contract)
    if pdf and not dry_run:
        printing.prepare(pdf, fonts or [])
    if notify:  # It comes first, since whoever gets a notice gets no reminder.
        _notify(day, only, dry_run, plan, override)
    if remind:
        outcome = submit(arrears.Remind(day, only, skip_recent), dry_run, plan, override)
        if outcome.is_saved:
            tell(t("Reminders recorded: {count:,}.", count=outcome.result.count))
        else:
            tell(t("Reminders that would be recorded: {count:,}.", count=outcome.result.count))
        tell(*outcome.result.notes)
        tell_digest(outcome)
    if pdf and not dry_run:
        printing.print_reminders(day, only, pdf, order_by, separate, fonts or [], may_be_none=remind)
    reporting = Reporting(output, excel, known_at, as_json)
    with reporting.read_ledger() as ledger:
        rows = arrears.dunning(ledger, day, only)
        reporting.show(Report.of(arrears.Overdue, rows), empty=t("Nobody is overdue."))


def _notify(day: date, only: "ContractFilter", dry_run: bool, plan: str | None, override: str | None) -> None:
    from gasledger.application.arrears.notices import Notify

    outcome = submit(Notify(day, only), dry_run, plan, override)
    counts = {"first": outcome.result.first.number, "last": outcome.result.last.number}
    if outcome.is_saved:
        tell(t("Notices recorded: {first:,} first and {last:,} last. They count once they are sent.", **counts))
    else:
        tell(t("Notices that would be recorded: {first:,} first and {last:,} last.", **counts))
    tell_digest(outcome)


def debit_request(
    recording: Recording,
    file: Annotated[Path, typer.Argument(help="The file to write: Zengin for a bank, and CSV for a card company.")],
    debit_date: Annotated[date, opt.day_option("The day on which the bank takes the money.")],
    route: opt.OnlyRoute = None,
    contract: opt.OnlyContract = None,
    collector: Annotated[
        str | None,
        typer.Option(parser=opt.identifier, metavar="ID", help="Whom to ask. By default the bank in the settings."),
    ] = None,
    again: Annotated[bool, typer.Option("--again", help="A second debit: ask only for what has failed.")] = False,
) -> None:
    """Write one collector's request for what each contract with a mandate owes."""
    from gasledger.application.contract_filter import ContractFilter
    from gasledger.application.money.debit_requests import RequestDebits

    outcome = recording.submit(RequestDebits(debit_date, file, ContractFilter(route, contract), collector, again))
    result = outcome.result
    tell(*result.notes)
    if not result.count:
        tell(Message("bank.no_debits", day=result.debit_date))
    if outcome.is_saved:
        said = tn(
            "Requested {count:,} debit for {yen:,} yen.",
            "Requested {count:,} debits for {yen:,} yen.",
            result.count,
            yen=result.total_yen,
        )
    else:
        said = tn(
            "Would request {count:,} debit for {yen:,} yen.",
            "Would request {count:,} debits for {yen:,} yen.",
            result.count,
            yen=result.total_yen,
        )
    totals = {"debit_date": result.debit_date, "count": result.count, "total_yen": result.total_yen}
    done(recording.as_json, plan_keys(outcome) | totals | {"collector": result.collector, "notes": result.notes}, said)
    tell_digest(outcome)
