"""Commands for receivables."""

from datetime import date, datetime
from pathlib import Path
from typing import Annotated

import typer

from gasledger import clock
from gasledger.cli import common as c
from gasledger.files import cells
from gasledger.files.output import Report, whole_file

suspense = c.group("Money from the bank that matched no contract.")
Reference = Annotated[str, typer.Argument(help="A reference from `suspense list`.")]


def pay(
    contract: c.ContractId,
    amount: Annotated[str, typer.Argument(help="Whole yen.")],
    reference: Annotated[
        str, typer.Option(help="Unique to this payment, so that repeating the command records it once.")
    ],
    on: c.On = None,
    method: Annotated[str, typer.Option(help="Such as debit, transfer or cash.")] = "",
    supplier_delay: Annotated[
        bool, typer.Option("--supplier-delay", help="A debit that the supplier took late.")
    ] = False,
    reverses: Annotated[
        str, typer.Option(metavar="REFERENCE", help="Undo that payment, whose amount this repeats.")
    ] = "",
    dry_run: c.DryRun = False,
    revise: c.Revise = False,
    reason: c.MaybeReason = None,
    as_json: c.Json = False,
) -> None:
    """Record one payment, or reverse one."""
    from gasledger.application.imports import ImportOptions, import_rows
    from gasledger.cli.month import say_import

    row = {"reference": reference, "contract": contract, "date": str(on or clock.today()), "amount": amount}
    row |= {"method": method, "supplier_delay": str(supplier_delay), "reverses": reverses}
    with c.ledger() as session:
        say_import(
            import_rows(session, "payments", row, options=ImportOptions(dry_run, revise, reason)), dry_run, as_json
        )


def refund(
    contract: c.ContractId,
    amount: Annotated[int | None, c.yen_option("By default all of the credit.")] = None,
    on: c.On = None,
    reason: c.MaybeReason = None,
    as_json: c.Json = False,
) -> None:
    """Record that credit was paid back."""
    from gasledger.application.money import refunds as operations

    with c.ledger() as session:
        yen = operations.refund(session, contract, on or clock.today(), amount, reason)
    c.done(as_json, {"contract": contract, "amount_yen": yen}, f"Refunded {yen:,} yen to {contract}.")


def write_off(
    contract: c.ContractId,
    reason: c.Reason,
    amount: Annotated[int | None, c.yen_option("By default all that is owed.")] = None,
    on: c.On = None,
    as_json: c.Json = False,
) -> None:
    """Give up a debt, oldest first. What is written off bears no late charge."""
    from gasledger.application.money import refunds as operations

    with c.ledger() as session:
        yen = operations.write_off(session, contract, on or clock.today(), amount, reason)
    c.done(as_json, {"contract": contract, "amount_yen": yen}, f"Wrote off {yen:,} yen of {contract}.")


def statement(
    contract: c.ContractId,
    as_of: c.AsOf = None,
    known_at: Annotated[
        datetime | None,
        typer.Option(
            parser=c.parsed(cells.moment),
            metavar="TIME",
            help="As the ledger knew it then, such as 2023-02-15T09:30+09:00.",
        ),
    ] = None,
    as_json: c.Json = False,
) -> None:
    """An account on a business day: each charge, what paid it, and what would clear it."""
    from gasledger.application.audit import replays as accounts

    with c.ledger() as session:
        result = accounts.statement(session, contract, as_of or clock.today(), known_at)
    if as_json:
        c.say_json(result)
        return
    c.say(f"{contract} as of {result.as_of}{f', as known at {known_at}' * bool(known_at)}")
    rows = [
        (
            x.id,
            x.kind,
            x.period_end,
            x.obligation_date,
            x.due_date,
            x.amount_yen,
            x.open_yen,
            "; ".join(f"{p.reference} {p.amount_yen:,} on {p.date}" for p in x.paid_by),
        )
        for x in result.charges
    ]
    c.say_table(("Charge", "Kind", "Period end", "Owed from", "Due", "Yen", "Open", "Paid by"), rows, "No charges.")
    for accrual in result.accruing:
        c.say(
            f"Accruing: {accrual.kind} of {accrual.amount_yen:,} yen on {accrual.about}, "
            f"{'fixed, not yet billed' if accrual.fixed else 'if paid that day'}"
        )
    c.say(
        f"Balance: {result.balance_yen:,} yen{' (in credit)' * bool(result.credit_yen)}. "
        f"To clear the account that day: {result.to_clear_yen:,} yen."
    )


def ageing(as_of: c.AsOf = None, output: c.Output = None, excel: c.Excel = False, as_json: c.Json = False) -> None:
    """What each contract owes, by days past the due date."""
    from gasledger.application.money import dunning as arrears

    with c.ledger() as session, session.db.reading():
        c.show_report(arrears.ageing(session, as_of or clock.today()), as_json, output, excel, empty="Nothing is owed.")


def dunning(
    as_of: c.AsOf = None,
    remind: Annotated[
        bool, typer.Option("--remind", help="Record a reminder for each, unless a dispute pauses it.")
    ] = False,
    contract: Annotated[str | None, typer.Option(help="Only this contract.")] = None,
    output: c.Output = None,
    excel: c.Excel = False,
    as_json: c.Json = False,
) -> None:
    """Who is past the early deadline or the due date, and by how much."""
    from gasledger.application.money import dunning as arrears

    day = as_of or clock.today()
    with c.ledger() as session:
        if remind:
            c.tell(f"Reminders recorded: {arrears.remind(session, day, contract):,}.")
        with session.db.reading():
            rows = (row for row in arrears.dunning(session, day) if contract in (None, row.contract))
            c.show_report(Report(arrears.Overdue._fields, rows), as_json, output, excel, empty="Nobody is overdue.")


def debit_request(
    file: Annotated[Path, typer.Argument(help="The Zengin file to write.")],
    debit_date: Annotated[date, c.day_option("The day on which the bank takes the money.")],
    dry_run: c.DryRun = False,
    as_json: c.Json = False,
) -> None:
    """Write the direct-debit request for what each contract with a mandate owes."""
    from gasledger.application.money.debit_requests import request_debits

    with c.ledger() as session:
        if dry_run:
            request = request_debits(session, debit_date, dry_run=True)
        else:
            with whole_file(file, private=True) as target:
                request = request_debits(session, debit_date)
                target.write(request.data)
    for note in request.skipped:
        c.tell(note)
    document = {"dry_run": dry_run, "count": request.count, "total_yen": request.total_yen, "notes": request.skipped}
    c.done(
        as_json,
        document,
        f"{'Would request' if dry_run else 'Requested'} {request.count:,} "
        f"debit{'s' * (request.count != 1)} for {request.total_yen:,} yen.",
    )


@suspense.command("list")
def list_suspense(output: c.Output = None, excel: c.Excel = False, as_json: c.Json = False) -> None:
    """List what is waiting to be assigned."""
    from gasledger.application.money.suspense import Unmatched, unmatched

    with c.ledger() as session:
        c.show_report(
            Report(Unmatched._fields, unmatched(session)), as_json, output, excel, empty="Nothing is in suspense."
        )


@suspense.command("assign")
def assign(reference: Reference, contract: c.ContractId, as_json: c.Json = False) -> None:
    """Credit it to a contract, from the day it arrived."""
    from gasledger.application.money import suspense as items

    with c.ledger() as session:
        yen = items.assign(session, reference, contract)
    c.done(as_json, {"contract": contract, "amount_yen": yen}, f"Assigned {yen:,} yen to {contract}.")


@suspense.command("return")
def send_back(reference: Reference, reason: c.Reason, on: c.On = None, as_json: c.Json = False) -> None:
    """Record that it was sent back to the payer."""
    from gasledger.application.money import suspense as items

    with c.ledger() as session:
        yen = items.send_back(session, reference, on or clock.today(), reason)
    c.done(as_json, {"reference": reference, "amount_yen": yen}, f"Returned {yen:,} yen.")
