"""Commands that bill and correct."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.recording import open_ledger, submit, tell_digest
from gasledger.cli.terminal import code_or_word, local, say, say_json, say_table, t, tell, tn
from gasledger.memory import PackedList
from gasledger.results import of_run

if TYPE_CHECKING:
    from gasledger.application.billing.run_report import Held, Item, RunReport
    from gasledger.application.plans import Plan

_HELD_NAMED = 20


def bill(
    through: Annotated[date, opt.day_option("The business day of the run.")],
    route: opt.OnlyRoute = None,
    contract: opt.OnlyContract = None,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    fresh_deadlines: Annotated[
        bool,
        typer.Option(
            "--fresh-deadlines",
            help="Count a deadline that is past or within a week from --through, even with bill_given_at_reading.",
        ),
    ] = False,
    workers: opt.WorkerCount = 1,
    scheduler: opt.Scheduler = None,
    override: opt.Override = None,
    as_json: opt.Json = False,
) -> None:
    """Issue all that is due up to a business day. Running it again issues nothing."""
    from gasledger.application.billing.runs import BillRun
    from gasledger.application.contract_filter import ContractFilter
    from gasledger.application.workers import Workers

    request = BillRun(
        through,
        itemise=dry_run and as_json,
        workers=Workers(workers, scheduler),
        fresh_deadlines=fresh_deadlines,
        only=ContractFilter(route, contract),
    )
    _say_run(submit(request, dry_run, plan, override), as_json)


def correct(
    on: opt.On = None,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    waive_undercharges: Annotated[
        bool, typer.Option("--waive-undercharges", help="Refund overcharges, and waive undercharges for good.")
    ] = False,
    route: opt.OnlyRoute = None,
    contract: opt.OnlyContract = None,
    workers: opt.SuitableWorkers = None,
    scheduler: opt.Scheduler = None,
    override: opt.Override = None,
    as_json: opt.Json = False,
) -> None:
    """Issue the differences that revised facts have caused. The original bills stay as issued."""
    from gasledger.application.billing.holds import waiting_for_the_bill_run
    from gasledger.application.billing.runs import Correct
    from gasledger.application.workers import Workers

    sharing = Workers(workers or 1, scheduler) if workers or scheduler else None
    request = Correct(on or clock.today(), waive_undercharges, contract, route, sharing)
    outcome = submit(request, dry_run, plan, override)
    with open_ledger() as ledger:
        if outcome.is_saved and (waiting := waiting_for_the_bill_run(ledger)):
            tell(
                tn(
                    "{count:,} contract with revised facts waits for `gasledger bill`, which issues settlements "
                    "and true-ups.",
                    "{count:,} contracts with revised facts wait for `gasledger bill`, which issues settlements "
                    "and true-ups.",
                    waiting,
                )
            )
    _say_run(outcome, as_json)


def _say_run(plan: "Plan[RunReport]", as_json: bool) -> None:
    report = plan.result
    if as_json:
        # Its items are turned into JSON one at a time, as they are written.
        totals = replace(plan, result=replace(report, items=PackedList()))
        say_json(of_run(totals) | {"items": report.items})
    else:
        _say_totals(report, plan.is_saved)
    tell(*report.warnings, *report.notes)
    tell_digest(plan)
    if plan.batch and report.invoices:
        tell(t("To print its invoices: gasledger pdf --run {batch} -o FOLDER", batch=plan.batch))
    exit_if_held(report.held)


def exit_if_held(all_held: "list[Held]") -> None:
    if all_held:
        tell(tn("Held: {count:,} contract.", "Held: {count:,} contracts.", len(all_held)))
        for held in all_held[:_HELD_NAMED]:
            tell(f"  {held.contract}: {local(held.reason)}")
        tell(t("`gasledger holds` lists each, with the command that frees it."))
        raise typer.Exit(3)


def _say_totals(report: "RunReport", is_saved: bool) -> None:
    if report.items:
        say_items(report.items)
    if is_saved:
        say(
            tn(
                "Issued {count:,} charge for {yen:,} yen.",
                "Issued {count:,} charges for {yen:,} yen.",
                report.issued,
                yen=report.total_yen,
            )
        )
    else:
        say(
            tn(
                "Dry run: would issue {count:,} charge for {yen:,} yen.",
                "Dry run: would issue {count:,} charges for {yen:,} yen.",
                report.issued,
                yen=report.total_yen,
            )
        )
    for kind, count in sorted(report.counts.items()):
        name, yen = code_or_word("kind", kind), report.totals_yen[kind]
        say("  " + t("{kind}: {count:,} for {yen:,} yen", kind=name, count=count, yen=yen))
    if report.waived_yen:
        say("  " + t("waived: {yen:,} yen", yen=report.waived_yen))
        say(
            "  "
            + t(
                "net: {yen:+,} yen, against {unwaived:+,} with nothing waived",
                yen=report.total_yen,
                unwaived=report.unwaived_yen,
            )
        )
    if report.largest:
        bills = [t("{contract} {yen:,} yen", contract=item.contract, yen=item.amount_yen) for item in report.largest]
        say(t("Largest bills: {bills}", bills=bills))


def say_items(items: "Iterable[Item]") -> None:
    say_table((t("Contract"), t("Kind"), t("Period end"), t("Yen"), t("Charge"), t("Cause")), _rows_of(items))


def _rows_of(items: "Iterable[Item]") -> Iterator[tuple[object, ...]]:
    for cause, alike in groupby(items, attrgetter("cause")):  # Putting a cause into words costs more than a row.
        why = cause and local(cause)
        for item in alike:
            charge = t("waived") if item.waived else item.id
            yield item.contract, code_or_word("kind", item.kind), item.period_end, item.amount_yen, charge, why


def holds(
    through: Annotated[date | None, opt.day_option("By default everything recorded.")] = None,
    route: opt.OnlyRoute = None,
    contract: opt.OnlyContract = None,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """List each held contract, why, and the command that frees it."""
    from gasledger.application.billing import holds as held_contracts
    from gasledger.application.contract_filter import ContractFilter

    with open_ledger(known_at) as ledger:
        held = held_contracts.holds(ledger, through, ContractFilter(route, contract))
    if as_json:
        say_json(held)
        return
    for each in held:
        say(f"{each.contract}: {local(each.reason)}")
        say(f"    {local(each.fix)}")
    if not held:
        say(t("No contract is held."))
