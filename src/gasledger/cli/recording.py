"""Opens the ledger, and gives every command that records the same dry run and the same plan."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, TypeVar

import typer

from gasledger.cli import options as opt
from gasledger.cli.context import context
from gasledger.cli.terminal import agrees, answer_to, can_ask, code_or_word, say, say_json, say_table, t, tell, tn, warn
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.results import plan_keys
from gasledger.wording.documents import document_of

if TYPE_CHECKING:
    from gasledger.application.cautions import NeedsOverride
    from gasledger.application.ledger_application import LedgerApplication
    from gasledger.application.plans import Plan
    from gasledger.application.request import Request

R = TypeVar("R")


@dataclass
class Recording:
    """The options of a command that records."""

    dry_run: opt.DryRun = False
    plan: opt.Bound = None
    as_json: opt.Json = field(default=False, kw_only=True)  # So that it comes after a subclass's options too.

    def submit(self, request: "Request[R]") -> "Plan[R]":
        return submit(request, self.dry_run, self.plan)

    def conclude(self, outcome: "Plan[Any]", document: object, saved: str) -> None:
        """Prints the outcome: `document` as JSON, or `saved` once it is recorded, or else the plan."""
        if self.as_json:
            say_json(document_of(document) | plan_keys(outcome))
        elif outcome.is_saved:
            say(saved)
        else:
            say_plan(outcome)
        tell_digest(outcome)


@dataclass
class OverridableRecording(Recording):
    """The options of a command whose request may be refused as a likely mistake."""

    override: opt.Override = None

    def submit(self, request: "Request[R]") -> "Plan[R]":
        return submit(request, self.dry_run, self.plan, self.override)


def open_ledger(known_at: datetime | None = None, *, in_step: bool = True) -> "LedgerApplication":
    from gasledger.application.ledger_application import LedgerApplication
    from gasledger.cli.progress import TerminalObserver

    if known_at:
        tell(t("As known at {moment}.", moment=known_at))
    return LedgerApplication.open(context.db, context.by, TerminalObserver(), in_step=in_step, known_at=known_at)


def submit(request: "Request[R]", dry_run: bool, bound: str | None, override: str | None = None) -> "Plan[R]":
    """Previews or saves a request. Someone at a terminal is asked about its cautions, in place of a refusal."""
    from gasledger.application.cautions import NeedsOverride
    from gasledger.application.plans import StalePlan

    if dry_run and bound is not None:
        raise typer.BadParameter(t("Give either --dry-run or --plan."))
    digest = None if bound is None else bound.strip().lower()
    asks = not dry_run and not digest and can_ask()
    with open_ledger() as ledger:
        try:
            if dry_run:
                plan = ledger.preview(request, override=override)
            else:
                plan = ledger.execute(request, plan=digest, override=override, ask_first=asks)
        except NeedsOverride as stopped:
            if asks:
                return ledger.execute(request, override=_go_ahead(stopped) or override)
            if dry_run and stopped.unsaved and not context.as_json:
                say_plan(stopped.unsaved)
            raise
        except StalePlan as stale:
            if not context.as_json:
                say_plan(stale.plan)
            tell_digest(stale.plan)
            raise
    for caution in plan.cautions:
        warn(caution.located())
    if plan.needs_second_person:
        warn(t("This needs a second person. Without --dry-run, it will wait for one."))
    return plan


def _go_ahead(stopped: "NeedsOverride") -> str | None:
    """Asks whether to go on, and returns the reason if one is needed. Raises if the answer is no."""
    for caution in stopped.faults:
        warn(caution.located())
    if not stopped.needs_a_reason and agrees(t("Go on? [y/N]")):
        return None
    if stopped.needs_a_reason and (reason := answer_to(t("To go on, type the reason. To stop, just press Enter."))):
        return reason
    raise LedgerError(Message("ledger.nothing_recorded"))


def say_plan(plan: "Plan[Any]") -> None:
    from gasledger.application.empty_plans import why_empty
    from gasledger.wording.narrative import narrate_together

    if not plan.event_count:
        say(t("There is nothing to record."))
        say(why_empty(plan))
        return
    say(
        tn(
            "Nothing is recorded yet. It would record {count:,} event:",
            "Nothing is recorded yet. It would record {count:,} events:",
            plan.event_count,
        )
    )
    rows = [(event.on, getattr(event, "contract", None), what) for event, what in narrate_together(plan.first_events)]
    say_table((t("Date"), t("Contract"), t("What")), rows)
    if more := plan.event_count - len(rows):
        say(t("…and {more:,} more.", more=more))
    for revision in plan.superseded:
        say(t("It replaces: {recorded}", recorded=revision.old))
    if plan.changed_details:
        details = [(name, code_or_word("column", part), old, new) for name, part, old, new in plan.changed_details]
        say_table((t("Contract"), t("What"), t("Until now"), t("From now on")), details)
    say_usage(plan)
    if plan.change_yen:
        say(t("Customers' balances would change by {yen:+,} yen.", yen=plan.change_yen))


def say_usage(plan: "Plan[Any]") -> None:
    if rows := [
        (each.contract, each.period_end, each.old_m3, each.new_m3, each.change_yen) for each in plan.changed_usage
    ]:
        say_table((t("Contract"), t("Period end"), t("Until now, m³"), t("From now on, m³"), t("Difference")), rows)


def tell_digest(plan: "Plan[Any]") -> None:
    if plan.event_count and not plan.is_saved:
        tell(t("To record exactly this, run it with --plan {digest} and without --dry-run.", digest=plan.digest))
