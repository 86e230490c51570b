"""What has become of an invoice as a letter."""

from collections.abc import Sequence
from datetime import date
from typing import Literal, NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.effective import effective_events
from gasledger_projections.books.invoices import Invoice
from gasledger_projections.printing.statements import goes_to_a_payer


class Delivery(NamedTuple):
    state: Literal["sent", "unsent", "awaits_statement", "paperless", "untracked"]
    """`untracked` is an invoice from before the outbox, or one that was withdrawn."""
    sent_on: date | None = None
    statement: str | None = None
    """The payer's statement that it is on."""


def delivery_of(invoice: Invoice, contract: Contract, history: Sequence[ev.Recorded]) -> Delivery:
    """Tells how an invoice stands, given its contract's whole history."""
    version = next(each.version for each in history if each.position == invoice.position)
    if letter := contract.letters.at(version):
        return Delivery("awaits_statement" if goes_to_a_payer(contract, letter) else "unsent", None, letter.statement)
    for _, _, _, event in effective_events(history):
        if isinstance(event, ev.LetterSent) and event.version == version:
            return Delivery("sent", event.on, event.statement)
    return Delivery("paperless" if invoice.lines[-1].paperless else "untracked")
