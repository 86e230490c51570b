"""Commands for recurring items."""

from datetime import date
from typing import Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.imports import say_import
from gasledger.cli.recording import submit
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import t

recurring = opt.group("Items that are billed with each gas bill, such as an alarm's lease.")
_UNTIL = opt.day_option("The last reading day whose bill bears it.")


@recurring.command("add")
def add(
    contract: opt.ContractId,
    amount: Annotated[str, typer.Option(metavar="YEN", help="Whole yen with any tax; negative for credit.")],
    description: Annotated[str, typer.Option(help="As the customer will read it.")],
    reference: Annotated[str, typer.Option(help="Unique to this item, so that repeating the command records it once.")],
    since: Annotated[date, opt.day_option("The first reading day whose bill bears it.", "--from")],
    until: Annotated[date | None, _UNTIL] = None,
    tax: Annotated[str | None, typer.Option(help="included, or none.")] = None,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    revise: opt.Revise = False,
    reason: opt.MaybeReason = None,
    override: opt.Override = None,
    as_json: opt.Json = False,
) -> None:
    """Record a recurring item. It is billed whole with each gas bill that is read within its dates."""
    from gasledger.application.imports import EnterRecurringItem

    row = {"reference": reference, "from": str(since), "amount": amount, "description": description}
    row |= {name: str(value) for name, value in (("until", until), ("tax", tax)) if value}
    say_import(submit(EnterRecurringItem(contract, row, revise, reason), dry_run, plan, override), as_json)


@recurring.command("end")
def end(
    contract: opt.ContractId,
    until: Annotated[date, _UNTIL],
    reason: opt.Reason,
    reference: Annotated[str | None, typer.Option(help="Which item, if the contract has several.")] = None,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    as_json: opt.Json = False,
) -> None:
    """End a recurring item, or move its last day. `correct` gives back what was billed after that day."""
    from gasledger.application.billing.recurring_items import EndRecurringItem

    say_import(submit(EndRecurringItem(contract, until, reason, reference), dry_run, plan, None), as_json)


@recurring.command("list")
def list_items(reporting: Reporting, as_of: opt.AsOf = None, contract: opt.OnlyContract = None) -> None:
    """List the recurring items that have not ended by a day."""
    from gasledger.application.billing.recurring_items import standing_items

    with reporting.read_ledger() as ledger:
        report = standing_items(ledger, clock.business_day(as_of, reporting.known_at), contract)
        reporting.show(report, empty=t("No recurring item stands."))
