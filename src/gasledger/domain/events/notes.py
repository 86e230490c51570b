"""The events of the notes of calls."""

from gasledger.domain.events.base import Event


class CallNoteEvent(Event, kw_only=True):
    contract: str
    """The id of the contract or the payer that the call was about."""
    number: int


class CallNoted(CallNoteEvent, kw_only=True):
    text: str
    """The salted digest of what staff wrote."""


class CallNoteWithdrawn(CallNoteEvent, kw_only=True):
    pass


class CallNotesErased(CallNoteEvent, kw_only=True):
    """The text of every note up to that number was erased."""
