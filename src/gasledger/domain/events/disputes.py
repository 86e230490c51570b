"""The steps of a dispute."""

from typing import Literal

from gasledger.domain.events.contracts import ContractEvent


class DisputeEvent(ContractEvent, kw_only=True):
    """A step in a dispute. `text` is the salted digest of what staff wrote, which may name the customer."""

    dispute: int
    text: str | None = None


class DisputeOpened(DisputeEvent, kw_only=True):
    bill: int


class DisputeNoted(DisputeEvent, kw_only=True):
    pass


class CorrectionProposed(DisputeEvent, kw_only=True):
    facts: dict[str, str] = {}


class CorrectionDeclined(DisputeEvent, kw_only=True):
    pass


class DisputeClosed(DisputeEvent, kw_only=True):
    outcome: Literal["upheld", "corrected", "waived"]
