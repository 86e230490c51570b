"""The Payer aggregate: someone who pays for several contracts, as a head office does for its shops.

Receivables stay with each contract, which also says from which day it has a payer.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal


@dataclass
class Payer(Aggregate):
    id: str
    version: int = 0
    details: str | None = None
    """The digest of its `name`, `kana`, `phone`, `postcode` and `address`. None unless the payer is on record."""
    customer_number: str | None = None
    is_forgotten: bool = False
    statements: dict[int, ev.StatementMade] = field(default_factory=dict)
    sendings: dict[int, ev.StatementSent] = field(default_factory=dict)
    """Its combined statements by number, and how each of those that has gone out went."""
    last_statement: int = 0
    """The last number that was used, also by a statement that was undone."""

    def record(self, details: str, customer_number: str | None, on: date) -> Decision:
        """Records it, or supersedes what is on record. Details that were erased are never recorded again."""
        if self.is_forgotten or (details, customer_number) == (self.details, self.customer_number):
            return ALREADY_RECORDED
        recorded = ev.PayerRecorded(on=on, payer=self.id, details=details, customer_number=customer_number)
        if not self.details:
            return Decision([recorded])
        return Decision([recorded], objection("payer", "payer.recorded_otherwise", payer=self.id))

    def forget_details(self, on: date, unsettled: Sequence[str]) -> Decision:
        """Erases its details. Refuses while it has `unsettled` contracts, which are supplied or have a balance."""
        if unsettled:
            raise refusal("contract", "payer.not_settled", payer=self.id, contracts=unsettled)
        return ALREADY_RECORDED if self.is_forgotten else Decision([ev.PayerForgotten(on=on, payer=self.id)])

    @folds(ev.PayerRecorded)
    def _recorded(self, event: ev.PayerRecorded) -> None:
        self.details, self.customer_number = event.details, event.customer_number

    @folds(ev.StatementMade)
    def _statement_made(self, event: ev.StatementMade) -> None:
        self.statements[event.number], self.last_statement = event, event.number

    @folds(ev.StatementSent)
    def _statement_sent(self, event: ev.StatementSent) -> None:
        self.sendings[event.number] = event

    def pass_over(self, event: ev.Event, version: int) -> None:
        super().pass_over(event, version)
        if isinstance(event, ev.StatementMade):
            self.last_statement = event.number

    @folds(ev.PayerForgotten)
    def _forgotten(self, event: ev.PayerForgotten) -> None:
        self.details, self.customer_number, self.is_forgotten = None, None, True
