"""Commands for changes, corrections, compensations and what-ifs."""

from dataclasses import astuple, fields
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal, get_args

import typer

from gasledger import clock
from gasledger.cli import common as c
from gasledger.files.output import Report

what_if = c.group("Try other facts beside the real ones. Nothing is recorded.")
CompensationKind = Literal["load_factor", "take_shortfall", "cancellation", "main_pipe"]


def change(
    contract: c.ContractId,
    kind: Annotated[str, typer.Argument(metavar="CHANGE", help="See above.")],
    value: Annotated[str, typer.Argument(help="What the change needs, if anything.")] = "",
    on: Annotated[date | None, c.day_option("The day it happened; by default today.")] = None,
    notified: Annotated[date | None, c.day_option("The day we were told; by default the same.")] = None,
    withdraw: Annotated[
        bool, typer.Option("--withdraw", help="Withdraw the change of that kind and day. Needs --reason.")
    ] = False,
    override: c.Override = None,
    dry_run: c.DryRun = False,
    revise: c.Revise = False,
    reason: c.MaybeReason = None,
    as_json: c.Json = False,
) -> None:
    """Record one change to a contract.

    - `device_removed`, `eligibility_lost`, `inspection_refused`, `inspection_passed`, `resumed`
    - `tariff ID`, `appliances "a b"`, `opening_inspection "a b"` or `no_device`
    - `succession NAME`, `main_pipe_works YEN`
    - `suspended supplier` or `customer`; `terminated customer`, `supplier` or `temporary`
    """
    from gasledger.application.imports import ImportOptions, import_rows
    from gasledger.cli.month import say_import

    row = {
        "contract": contract,
        "date": str(on or clock.today()),
        "change": kind,
        "value": value,
        "notified": str(notified or ""),
        "withdrawn": str(withdraw),
    }
    with c.ledger() as session:
        say_import(
            import_rows(session, "changes", row, options=ImportOptions(dry_run, revise or withdraw, reason, override)),
            dry_run,
            as_json,
        )


def correct(
    on: c.On = None,
    dry_run: c.DryRun = False,
    waive_undercharges: Annotated[
        bool, typer.Option("--waive-undercharges", help="Refund overcharges, and waive undercharges for good.")
    ] = False,
    contract: Annotated[str | None, typer.Option(help="Only this contract.")] = None,
    as_json: c.Json = False,
) -> None:
    """Issue the differences that revised facts have caused. The original bills stay as issued."""
    from gasledger.application.billing import runs
    from gasledger.cli.month import say_run

    with c.ledger() as session:
        report = runs.correct(
            session, on or clock.today(), dry_run=dry_run, waive_undercharges=waive_undercharges, only=contract
        )
        if waiting := session.db.value(
            "SELECT count(*) FROM accounts WHERE to_correct = 1 AND next_work IS NOT NULL"
        ) * (not dry_run):
            c.tell(
                f"{waiting:,} contracts with revised facts wait for "
                "`gasledger bill`, which issues settlements and true-ups."
            )
    say_run(report, dry_run, as_json)


def compensation(
    contract: c.ContractId,
    year_ending: Annotated[str, c.month_option("The contract year's last billing month.")],
    issue: Annotated[CompensationKind | None, typer.Option(help="Issue this one, at its limit or at --amount.")] = None,
    waive: Annotated[CompensationKind | None, typer.Option(help="Waive this one. Needs --reason.")] = None,
    amount: Annotated[int | None, c.yen_option("Less than the limit. Needs --reason.")] = None,
    on: c.On = None,
    reason: c.MaybeReason = None,
    as_json: c.Json = False,
) -> None:
    """A commercial year's compensation limits with their working, or its forecast while it runs."""
    from gasledger.application.billing import compensations as commercial

    if (issue and waive) or (amount and not issue):
        raise typer.BadParameter("Give either --issue, perhaps with --amount, or --waive.")
    with c.ledger() as session:
        if kind := issue or waive:
            commercial.decide(
                session,
                contract,
                year_ending,
                kind,
                on or clock.today(),
                amount_yen=amount,
                waive=bool(waive),
                reason=reason,
            )
        limits = commercial.limits(session, contract, year_ending, c.context.language)
    if as_json:
        c.say_json(limits)
        return
    rows = [(name, getattr(limits, f"{name}_yen")) for name in get_args(CompensationKind)]
    c.say_table(
        ("Compensation", "Limit, yen", ""),
        [(name, yen, "the year is still running" if yen is None else limits.decided.get(name)) for name, yen in rows],
    )
    c.say_steps(limits.steps)
    if outlook := limits.forecast:
        c.say(
            f"Forecast after {outlook.months_read} months: "
            f"{outlook.expected_m3:,} m³ against a take of {outlook.take_m3:,}."
        )
        for warning in outlook.warnings:
            c.say(f"Warning: {warning}.")


def forecast(output: c.Output = None, excel: c.Excel = False, as_json: c.Json = False) -> None:
    """Where each running commercial year is heading, with a warning before it falls short."""
    from gasledger.application.billing import compensations as commercial
    from gasledger_projections.billing.compensations import Forecast

    names = [field.name for field in fields(Forecast)]
    with c.ledger() as session:
        rows = [
            (name, ending, *[None] * (len(names) - 1), found)
            if isinstance(found, str)
            else (name, ending, *astuple(found)[:-1], "; ".join(map(str, found.warnings)))
            for name, ending, found in commercial.forecasts(session)
        ]
    c.show_report(
        Report(("contract", "year_ending", *names), rows),
        as_json,
        output,
        excel,
        empty="No commercial year is running.",
    )


@what_if.command("bill")
def what_if_bill(
    charge: c.ChargeId,
    reading: Annotated[Decimal | None, c.volume_option("Another closing reading.")] = None,
    meter: Annotated[str | None, typer.Option(help="Whose reading, if there are several meters.")] = None,
    paid_on: Annotated[date | None, c.day_option("Paid in full on this day.")] = None,
    tariff: Annotated[str | None, typer.Option(help="Another tariff.")] = None,
    version: Annotated[date | None, c.day_option("The version with this effective date.")] = None,
    as_json: c.Json = False,
) -> None:
    """One bill with another reading, payment date, tariff or version."""
    from gasledger.application.disputes.what_if import one_bill

    with c.ledger() as session:
        result = one_bill(
            session,
            charge,
            reading=reading,
            meter=meter,
            paid_on=paid_on,
            tariff=tariff,
            version=version,
            language=c.context.language,
        )
    if as_json:
        c.say_json(result)
        return
    c.say_table(
        ("", "Real", "What if"),
        zip((field.name for field in fields(result.real)), astuple(result.real), astuple(result.what_if), strict=True),
    )
    c.say(f"Difference: {result.difference_yen:+,} yen")
    c.say_steps(result.steps)


@what_if.command("year")
def what_if_year(
    contract: c.ContractId, tariff: Annotated[str, typer.Option(help="The other tariff.")], as_json: c.Json = False
) -> None:
    """A customer's last twelve months under another tariff."""
    from gasledger.application.disputes.what_if import last_year_under

    with c.ledger() as session:
        rows = map(astuple, last_year_under(session, contract, tariff))
    c.show_report(
        Report(("period_end", "real_yen", "what_if_yen", "difference_yen"), rows),
        as_json,
        empty="Nothing is billed yet.",
    )


@what_if.command("book")
def what_if_book(
    file: Annotated[Path, typer.Argument(help="A draft tariff version in TOML.")],
    replaces: Annotated[
        str | None, typer.Option(help="The tariff that it stands in for; by default the draft's own id.")
    ] = None,
    as_json: c.Json = False,
) -> None:
    """Every contract's last twelve months under a draft tariff: the total change, and who gains and loses most."""
    from gasledger.application.disputes.what_if import book_under
    from gasledger.cli.tariffs import read

    with c.ledger() as session:
        result = book_under(session, read(file).version, replaces)
    c.done(
        as_json,
        result,
        f"{result.contracts:,} contracts: "
        f"{result.real_yen:,} yen becomes {result.what_if_yen:,} ({result.difference_yen:+,}).",
    )
    for title, changes in (("Gain most", result.gain_most), ("Lose most", result.lose_most)) if not as_json else ():
        c.say_table((title, "Real", "What if", "Difference"), map(astuple, changes), f"{title}: nobody.")
    for why, count in result.not_priced.items():
        c.tell(f"Left out, {count:,} contracts: {why}")
