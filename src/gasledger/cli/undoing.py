"""Commands that list what was recorded together, and undo it."""

from itertools import islice
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.recording import OverridableRecording, tell_digest
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import code_or_word, say, say_json, say_table, t, tell, word
from gasledger.files.output import Report
from gasledger.results import plan_keys
from gasledger.wording.documents import document_of

if TYPE_CHECKING:
    from gasledger.application.undoing.batch_list import BatchSummary
    from gasledger.application.undoing.undo import Undone

_ON_SCREEN = 50


def batches(
    reporting: Reporting,
    kind: Annotated[str | None, typer.Option(help="Only this kind, such as bill or readings.")] = None,
    user: Annotated[str | None, typer.Option(metavar="NAME", help="Only what this person recorded.")] = None,
    last: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Only the latest. By default 50 on screen, and else all.")
    ] = None,
) -> None:
    """What was recorded together: when, by whom, from which file, how much, and whether it still stands."""
    from gasledger.application.undoing import batch_list

    with reporting.read_ledger() as ledger:
        most = last or (_ON_SCREEN if reporting.is_on_screen else None)
        found = list(islice(batch_list.newest_first(ledger.db, kind, user), most))[::-1]
        unbatched = batch_list.events_before_batches(ledger.db)
    if reporting.is_on_screen:
        headings = t("Batch"), t("Kind"), t("Recorded"), t("By"), t("Date"), t("From"), t("Events"), t("Yen")
        say_table((*headings, t("Status"), t("Reason"), t("Override")), map(_cells_of, found))
    else:
        reporting.export(Report.of(batch_list.BatchSummary, found))
    if not last and len(found) == most:
        tell(t("These are the latest {count}. --last N shows more.", count=most))
    if unbatched:
        tell(t("The first {count:,} events are from before batches, and cannot be undone.", count=unbatched))


def _cells_of(batch: "BatchSummary") -> tuple[object, ...]:
    status = word("batch_status", batch.status)
    if batch.undone_by:
        status = t("undone by {batch}", batch=batch.undone_by)
    by = t("{by}, asked by {asked_by}", by=batch.by, asked_by=batch.asked_by) if batch.asked_by else batch.by
    when = batch.recorded_at, by, batch.date
    size = batch.events, batch.change_yen
    kind = code_or_word("batch", batch.kind)
    return str(batch.batch), kind, *when, batch.file, *size, status, batch.reason, batch.override


def undo(
    recording: OverridableRecording,
    batch: Annotated[
        str,
        typer.Argument(
            help="A number from `batches`, or a kind for its latest: bill, correct, pay, readings and so on."
        ),
    ],
    reason: opt.Reason,
    on: opt.On = None,
) -> None:
    """Undo a batch: from now on it counts as never recorded. History and closed months stay as they are."""
    from gasledger.application.undoing.undo import Undo

    outcome = recording.submit(Undo(batch, reason, on or clock.today()))
    result = outcome.result
    if recording.as_json:
        say_json(document_of(result) | plan_keys(outcome))
    else:
        _say_undone(result, outcome.is_saved)
    tell(*result.notes)
    if result.to_correct:
        tell(t("Contracts for `gasledger correct` to look at again: {count:,}.", count=result.to_correct))
    if outcome.batch and result.reversals:
        tell(
            t(
                "If those invoices were posted, print the notices: gasledger pdf --run {batch} -o FOLDER",
                batch=outcome.batch,
            )
        )
    tell_digest(outcome)


def _say_undone(result: "Undone", is_saved: bool) -> None:
    if is_saved:
        say(t("Undone: {batch}.", batch=result.undone.named))
    else:
        say(t("Dry run: would undo {batch}.", batch=result.undone.named))
    say(t("Events: {events:,}. Contracts: {contracts:,}.", events=result.undone.events, contracts=result.contracts))
    if result.reversals:
        say(t("Charges reversed: {count:,}, for {yen:+,} yen.", count=result.reversals, yen=result.reversals_yen))
    say(t("Change in customers' balances: {yen:+,} yen.", yen=result.change_yen))
    if result.largest:
        say_table((t("Contract"), t("Change in yen")), result.largest)
