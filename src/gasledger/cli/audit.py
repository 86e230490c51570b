"""Commands for auditors, and for keeping the ledger whole."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger.cli import common as c
from gasledger.words import Words

if TYPE_CHECKING:
    from gasledger.application.audit.replays import Replayed


def replay(charge: c.ChargeId, as_json: c.Json = False) -> None:
    """Derive a charge again from what was known when it was issued, step by step. `--lang ja` reads in Japanese."""
    from gasledger.application.audit import replays as accounts

    with c.ledger(in_step=False) as session:
        finish_replay(accounts.replay(session, charge, c.context.language), as_json)


def finish_replay(result: "Replayed", as_json: bool) -> None:
    if as_json:
        c.say_json(result)
    else:
        say_replay(result)
    if not result.matches:
        c.tell(f"{result.id} does NOT replay as issued: {'; '.join(result.faults)}.")
        raise typer.Exit(1)


def say_replay(result: "Replayed") -> None:
    from gasledger.wording.catalogue import wording_for

    yen, kind = f"{result.issued_yen:,}", wording_for(c.context.language).word("kind", result.kind)
    c.say(c.local(Words(f"{kind} {result.id}: {yen} yen", f"{kind} {result.id}：{yen}円")))
    if result.cause:
        en = f"On {result.about or result.contract}, approved by {result.issued_by}. Cause: {result.cause}"
        c.say(
            c.local(
                Words(en, f"対象 {result.about or result.contract}、承認者 {result.issued_by}、理由：{result.cause}")
            )
        )
    c.say_steps(result.steps)
    if len(result.compared) > 1:
        keys = ("table", "basic", "unit", "usage", "discount", "amount", "tax")
        c.say_table(
            ("", *(str(side["tariff"]) for side in result.compared)),
            [(key, *(side[key] for side in result.compared)) for key in keys],
        )
    if result.matches:
        c.say(c.local(Words("This matches the charge as issued.", "発行済みの請求と一致します。")))


def history(contract: c.ContractId, as_json: c.Json = False) -> None:
    """A contract's events in plain words, with who recorded each, when and from which file."""
    from gasledger.application.audit.replays import happening

    with c.ledger(in_step=False) as session:
        happenings = [happening(recorded, c.context.language) for recorded in session.history(contract)]
    if as_json:
        c.say_json(happenings)
        return
    rows = [
        (
            h.date,
            h.recorded_at and f"{h.recorded_at.astimezone():%Y-%m-%d %H:%M:%S}",
            h.by,
            h.source,
            h.what + f" ({h.reason})" * bool(h.reason),
        )
        for h in happenings
    ]
    c.say_table(("Date", "Recorded", "By", "From", "What"), rows)


def verify(
    seal: Annotated[
        str | None, typer.Option(metavar="DIGEST", help="Also prove that history up to this seal is intact.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=256, help="Processes to share the work; by default two on a large ledger.")
    ] = None,
    scheduler: c.Scheduler = None,
    as_json: c.Json = False,
) -> None:
    """Check the chain, derive every charge again, compare every read model, and balance the books."""
    from gasledger.application.audit import verification
    from gasledger.application.workers import Workers

    with c.ledger(in_step=False) as session:
        result = verification.verify(
            session, seal, Workers(workers or verification.suitable_workers(session), scheduler)
        )
    if as_json:
        c.say_json(verification.of_verification(result))
    else:
        for fault in result.faults:
            c.say(fault)
        if result.sealed_position:
            c.say(f"The seal holds: events 1 to {result.sealed_position:,} are unchanged.")
        c.say(
            f"{'Verified' if result.ok else 'FAILED, after checking'} {result.events:,} "
            f"events, {result.contracts:,} contracts and {result.charges:,} charges."
        )
    if not result.ok:
        raise typer.Exit(1)


def seal(as_json: c.Json = False) -> None:
    """Print a digest of the history so far, for an auditor to keep."""
    from gasledger.application.audit import verification

    with c.ledger(in_step=False) as session:
        position, digest = verification.seal(session)
    c.done(as_json, {"seal": digest, "position": position}, digest)
    c.tell(f"This seals events 1 to {position:,}. Keep it where the operator cannot change it.")


def rebuild(as_json: c.Json = False) -> None:
    """Build every read model again from the events."""
    from gasledger.application.setup import backups as recovery

    with c.ledger(in_step=False) as session:
        events = recovery.rebuild(session)
    c.done(as_json, {"events": events}, f"Rebuilt the read models from {events:,} events.")


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write; gzipped if it ends in .gz.")], as_json: c.Json = False
) -> None:
    """Write the whole ledger to a portable file. It holds personal details and password hashes."""
    from gasledger.application.setup import backups as recovery

    with c.ledger(in_step=False) as session:
        head = recovery.backup(session, file)
    c.done(
        as_json,
        {"events": head.position, "seal": head.digest.hex()},
        f"Wrote {head.position:,} events to {file}. Seal: {head.digest.hex()}",
    )


def restore(file: Annotated[Path, typer.Argument(help="A file from `backup`.")], as_json: c.Json = False) -> None:
    """Restore a backup into a place that has no ledger yet, on either database."""
    from gasledger.application.setup import backups as recovery
    from gasledger.cli.progress import TerminalObserver

    head = recovery.restore(c.context.db, file, TerminalObserver())
    c.done(
        as_json,
        {"events": head.position, "seal": head.digest.hex()},
        f"Restored {head.position:,} events. Seal: {head.digest.hex()}",
    )


def forget(contract: c.ContractId, as_json: c.Json = False) -> None:
    """Erase the name, address, bank account and dispute notes of an ended, settled contract. It cannot be undone."""
    from gasledger.application.money import refunds as operations

    with c.ledger() as session:
        operations.forget(session, contract)
    c.done(
        as_json, {"forgotten": contract}, f"Erased the personal details of {contract}. Earlier backups still hold them."
    )
