"""Commands for a commercial contract's year."""

from typing import TYPE_CHECKING, Annotated, Literal, get_args

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.context import context
from gasledger.cli.recording import open_ledger, say_plan, submit, tell_digest
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import say, say_json, say_steps, say_table, t, word
from gasledger.files.output import Report
from gasledger.results import plan_keys
from gasledger.wording.documents import document_of

if TYPE_CHECKING:
    from gasledger.application.billing.compensations import Limits

Kind = Literal["load_factor", "take_shortfall", "cancellation", "main_pipe"]


def compensation(
    contract: opt.ContractId,
    year_ending: Annotated[str, opt.month_option("The contract year's last billing month.")],
    issue: Annotated[Kind | None, typer.Option(help="Issue this one, at its limit or at --amount.")] = None,
    waive: Annotated[Kind | None, typer.Option(help="Waive this one. Needs --reason.")] = None,
    amount: Annotated[int | None, opt.yen_option("Less than the limit. Needs --reason.")] = None,
    on: opt.On = None,
    reason: opt.MaybeReason = None,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    known_at: opt.KnownAt = None,
    override: opt.Override = None,
    as_json: opt.Json = False,
) -> None:
    """A commercial year's compensation limits with their working, or its forecast while it runs."""
    from gasledger.application.billing.compensations import DecideCompensation, limits

    if (issue and waive) or (amount and not issue):
        raise typer.BadParameter(t("Give either --issue, perhaps with --amount, or --waive."))
    if (issue or waive) and known_at:
        raise typer.BadParameter(t("Nothing can be recorded with --known-at."))
    outcome = None
    if kind := issue or waive:
        request = DecideCompensation(contract, year_ending, kind, on or clock.today(), amount, bool(waive), reason)
        outcome = submit(request, dry_run, plan, override)
    with open_ledger(known_at) as ledger:
        found = limits(ledger, contract, year_ending)
    if as_json:
        say_json(document_of(found, context.language) | (plan_keys(outcome) if outcome else {}))
    elif outcome and not outcome.is_saved:
        say_plan(outcome)
        tell_digest(outcome)
    else:
        _say_limits(found)


def _say_limits(limits: "Limits") -> None:
    rows = []
    for kind in get_args(Kind):
        yen = getattr(limits, f"{kind}_yen")
        remark = t("the year is still running") if yen is None else limits.decided.get(kind)
        rows.append((word("compensation", kind), yen, remark))
    say_table((t("Compensation"), t("Limit, yen"), ""), rows)
    say_steps(limits.steps)
    if outlook := limits.forecast:
        say(
            t(
                "Forecast after {months} months: {expected:,} m³ against a take of {take:,}.",
                months=outlook.months_read,
                expected=outlook.expected_m3,
                take=outlook.take_m3,
            )
        )
        for warning in outlook.warnings:
            say(t("Warning: {warning}", warning=warning))


def forecast(reporting: Reporting) -> None:
    """Where each running commercial year is heading, with a warning before it falls short."""
    from gasledger.application.billing.compensations import Outlook, forecasts

    with reporting.read_ledger() as ledger:
        reporting.show(Report.of(Outlook, forecasts(ledger)), empty=t("No commercial year is running."))
