"""Commands for usage that is not what the dials show."""

from datetime import date
from decimal import Decimal
from typing import Annotated

import typer

from gasledger.cli import options as opt
from gasledger.cli.imports import say_import
from gasledger.cli.recording import OverridableRecording, Recording, say_usage
from gasledger.cli.terminal import t, tell

Withdraw = Annotated[bool, typer.Option("--withdraw", help="Withdraw what was recorded, and go back to the readings.")]


def agree_usage(
    recording: OverridableRecording,
    contract: opt.ContractId,
    period_end: Annotated[date, opt.day_option("The period's last day.")],
    reason: opt.Reason,
    usage: Annotated[Decimal | None, opt.volume_option("The usage to bill.")] = None,
    withdraw: Withdraw = False,
    revise: opt.Revise = False,
) -> None:
    """Agree one period's usage, as after a leak or a broken meter. The readings stay as they were read."""
    from gasledger.application.imports import EnterAgreedUsage

    if withdraw == (usage is not None):
        raise typer.BadParameter(t("Give either --usage or --withdraw."))
    row = {"period_end": str(period_end)} | ({"withdrawn": "yes"} if withdraw else {"usage": str(usage)})
    say_import(recording.submit(EnterAgreedUsage(contract, row, revise or withdraw, reason)), recording.as_json)


def estimate(
    recording: OverridableRecording,
    meter: opt.MeterId,
    on: Annotated[date, opt.day_option("The day on which it could not be read.")],
    usage: Annotated[Decimal | None, opt.volume_option("The usage to bill; by default the previous period's.")] = None,
    revise: opt.Revise = False,
    reason: opt.MaybeReason = None,
) -> None:
    """Record one estimate in place of a reading. The next period takes the rest."""
    from gasledger.application.imports import EnterEstimate

    row = {"date": str(on), "usage": "" if usage is None else str(usage)}
    say_import(recording.submit(EnterEstimate(meter, row, revise, reason)), recording.as_json)


def meter_error(
    recording: Recording,
    meter: opt.MeterId,
    reason: opt.Reason,
    percent: Annotated[Decimal | None, opt.percent_option("How fast it ran; negative if slow.")] = None,
    since: opt.ErrorSince = None,
    withdraw: Withdraw = False,
    revise: opt.Revise = False,
) -> None:
    """Record that a removed meter ran fast or slow. `correct` then issues the differences."""
    from gasledger.application.metering.meter_errors import RecordMeterError

    if withdraw == (percent is not None) or (withdraw and since):
        raise typer.BadParameter(t("Give either --percent or --withdraw."))
    outcome = recording.submit(RecordMeterError(meter, percent, reason, since, revise))
    recording.conclude(
        outcome, outcome.result, t("Recorded.") if outcome.event_count else t("There is nothing to record.")
    )
    if outcome.is_saved and not recording.as_json:
        say_usage(outcome)
    tell(*outcome.result.notes)
