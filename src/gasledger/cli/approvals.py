"""Commands for the second person."""

from typing import Annotated

import typer

from gasledger.cli import options as opt
from gasledger.cli.context import context
from gasledger.cli.recording import Recording, open_ledger, say_plan, tell_digest
from gasledger.cli.reporting import Reporting
from gasledger.cli.tariffs import say_version_change
from gasledger.cli.terminal import say, say_json, t, tell
from gasledger.files.output import Report
from gasledger.results import plan_keys
from gasledger.wording.documents import document_of

approval = opt.group("Requests that wait for a second person, as the setting second_person_yen asks.")

Number = Annotated[int, typer.Argument(min=1, metavar="NUMBER", help="A number from `approval list`.")]


@approval.command("list")
def list_approvals(reporting: Reporting) -> None:
    """List those that wait, and then those that were decided. Disputes' proposals follow."""
    from gasledger.application.approvals.register import register

    with open_ledger(reporting.known_at) as ledger:
        reporting.show(register(ledger))


@approval.command("show")
def show(number: Number, as_json: opt.Json = False) -> None:
    """Show a request, and what approving it would record now."""
    from gasledger.application.approvals import deciding

    with open_ledger() as ledger:
        found = deciding.find(ledger.repository, number)
        row = deciding.row_of(found)
        plan = None if found.decided else deciding.preview(ledger, number)
    if as_json:
        say_json(document_of(row) | (plan_keys(plan) | {"outgoing_yen": plan.outgoing_yen} if plan else {}))
        return
    Reporting().show(Report.of(deciding.ApprovalRow, [row]))
    if plan:
        say()
        say_version_change(plan)
        say_plan(plan)
        tell(t("To approve exactly this, give `approval approve` --plan {digest}.", digest=plan.digest))


@approval.command("approve")
def approve(recording: Recording, number: Number) -> None:
    """Record another person's request. Without --plan, only if it is still the plan that they saw."""
    from gasledger.application.approvals import deciding
    from gasledger.application.plans import StalePlan

    with open_ledger() as ledger:
        try:
            if recording.dry_run:
                outcome = deciding.preview(ledger, number)
            else:
                outcome = deciding.approve(ledger, number, recording.plan)
        except StalePlan as stale:
            if not context.as_json:
                say_plan(stale.plan)
            tell_digest(stale.plan)
            raise
    saved = t("There is nothing to record.")
    if outcome.batch:
        saved = t("Approved, and recorded as batch {batch}.", batch=outcome.batch)
    recording.conclude(outcome, {"approval": number, "outgoing_yen": outcome.outgoing_yen}, saved)


@approval.command("decline")
def decline(recording: Recording, number: Number, reason: opt.Reason) -> None:
    """Send a request back, or withdraw your own."""
    from gasledger.application.approvals.deciding import Decline

    recording.conclude(recording.submit(Decline(number, reason)), {"approval": number}, t("Declined."))
