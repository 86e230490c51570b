"""Commands for auditors."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger.cli import options as opt
from gasledger.cli.context import context
from gasledger.cli.recording import open_ledger
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import done, local, say, say_json, say_steps, say_table, t, tell, word
from gasledger.files import cells
from gasledger.files.output import Report
from gasledger.files.saving import whole_file
from gasledger.results import of_verification
from gasledger.wording.documents import to_json

if TYPE_CHECKING:
    from gasledger.application.audit.replays import Replayed


def replay(charge: opt.ChargeId, as_json: opt.Json = False) -> None:
    """Derive a charge again from what was known when it was issued, step by step. `--lang ja` reads in Japanese."""
    from gasledger.application.audit import replays

    with open_ledger(in_step=False) as ledger:
        finish_replay(replays.replay(ledger, charge), as_json)


def finish_replay(result: "Replayed", as_json: bool) -> None:
    if as_json:
        say_json(result)
    else:
        say_replay(result)
    if not result.matches:
        tell(t("{charge} does NOT replay as issued: {faults:;}.", charge=result.id, faults=result.faults))
        raise typer.Exit(1)


def say_replay(result: "Replayed") -> None:
    say(t("{kind} {charge}: {yen:,} yen", kind=word("kind", result.kind), charge=result.id, yen=result.issued_yen))
    if result.cause:
        say(
            t(
                "On {about}, approved by {by}. Cause: {cause}",
                about=result.about or result.contract,
                by=result.issued_by,
                cause=result.cause,
            )
        )
    say_steps(result.steps)
    if len(result.compared) > 1:
        labels = {
            "table": t("Table"),
            "basic": t("Basic charge"),
            "unit": t("Unit price"),
            "usage": t("Usage"),
            "discount": t("Discount"),
            "amount": t("Amount"),
            "tax": t("Tax"),
        }
        rows = [(label, *(getattr(side, key) for side in result.compared)) for key, label in labels.items()]
        say_table(("", *(side.tariff for side in result.compared)), rows)
    if result.matches:
        say(t("This matches the charge as issued."))


def history(contract: opt.ContractId, known_at: opt.KnownAt = None, as_json: opt.Json = False) -> None:
    """A contract's events in plain words, with who recorded each, when and from which file."""
    from gasledger.application.audit.history import contract_history

    with open_ledger(known_at, in_step=False) as ledger:
        entries = contract_history(ledger, contract)
    if as_json:
        say_json(to_json(entries, messages_in=context.language))
        return
    rows = []
    for each in entries:
        what = f"{local(each.what)} ({local(each.reason)})" if each.reason else each.what
        rows.append((each.date, each.recorded_at, each.by, each.batch, each.source, what))
    say_table((t("Date"), t("Recorded"), t("By"), t("Batch"), t("From"), t("What")), rows)


def verify(
    seal: Annotated[
        str | None, typer.Option(metavar="DIGEST", help="Also prove that history up to this seal is intact.")
    ] = None,
    since: Annotated[
        str | None,
        typer.Option(metavar="SEAL", help="A seal that you verified before. Derive only what came after it."),
    ] = None,
    workers: opt.SuitableWorkers = None,
    scheduler: opt.Scheduler = None,
    as_json: opt.Json = False,
) -> None:
    """Check the chain, derive every charge and invoice again, compare every read model, and add up the books."""
    from gasledger.application.audit import verification
    from gasledger.application.workers import Workers

    for digest in (seal, since):
        if digest is not None and not as_json:
            cells.seal(digest)
    with open_ledger(in_step=False) as ledger:
        sharing = Workers(workers or verification.suitable_workers(ledger), scheduler)
        result = verification.verify(ledger, seal, sharing, since=since)
    if as_json:
        say_json(of_verification(result))
    else:
        for fault in result.faults:
            say(fault)
        if result.sealed_position:
            say(t("The seal holds: events 1 to {position:,} are unchanged.", position=result.sealed_position))
        if result.since_position:
            say(
                t(
                    "Only what came after event {position:,} was derived again. Earlier rows were taken on trust.",
                    position=result.since_position,
                )
            )
        if result.ok and result.closed_months:
            say(t("Closed months that still give the figures they closed with: {count:,}.", count=result.closed_months))
        checked = t(
            "{events:,} events, {contracts:,} contracts and {charges:,} charges",
            events=result.events,
            contracts=result.contracts,
            charges=result.charges,
        )
        if result.ok:
            say(t("Verified {checked}.", checked=checked))
            tell(t("The seal of what was verified: {seal}", seal=result.seal))
        else:
            say(t("FAILED, after checking {checked}.", checked=checked))
    if not result.ok:
        raise typer.Exit(1)


def seal(known_at: opt.KnownAt = None, as_json: opt.Json = False) -> None:
    """Print a digest of the history so far, for an auditor to keep."""
    from gasledger.application.audit import verification

    with open_ledger(known_at, in_step=False) as ledger:
        result = verification.seal(ledger)
    done(as_json, result, result.seal)
    tell(
        t("This seals events 1 to {position:,}. Keep it where the operator cannot change it.", position=result.position)
    )


def sample(
    first: Annotated[str, opt.month_option("The first billing month.", "--from")],
    seed: Annotated[str, typer.Option(help="Any text of your choice. The same seed draws the same bills.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The zip file to write.")],
    last: Annotated[str | None, opt.month_option("The last billing month; by default the first.", "--to")] = None,
    size: Annotated[int, typer.Option(min=1, max=1000, help="How many bills.")] = 25,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """Draw a sample of gas bills, and write their dispute files into one zip."""
    from gasledger.application.disputes.sampling import Sampled, write_sample

    with open_ledger(known_at) as ledger, whole_file(output) as file:
        rows = write_sample(ledger, file, first, last or first, size, seed, context.language)
    Reporting(as_json=as_json).show(Report.of(Sampled, rows))
    tell(t("Wrote {path}.", path=output))
    if not all(row.matches for row in rows):
        raise typer.Exit(1)


def rebuild(workers: opt.WorkerCount = 1, scheduler: opt.Scheduler = None, as_json: opt.Json = False) -> None:
    """Build every read model again from the events."""
    from gasledger.application.audit import rebuild as rebuilding
    from gasledger.application.workers import Workers

    with open_ledger(in_step=False) as ledger:
        events = rebuilding.rebuild(ledger, Workers(workers, scheduler))
    done(as_json, {"events": events}, t("Rebuilt the read models from {events:,} events.", events=events))
