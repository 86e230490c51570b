"""Commands for disputes. The desk does the same in a browser."""

from contextlib import nullcontext
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.audit import finish_replay
from gasledger.cli.billing import say_items
from gasledger.cli.context import context
from gasledger.cli.recording import OverridableRecording, Recording, open_ledger, say_usage, tell_digest
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import done, say, say_json, say_table, t, tell, warn, word
from gasledger.cli.what_if import say_unbilled
from gasledger.files.output import Report
from gasledger.files.saving import whole_file

dispute = opt.group("Disputes over a bill, and the file that lets anyone check one.")
DisputeId = Annotated[str, typer.Argument(metavar="DISPUTE", help="An id from `dispute list`.")]
Text = Annotated[str, typer.Argument(help="In your own words.")]


@dispute.command("list")
def list_disputes(
    ended: Annotated[bool, typer.Option("--ended", help="Those that have ended instead.")] = False,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """List those that have not ended."""
    from gasledger.application.disputes.dispute_view import DisputeRow, listed

    with open_ledger(known_at) as ledger:
        report = Report.of(DisputeRow, listed(ledger, ended=ended))
        Reporting(as_json=as_json).show(report, empty=t("There is no such dispute."))


@dispute.command("show")
def show(identifier: DisputeId, known_at: opt.KnownAt = None, as_json: opt.Json = False) -> None:
    """Show a dispute's notes, and what its proposal would issue or has issued."""
    from gasledger.application.disputes.dispute_view import find
    from gasledger.application.disputes.own_differences import OtherDifferenceWaits
    from gasledger.application.disputes.workflow import Approve

    with open_ledger(known_at) as ledger:
        found, facts, result = find(ledger, identifier)
        try:
            approval = ledger.preview(Approve(identifier, clock.today())) if found.status == "proposed" else None
        except OtherDifferenceWaits as waits:
            approval = None
            warn(waits.text)
    if as_json:
        would_issue = approval.result.items if approval else []
        digest = approval and approval.digest
        say_json({"dispute": found, "facts": facts, "would_issue": would_issue, "plan": digest, "result": result})
        return
    say(t("{dispute} on {bill}: {status}", dispute=found.id, bill=found.bill, status=word("dispute", found.status)))
    rows = [(entry.at, entry.by, entry.what, entry.text) for entry in found.entries]
    say_table((t("Recorded"), t("By"), t("What"), ""), rows)
    if facts:
        say()
        changed = [(word("proposal", each.fact), each.of, each.old, each.new) for each in facts]
        say_table((t("Fact"), t("Meter"), t("Until now"), t("From now on")), changed)
    if result and result.items:
        say()
        say_items(result.items)
        say(t("It changed the balance by {yen:+,} yen.", yen=result.change_yen))
    if result and result.unbilled_m3:
        say(t("It also changed the usage that was then still to be billed by {usage:+,} m³.", usage=result.unbilled_m3))
    if approval:
        say()
        say_usage(approval)
        say(t("Approving it would issue"))
        say_items(approval.result.items)
        say(t("It would change the balance by {yen:+,} yen.", yen=approval.change_yen))
        say_unbilled(approval.result.unbilled_m3)
        for day in approval.result.released:
            say(t("The usage to {day} is far above this customer's usual.", day=day))
            say(t("Approving confirms it."))
        tell(t("To approve exactly this, give `dispute approve` --plan {digest}.", digest=approval.digest))


@dispute.command("open")
def open_dispute(recording: Recording, charge: opt.ChargeId, text: Text) -> None:
    """Open a dispute on a bill. Dunning pauses until it ends."""
    from gasledger.application.disputes.workflow import OpenDispute

    outcome = recording.submit(OpenDispute(charge, text))
    recording.conclude(outcome, {"id": outcome.result}, t("Opened {dispute}.", dispute=outcome.result))


@dispute.command("note")
def note(recording: Recording, identifier: DisputeId, text: Text) -> None:
    """Add a note."""
    from gasledger.application.disputes.workflow import Answer

    recording.conclude(recording.submit(Answer(identifier, "note", text)), {"id": identifier}, t("Noted."))


@dispute.command("propose")
def propose(
    recording: OverridableRecording,
    identifier: DisputeId,
    text: Text,
    reading: Annotated[Decimal | None, opt.volume_option("The bill's true closing reading.")] = None,
    meter: Annotated[str, typer.Option(help="Whose reading, if there are several meters.")] = "",
    agreed_usage: opt.AgreedUsage = None,
    estimate: opt.Estimate = None,
    meter_error: opt.MeterError = None,
    faulty_meter: opt.FaultyMeter = None,
    since: opt.ErrorSince = None,
    payment: Annotated[str, typer.Option(metavar="REFERENCE", help="A payment whose date is wrong.")] = "",
    paid_on: Annotated[date | None, opt.day_option("That payment's true date.")] = None,
    waive_undercharges: Annotated[
        bool, typer.Option("--waive-undercharges", help="Waive any upward differences.")
    ] = False,
    waive_lateness: Annotated[
        bool, typer.Option("--waive-lateness", help="As goodwill, waive the late charges on the bill.")
    ] = False,
    due: Annotated[date | None, opt.day_option("As goodwill, move the bill's due date to this day.")] = None,
) -> None:
    """Propose a correction or goodwill, for a second person to approve."""
    from gasledger.application.disputes.other_usage import OtherUsage
    from gasledger.application.disputes.workflow import Propose

    facts = {
        "reading": "" if reading is None else str(reading),
        "meter": meter,
        "payment": payment,
        "paid_on": str(paid_on or ""),
        "waive_undercharges": "yes" if waive_undercharges else "",
        "waive_lateness": "yes" if waive_lateness else "",
        "due": str(due or ""),
    }
    facts |= OtherUsage(agreed_usage, estimate, meter_error, faulty_meter, since).as_facts()
    saved = t("Proposed. Someone else must now approve or decline it.")
    recording.conclude(recording.submit(Propose(identifier, facts, text)), {"id": identifier}, saved)


@dispute.command("approve")
def approve(recording: OverridableRecording, identifier: DisputeId, on: opt.On = None) -> None:
    """Approve another person's proposal: revise the facts, issue the differences and end the dispute."""
    from gasledger.application.disputes.workflow import Approve

    outcome = recording.submit(Approve(identifier, on or clock.today()))
    if recording.dry_run:
        tell(t("Only someone other than its proposer can approve it."))
    if recording.as_json:
        say_json(outcome.result.items)
        tell_digest(outcome)
    else:
        recording.conclude(outcome, None, t("Approved. The account changes by {yen:+,} yen.", yen=outcome.change_yen))


@dispute.command("decline")
def decline(recording: Recording, identifier: DisputeId, text: Text) -> None:
    """Send a proposal back. The dispute stays open."""
    from gasledger.application.disputes.workflow import Answer

    recording.conclude(recording.submit(Answer(identifier, "decline", text)), {"id": identifier}, t("Declined."))


@dispute.command("uphold")
def uphold(recording: Recording, identifier: DisputeId, text: Text) -> None:
    """End the dispute with the bill standing."""
    from gasledger.application.disputes.workflow import Answer

    saved = t("The bill is upheld.")
    recording.conclude(recording.submit(Answer(identifier, "uphold", text)), {"id": identifier}, saved)


@dispute.command("file")
def write_file(
    charge: opt.ChargeId,
    output: Annotated[Path, typer.Option("--output", "-o", help="The zip file to write.")],
    as_json: opt.Json = False,
) -> None:
    """Write a charge's dispute file: a report, and the events, tariffs and prices behind it."""
    from gasledger.application.disputes.dispute_files import dispute_file

    with open_ledger() as ledger, whole_file(output) as file:
        file.write(dispute_file(ledger, charge, context.language))
    done(as_json, {"file": str(output)}, t("Wrote {path}.", path=output))


@dispute.command("check")
def check(
    file: Annotated[Path, typer.Argument(help="A dispute file.")],
    against_ledger: Annotated[
        bool, typer.Option("--against-ledger", help="Also compare its events with the ledger's.")
    ] = False,
    as_json: opt.Json = False,
) -> None:
    """Derive a dispute file's charge again. Needs no ledger."""
    from gasledger.application.disputes.dispute_files import check_dispute_file
    from gasledger.application.disputes.dispute_report import PROVES
    from gasledger.files.source import Source

    with open_ledger() if against_ledger else nullcontext() as ledger:
        result = check_dispute_file(Source.read(file), ledger)
    finish_replay(result, as_json)
    if against_ledger:
        tell(t("Its events are exactly the ledger's. To trust the ledger too, verify it against a seal."))
    else:
        tell(PROVES)
