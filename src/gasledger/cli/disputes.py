"""Commands for disputes. The desk does the same in a browser."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from gasledger.cli import common as c
from gasledger.files.output import Report, whole_file

dispute = c.group("Disputes over a bill, and the file that lets anyone check one.")
DisputeId = Annotated[str, typer.Argument(metavar="DISPUTE", help="An id from `dispute list`.")]
Text = Annotated[str, typer.Argument(help="In your own words.")]


@dispute.command("list")
def list_disputes(as_json: c.Json = False) -> None:
    """List those that have not ended."""
    from gasledger.application.disputes import workflow as disputes

    with c.ledger() as session:
        c.show_report(
            Report(("id", "contract", "status", "date"), disputes.unresolved(session)),
            as_json,
            empty="No dispute is open.",
        )


@dispute.command("show")
def show(identifier: DisputeId, as_json: c.Json = False) -> None:
    """Show a dispute's notes, and what its proposal would issue."""
    from gasledger.application.disputes import workflow as disputes

    with c.ledger() as session:
        found = disputes.find(session, identifier)
        items = disputes.effect(session, found) if found.status == "proposed" else []
    c.done(as_json, {"dispute": found, "would_issue": items}, f"{found.id} on {found.bill}: {found.status}")
    if not as_json:
        c.say_table(
            ("When", "Who", "What", ""),
            [
                (entry.at and f"{entry.at.astimezone():%Y-%m-%d %H:%M}", entry.by, entry.what, entry.text)
                for entry in found.entries
            ],
        )
        for item in items:
            c.say(
                f"Would {'waive' if item.waived else 'issue'} a {item.kind} of "
                f"{item.amount_yen:,} yen for the period ending {item.period_end}."
            )


@dispute.command("open")
def open_dispute(charge: c.ChargeId, text: Text, as_json: c.Json = False) -> None:
    """Open a dispute on a bill. Dunning pauses until it ends."""
    from gasledger.application.disputes import workflow as disputes

    with c.ledger() as session:
        identifier = disputes.open_dispute(session, charge, text)
    c.done(as_json, {"id": identifier}, f"Opened {identifier}.")


@dispute.command("note")
def note(identifier: DisputeId, text: Text, as_json: c.Json = False) -> None:
    """Add a note."""
    from gasledger.application.disputes import workflow as disputes

    with c.ledger() as session:
        disputes.note(session, identifier, text)
    c.done(as_json, {"id": identifier}, "Noted.")


@dispute.command("propose")
def propose(
    identifier: DisputeId,
    text: Text,
    reading: Annotated[Decimal | None, c.volume_option("The bill's true closing reading.")] = None,
    meter: Annotated[str, typer.Option(help="Whose reading, if there are several meters.")] = "",
    payment: Annotated[str, typer.Option(metavar="REFERENCE", help="A payment whose date is wrong.")] = "",
    paid_on: Annotated[date | None, c.day_option("That payment's true date.")] = None,
    waive_undercharges: Annotated[
        bool, typer.Option("--waive-undercharges", help="Waive any upward differences.")
    ] = False,
    as_json: c.Json = False,
) -> None:
    """Propose a correction, for a second person to approve."""
    from gasledger.application.disputes import workflow as disputes

    facts = {
        "reading": "" if reading is None else str(reading),
        "meter": meter,
        "payment": payment,
        "paid_on": str(paid_on or ""),
    }
    with c.ledger() as session:
        disputes.propose(session, identifier, facts | {"waive_undercharges": "yes" * waive_undercharges}, text)
    c.done(as_json, {"id": identifier}, "Proposed. Someone else must now approve or decline it.")


@dispute.command("approve")
def approve(identifier: DisputeId, on: c.On = None, as_json: c.Json = False) -> None:
    """Approve another person's proposal: revise the facts, issue the differences and end the dispute."""
    from gasledger.application.disputes import workflow as disputes

    with c.ledger() as session:
        items = disputes.approve(session, identifier, on)
    c.done(
        as_json,
        items,
        f"Approved. The account changes by {sum(item.amount_yen for item in items if not item.waived):+,} yen.",
    )


@dispute.command("decline")
def decline(identifier: DisputeId, text: Text, as_json: c.Json = False) -> None:
    """Send a proposal back. The dispute stays open."""
    from gasledger.application.disputes import workflow as disputes

    with c.ledger() as session:
        disputes.decline(session, identifier, text)
    c.done(as_json, {"id": identifier}, "Declined.")


@dispute.command("uphold")
def uphold(identifier: DisputeId, text: Text, as_json: c.Json = False) -> None:
    """End the dispute with the bill standing."""
    from gasledger.application.disputes import workflow as disputes

    with c.ledger() as session:
        disputes.uphold(session, identifier, text)
    c.done(as_json, {"id": identifier}, "The bill is upheld.")


@dispute.command("file")
def write_file(
    charge: c.ChargeId,
    output: Annotated[Path, typer.Option("--output", "-o", help="The zip file to write.")],
    as_json: c.Json = False,
) -> None:
    """Write a charge's dispute file: a report, and the events, tariffs and prices behind it."""
    from gasledger.application.disputes.dispute_files import dispute_file

    with c.ledger() as session, whole_file(output) as file:
        file.write(dispute_file(session, charge, c.context.language))
    c.done(as_json, {"file": str(output)}, f"Wrote {output}.")


@dispute.command("check")
def check(
    file: Annotated[Path, typer.Argument(help="A dispute file.")],
    against_ledger: Annotated[
        bool, typer.Option("--against-ledger", help="Also compare its events with the ledger's.")
    ] = False,
    as_json: c.Json = False,
) -> None:
    """Derive a dispute file's charge again. Needs no ledger."""
    from contextlib import nullcontext

    from gasledger.application.disputes.dispute_files import PROVES, check_dispute_file
    from gasledger.cli.audit import finish_replay
    from gasledger.files.source import Source

    with c.ledger() if against_ledger else nullcontext() as session:
        result = check_dispute_file(Source.read(file), c.context.language, session)
    finish_replay(result, as_json)
    c.tell(c.local(PROVES))
