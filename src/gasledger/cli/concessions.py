"""Commands for one-off items, and for goodwill on a bill."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.billing import say_items
from gasledger.cli.imports import say_import, tell_layout
from gasledger.cli.recording import OverridableRecording, Recording, submit
from gasledger.cli.terminal import t, tell
from gasledger.files.source import Source

if TYPE_CHECKING:
    from gasledger.application.billing.concessions import Conceded
    from gasledger.application.plans import Plan

Charges = Annotated[list[str] | None, typer.Argument(metavar="[CHARGE_ID]...", help="Ids from `export charges`.")]
Listed = Annotated[Path | None, typer.Option("--file", help="CSV or xlsx with the ids in one column, headed charge.")]


def charge(
    contract: opt.ContractId,
    amount: Annotated[str, typer.Option(metavar="YEN", help="Whole yen with any tax; negative for credit.")],
    description: Annotated[str, typer.Option(help="As the customer will read it.")],
    reference: Annotated[str, typer.Option(help="Unique to this item, so that repeating the command records it once.")],
    on: opt.On = None,
    tax: Annotated[str, typer.Option(help="included, or none.")] = "included",
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    revise: opt.Revise = False,
    reason: opt.MaybeReason = None,
    override: opt.Override = None,
    as_json: opt.Json = False,
) -> None:
    """Record a one-off item, such as a fee or goodwill. It is billed with the next gas bill."""
    from gasledger.application.imports import EnterItem

    row = {"reference": reference, "date": str(on or clock.today()), "amount": amount}
    row |= {"description": description, "tax": tax}
    say_import(submit(EnterItem(contract, row, revise, reason), dry_run, plan, override), as_json)


def waive(
    recording: OverridableRecording, reason: opt.Reason, charges: Charges = None, file: Listed = None, on: opt.On = None
) -> None:
    """Waive a late charge, or for a gas bill all late charges on it, issued yet or not."""
    from gasledger.application.billing.concessions import Waive

    request = Waive(charges=_one_list(charges, file), reason=reason, on=on or clock.today())
    outcome = recording.submit(request)
    _conclude(recording, outcome, t("Waived: {count:,}.", count=outcome.result.recorded))


def extend(
    recording: OverridableRecording,
    due: Annotated[date, opt.day_option("The new due date. Paying by then costs nothing more.")],
    reason: opt.Reason,
    charges: Charges = None,
    file: Listed = None,
    early: Annotated[date | None, opt.day_option("For a surcharge tariff, an early deadline before --due.")] = None,
    on: opt.On = None,
) -> None:
    """Move a bill's deadlines later, as after a disaster."""
    from gasledger.application.billing.concessions import Extend

    request = Extend(charges=_one_list(charges, file), reason=reason, on=on or clock.today(), due=due, early=early)
    outcome = recording.submit(request)
    _conclude(recording, outcome, t("Extended: {count:,}.", count=outcome.result.recorded))


def _one_list(charges: list[str] | None, file: Path | None) -> list[str] | Source:
    if bool(charges) == bool(file):
        raise typer.BadParameter(t("Give either the ids of the charges, or --file."))
    return Source.read(file) if file else charges or []


def _conclude(recording: Recording, outcome: "Plan[Conceded]", saved: str) -> None:
    result = outcome.result
    recording.conclude(outcome, result, saved)
    if result.skipped:
        tell(t("Skipped, as nothing would change: {count:,}.", count=result.skipped))
    tell_layout(result.read, is_for_a_program=recording.as_json)
    if result.given_back and outcome.batch and not recording.as_json:
        say_items(result.given_back)
        tell(t("To print its invoices: gasledger pdf --run {batch} -o FOLDER", batch=outcome.batch))
