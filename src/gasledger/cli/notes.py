"""Commands for the notes of calls."""

from typing import Annotated

import typer

from gasledger.cli import options as opt
from gasledger.cli.recording import Recording, open_ledger
from gasledger.cli.terminal import say_json, say_table, t

note = opt.group("Dated notes of calls about a contract or a payer.")
Owner = Annotated[str, typer.Argument(parser=opt.identifier, metavar="CONTRACT", help="A contract's id, or a payer's.")]


@note.command("add")
def add(recording: Recording, contract: Owner, text: Annotated[str, typer.Argument(help="In your own words.")]) -> None:
    """Write down a call. `forget` erases the text."""
    from gasledger.application.calls.notes import AddNote

    outcome = recording.submit(AddNote(contract, text))
    saved = t("Recorded note {number} of {contract}.", number=outcome.result, contract=contract)
    recording.conclude(outcome, {"contract": contract, "number": outcome.result}, saved)


@note.command("withdraw")
def withdraw(
    recording: Recording, contract: Owner, number: Annotated[int, typer.Argument(help="Its number in `note list`.")]
) -> None:
    """Mark a note as wrong. It stays in the list, with who withdrew it."""
    from gasledger.application.calls.notes import WithdrawNote

    outcome = recording.submit(WithdrawNote(contract, number))
    saved = t("Note {number} of {contract} is withdrawn.", number=number, contract=contract)
    recording.conclude(outcome, {"contract": contract, "number": number}, saved)


@note.command("list")
def list_notes(contract: Owner, known_at: opt.KnownAt = None, as_json: opt.Json = False) -> None:
    """List the notes, newest first."""
    from gasledger.application.calls.notes import notes_of
    from gasledger.application.contracts.search import contract_or_payer_named

    with open_ledger() as ledger:
        notes = notes_of(ledger, contract_or_payer_named(ledger, contract), known_at)
    if as_json:
        say_json(notes)
        return
    rows = [(each.number, each.at, each.by, each.text, each.withdrawn_by) for each in notes]
    say_table(("", t("Recorded"), t("By"), t("Notes of calls"), t("Withdrawn by")), rows, t("No call has been noted."))
